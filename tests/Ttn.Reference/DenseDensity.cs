using Ttn.Circuits.Model;

namespace Ttn.Reference;

/// <summary>
/// The simple simulator of noise: a density matrix for each value of the classical bits, whose trace is its probability. It takes
/// the circuit without noise, and looks up the errors itself. The row is the low half of an entry's index.
/// </summary>
internal sealed class DenseDensity(Circuit circuit, RandomNoise noise)
{
    private readonly int qubits = circuit.QubitCount;

    /// <summary>The probability of each key of the counts.</summary>
    public Dictionary<string, double> Distribution() => Ends(circuit.Instructions.Count)
        .GroupBy(end => string.Join(' ', circuit.Registers.Reverse().Select(register =>
            string.Concat(Enumerable.Range(register.Start, register.Size).Reverse().Select(bit => end.Bits[bit] ? '1' : '0')))))
        .ToDictionary(alike => alike.Key, alike => alike.Sum(end => Trace(end.Density)));

    /// <summary>Before the last so many instructions.</summary>
    public double[] Expectations(int without, params PauliSum[] sums)
    {
        Complex[] all = Sum(Ends(circuit.Instructions.Count - without).Select(end => end.Density));
        return Array.ConvertAll(sums, sum => sum.Terms.Sum(term =>
        {
            var product = new DenseState(all);
            Array.ForEach(term.Factors, factor => product.Apply(Standard.Of(factor.Pauli, factor.Qubit)));
            return term.Coefficient * Trace(product.Amplitudes);
        }));
    }

    private static Complex[] Sum(IEnumerable<Complex[]> terms) => terms.Aggregate((a, b) => [.. a.Zip(b, Complex.Add)]);

    private static Complex[] Times(double weight, Complex[] density) => Array.ConvertAll(density, entry => weight * entry);

    private List<(ClassicalBits Bits, Complex[] Density)> Ends(int stop)
    {
        List<(ClassicalBits, Complex[])> ends = [];
        Walk(0, new ClassicalBits(circuit.BitCount), new DenseState(2 * qubits).Amplitudes);
        return ends;

        void Walk(int at, ClassicalBits bits, Complex[] density)
        {
            switch (at < stop ? circuit.Instructions[at] : null)
            {
                case null:
                    ends.Add((bits, density));
                    break;
                case Gate gate:
                    Walk(at + 1, bits, WithErrors(gate.Origin!.Name, gate.Qubits, Conjugated(gate, density)));
                    break;
                case Jump jump:
                    Walk(jump.Condition(bits) ? jump.Target : at + 1, bits, density);
                    break;
                case Reset reset:
                    ErrorStep falls = new([0], [[1, 0, 0, 0], [0, 1, 0, 0]], "reset");
                    Walk(at + 1, bits, WithErrors("reset", [reset.Qubit], After([falls], [reset.Qubit], density)));
                    break;
                case Measure(int qubit, int bit, _):
                    density = WithErrors("measure", [qubit], density);
                    double[] flips = noise.Readouts.Last(
                        readout => readout.OnQubits?[0] is null || readout.OnQubits[0] == qubit).Flips;
                    (Complex[] zero, Complex[] one) =
                        (Conjugated(new([qubit], [1, 0, 0, 0]), density), Conjugated(new([qubit], [0, 0, 0, 1]), density));
                    foreach (bool read in (bool[])[false, true])
                    {
                        ClassicalBits next = bits.Clone();
                        next[bit] = read;
                        Walk(at + 1, next, Sum(
                            [Times(read ? flips[0] : 1 - flips[0], zero), Times(read ? 1 - flips[1] : flips[1], one)]));
                    }

                    break;
            }
        }
    }

    private double Trace(Complex[] density) => Enumerable.Range(0, 1 << qubits).Sum(i => density[i << qubits | i].Real);

    private Complex[] WithErrors(string gate, int[] on, Complex[] density)
    {
        ModelError[] own = Array.FindAll(noise.Errors, error => error.Gate == gate && error.OnQubits?.SequenceEqual(on) == true);
        ModelError[] general = Array.FindAll(noise.Errors, error => error.Gate == gate && error.OnQubits is null);
        foreach (ModelError error in own.Length > 0 ? own : general)
        {
            if (error.Chances is not null)
                density = Sum(error.Lists.Zip(error.Chances, (list, chance) => Times(chance, After(list, on, density))));
            foreach ((ErrorStep[] list, double chance) in error.Lists.Zip(
                (error.Rates ?? []).Select(rate => (1 - Math.Exp(-2 * rate)) / 2)))
                density = Sum([Times(1 - chance, density), Times(chance, After(list, on, density))]);
        }

        return density;
    }

    private Complex[] After(ErrorStep[] steps, int[] on, Complex[] density) => steps.Aggregate(density, (before, step) =>
        Sum(step.Operators.Select(kraus => Conjugated(new Gate([.. step.Qubits.Select(i => on[i]).Reverse()], kraus), before))));

    private Complex[] Conjugated(Gate gate, Complex[] density)
    {
        var state = new DenseState(density);
        state.Apply(gate);
        state.Apply(gate.On(qubit => qubits + qubit) with { Matrix = Array.ConvertAll(gate.Matrix, Complex.Conjugate) });
        return state.Amplitudes;
    }
}
