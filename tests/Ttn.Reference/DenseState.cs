using Ttn.Circuits.Model;

namespace Ttn.Reference;

/// <summary>The simple simulator that the fast one is tested against. Qubit q is bit q of an amplitude's index.</summary>
internal sealed class DenseState
{
    public DenseState(int qubits)
    {
        Amplitudes = new Complex[1 << qubits];
        Amplitudes[0] = 1;
    }

    public DenseState(Complex[] amplitudes) => Amplitudes = amplitudes;

    public Complex[] Amplitudes { get; private set; }

    public static DenseState Of(int qubits, IEnumerable<Operation> operations)
    {
        var state = new DenseState(qubits);
        foreach (Operation operation in operations)
            state.Apply(operation);
        return state;
    }

    public static Complex[] MatrixOf(Pauli pauli) => pauli switch
    {
        Pauli.X => [0, 1, 1, 0],
        Pauli.Y => [0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0],
        _ => [1, 0, 0, -1],
    };

    public void Apply(Operation operation) => Amplitudes = operation switch
    {
        Fan fan => Applied(fan),
        PauliRotation rotation =>
            [.. Amplitudes.Zip(Applied(rotation.Factors), (x, y) => (rotation.Plus * (x + y) + rotation.Minus * (x - y)) / 2)],
        _ => Applied((Gate)operation, Amplitudes),
    };

    public double Expectation(PauliSum sum) => sum.Terms.Sum(term => term.Coefficient * Overlap(Applied(term.Factors)).Real);

    /// <summary>⟨this|other⟩.</summary>
    public Complex Overlap(Complex[] other) =>
        Amplitudes.Zip(other).Aggregate(Complex.Zero, (sum, pair) => sum + Complex.Conjugate(pair.First) * pair.Second);

    /// <summary>The largest difference of any amplitude, global phase included.</summary>
    public double Distance(Complex[] other) => Amplitudes.Zip(other).Max(pair => (pair.First - pair.Second).Magnitude);

    private static Complex[] Applied(Gate gate, Complex[] vector)
    {
        int side = 1 << gate.Targets.Length;
        int[] offsets = [.. Enumerable.Range(0, side).Select(value =>
            gate.Targets.Select((qubit, i) => (value >> gate.Targets.Length - 1 - i & 1) << qubit).Sum())];
        int mask = gate.Controls.Sum(c => 1 << c.Qubit) | offsets[^1], wanted = gate.Controls.Sum(
            c => c.Value ? 1 << c.Qubit : 0);
        Complex[] result = [.. vector];
        for (int index = 0; index < vector.Length; index++)
        {
            for (int row = 0; row < side && (index & mask) == wanted; row++)
            {
                Complex sum = 0;
                for (int column = 0; column < side; column++)
                    sum += gate.Matrix[row * side + column] * vector[index + offsets[column]];
                result[index + offsets[row]] = sum;
            }
        }

        return result;
    }

    private Complex[] Applied((int Qubit, Pauli Pauli)[] factors) =>
        factors.Aggregate(Amplitudes, (vector, factor) => Applied(new Gate([factor.Qubit], MatrixOf(factor.Pauli)), vector));

    private Complex[] Applied(Fan fan)
    {
        Complex[] Branch(int sign) => fan.Targets.Aggregate(
            Applied(new Gate([fan.Centre], [.. MatrixOf(fan.Axis).Select((x, i) => ((i % 3 == 0 ? 1 : 0) + sign * x) / 2)]),
            Amplitudes),
            (vector, target) => Applied(new Gate(target.Qubits, sign > 0 ? target.WhenPlus : target.WhenMinus), vector));
        return [.. Branch(1).Zip(Branch(-1), (a, b) => a + b)];
    }
}
