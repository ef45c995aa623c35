using System.Globalization;
using Ttn.Circuits.Gates;

namespace Ttn.Tests;

public sealed class CircuitBuilderTests : IDisposable
{
    private static readonly double[] Angles = [0.37, -1.9, 2.5, -0.8];

    private readonly Simulator simulator = new(threads: 1);

    public void Dispose() => simulator.Dispose();

    [Fact]
    public async Task Every_standard_gate_has_its_matrix_with_and_without_a_further_control()
    {
        foreach (StandardGate gate in StandardGate.ByName.Values)
        {
            int[] qubits = [.. Enumerable.Range(0, gate.Qubits)];
            double[] angles = Angles[..gate.Parameters];
            int spare = gate.Qubits;
            Complex[] before = await StateAsync(Spread(spare + 1));
            Complex[] matrix = gate.Matrix(angles);
            int[] controls = qubits[..gate.Controls], targets = qubits[gate.Controls..];

            AssertClose(
                Apply(before, matrix, targets, controls),
                await StateAsync(Spread(spare + 1).Gate(gate.Name, angles, qubits)));
            AssertClose(
                Apply(before, matrix, targets, [spare, .. controls]),
                await StateAsync(Spread(spare + 1).Controlled([spare], inner => inner.Gate(gate.Name, angles, qubits))));
        }
    }

    [Fact]
    public async Task The_common_gates_are_those_of_their_names()
    {
        CircuitBuilder built = Spread(3).H(0).X(1).Y(2).Z(0).S(1).Sdg(2).T(0).Tdg(1).RX(0.1, 2).RY(0.2, 0).RZ(0.3, 1).P(0.4, 2)
            .U(0.5, 0.6, 0.7, 0).CX(0, 1).CZ(1, 2).CP(0.8, 2, 0).Swap(0, 1).RZZ(0.9, 1, 2).CCX(2, 0, 1);
        const string Written = """
            h q[0]; x q[1]; y q[2]; z q[0]; s q[1]; sdg q[2]; t q[0]; tdg q[1]; rx(0.1) q[2]; ry(0.2) q[0]; rz(0.3) q[1];
            p(0.4) q[2];
            u(0.5, 0.6, 0.7) q[0]; cx q[0], q[1]; cz q[1], q[2]; cp(0.8) q[2], q[0]; swap q[0], q[1]; rzz(0.9) q[1], q[2];
            ccx q[2], q[0], q[1];
            """;
        AssertClose(await StateAsync(QuantumCircuit.Parse(Spread(3).Build().Qasm + Written)), await StateAsync(built));
    }

    [Fact]
    public async Task A_matrix_is_little_endian_as_in_Qiskit()
    {
        Complex[,] qiskitCx = { { 1, 0, 0, 0 }, { 0, 0, 0, 1 }, { 0, 0, 1, 0 }, { 0, 1, 0, 0 } };
        AssertClose(await StateAsync(Spread(3).CX(2, 0)), await StateAsync(Spread(3).Unitary(qiskitCx, 2, 0)));
    }

    [Theory]
    [InlineData(new[] { 2 }, new int[0])]
    [InlineData(new[] { 3, 1 }, new int[0])]
    [InlineData(new[] { 1, 4, 0 }, new int[0])]
    [InlineData(new[] { 0 }, new[] { 3 })]
    [InlineData(new[] { 4, 2 }, new[] { 0, 3 })]
    public async Task A_matrix_acts_on_its_qubits_under_its_controls(int[] qubits, int[] controls)
    {
        // A Fourier matrix with other phases on its rows than on its columns is unlike its transpose and its conjugate.
        int size = 1 << qubits.Length;
        var matrix = new Complex[size, size];
        for (int i = 0; i < size * size; i++)
        {
            (int row, int column) = Math.DivRem(i, size);
            double phase = Math.Tau * row * column / size + Math.Sin(row + 1) - 0.3 * column * column;
            matrix[row, column] = Complex.FromPolarCoordinates(1 / Math.Sqrt(size), phase);
        }

        AssertClose(
            Apply(await StateAsync(Spread(5)), [.. matrix.Cast<Complex>()], [.. qubits.Reverse()], controls),
            await StateAsync(Spread(5).Controlled(controls, inner => inner.Unitary(matrix, qubits))));
    }

