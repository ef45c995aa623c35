using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Simplification;

/// <summary>A circuit as its gates and the measurements that follow them.</summary>
/// <param name="Gates">In order.</param>
/// <param name="Registers">The registers that the counts show.</param>
/// <param name="QubitOfBit">The qubit that is measured into each classical bit.</param>
internal sealed record UnitaryPart(List<Gate> Gates, IReadOnlyList<Register> Registers, Dictionary<int, int> QubitOfBit)
{
    /// <summary>A circuit that measures nothing is taken to measure all its qubits into one register.</summary>
    public static UnitaryPart Of(Circuit circuit)
    {
        var part = new UnitaryPart([], circuit.Registers, []);
        var measured = new Dictionary<int, Measure>();
        foreach (Instruction instruction in circuit.Instructions)
        {
            switch (instruction)
            {
                case Gate gate:
                    if (measured.Count > 0 && gate.Qubits.Select(measured.GetValueOrDefault).FirstOrDefault(m => m is not null) is { } early)
                        throw Unsupported("a measurement in mid-circuit", early.Place);
                    part.Gates.Add(gate);
                    break;
                case Measure measure:
                    measured.TryAdd(measure.Qubit, measure);
                    part.QubitOfBit[measure.Bit] = measure.Qubit;
                    break;
                case Reset reset:
                    throw Unsupported("'reset'", reset.Place);
                default:
                    throw Unsupported("'if'", ((Jump)instruction).Place);
            }
        }

        return measured.Count > 0 ? part : new UnitaryPart(
            part.Gates, [new Register("meas", 0, circuit.QubitCount)], Enumerable.Range(0, circuit.QubitCount).ToDictionary(qubit => qubit));
    }

    private static InputException Unsupported(string what, SourcePlace? place) =>
        new($"{what} cannot be simulated yet", place, "ttn runs circuits whose measurements all come at the end");
}