    [Fact]
    public void A_matrix_that_is_not_unitary_is_refused()
    {
        CircuitBuilder builder = new CircuitBuilder(1).Unitary(new Complex[,] { { 1, 1 }, { 0, 1 } }, 0);
        Assert.Contains("unitary", Assert.Throws<BadInputException>(builder.Build).Message);
    }

    [Fact]
    public async Task Conditions_follow_the_outcome_of_each_shot()
    {
        Complex[,] flip = { { 0, 1 }, { 1, 0 } };
        QuantumCircuit circuit = new CircuitBuilder(3, 4).H(0).Measure(0, 0).Reset(0)
            .If(0, true, then => then.Unitary(flip, 1))
            .If(0, false, then => then.If(3, false, inner => inner.X(2)))
            .Measure(1, 1).Measure(2, 2).Measure(0, 3).Build();
        RunResult result = await simulator.RunAsync(circuit, new() { Shots = 200, Seed = 1 });
        Assert.Equal(["0011", "0100"], result.Counts.Keys.Order());
    }

    [Fact]
    public void A_refused_call_adds_nothing()
    {
        var builder = new CircuitBuilder(2, 1);
        string empty = builder.Build().Qasm;
        Assert.Throws<ArgumentOutOfRangeException>(() => builder.H(-1));
        Assert.Throws<ArgumentOutOfRangeException>(() => builder.Measure(0, 1));
        Assert.Throws<ArgumentException>(() => builder.CX(1, 1));
        Assert.Throws<ArgumentException>(() => builder.RX(double.NaN, 0));
        Assert.Throws<ArgumentException>(() => builder.Gate("x q[0]; x", [], 0));
        Assert.Throws<ArgumentException>(() => builder.Gate("rx", [], 0));
        Assert.Throws<ArgumentException>(() => builder.Gate("h", [], 0, 1));
        Assert.Throws<ArgumentException>(() => builder.Unitary(new Complex[2, 2], 0, 1));
        Assert.Throws<ArgumentException>(() => builder.Controlled([0], inner => inner.X(1).X(0)));
        Assert.Throws<InvalidOperationException>(() => builder.Controlled([0], inner => inner.Reset(1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => builder.If(0, true, then => then.X(0).X(2)));
        Assert.Equal(empty + "x q[0];\n", builder.X(0).Build().Qasm);
    }

    [Fact]
    public async Task Angles_keep_every_digit_in_a_culture_with_decimal_commas()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "−");
        CultureInfo.CurrentCulture = culture;
        QuantumCircuit circuit = new CircuitBuilder(1).RY(-(0.1 + 0.2), 0).RY(1e-20, 0).Build();
        RunResult result = await simulator.RunAsync(circuit, new() { Observables = ["0.5*X0"] });
        Assert.Contains("ry(-0.30000000000000004)", circuit.Qasm);
        Assert.Equal(-0.5 * Math.Sin(0.3), result.Observables["0.5*X0"], 1e-12);
        Assert.Same(culture, CultureInfo.CurrentCulture);
    }

    /// <summary>A product state in which all amplitudes differ.</summary>
    private static CircuitBuilder Spread(int qubits) => Enumerable.Range(0, qubits)
        .Aggregate(new CircuitBuilder(qubits), (builder, qubit) => builder.RY(0.7 + 0.3 * qubit, qubit).P(0.4 + qubit, qubit));

    /// <summary>The first target is the most significant bit of the row and the column.</summary>
    private static Complex[] Apply(Complex[] state, Complex[] matrix, int[] targets, int[] controls)
    {
        int others = ~targets.Sum(target => 1 << target);
        int Local(int index) => targets.Aggregate(0, (local, target) => local << 1 | index >> target & 1);
        Complex Entry(int row) => Enumerable.Range(0, state.Length).Where(column => (column & others) == (row & others))
            .Aggregate(Complex.Zero, (sum, column) => sum + matrix[Local(row) << targets.Length | Local(column)] * state[column]);
        return [.. state.Select((old, row) => controls.All(control => (row >> control & 1) == 1) ? Entry(row) : old)];
    }

    private static void AssertClose(Complex[] expected, Complex[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Zip(actual, (a, b) => (a - b).Magnitude).Max(), 0, 1e-10);
    }

    private Task<Complex[]> StateAsync(CircuitBuilder builder) => StateAsync(builder.Build());

    private async Task<Complex[]> StateAsync(QuantumCircuit circuit) =>
        (await simulator.RunAsync(circuit, new() { StateVector = true, Cutoff = 0 })).StateVector.ToArray();
}
