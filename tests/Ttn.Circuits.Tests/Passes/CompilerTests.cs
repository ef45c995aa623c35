using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Reference;
using static Ttn.Reference.Standard;

namespace Ttn.Circuits.Tests.Passes;

public sealed class CompilerTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Random_circuits_keep_their_unitary_and_its_phase(bool renameSwaps)
    {
        for (int seed = 0; seed < 350; seed++)
            Checked(1 + seed % 7, RandomGates.Gates(new Random(seed), 1 + seed % 7, 60), renameSwaps);
    }

    [Fact]
    public void A_circuit_and_its_inverse_leave_nothing()
    {
        Gate[] gates = [H(0), Cx(0, 1), H(1), Cx(1, 2), Cx(3, 2), H(3), Cx(0, 3)];
        Assert.Empty(Checked(4, [.. gates, .. gates.Reverse()]).Opening);
    }

    [Fact]
    public void A_circuit_that_is_only_a_phase_keeps_it()
    {
        Operation only = Assert.Single(Checked(1, [Of(Pauli.X, 0), Of(Pauli.Y, 0), Of(Pauli.Z, 0)]).Opening);
        Assert.Empty(only.Qubits);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1e-12)]
    public void Cx_rz_cx_becomes_one_exactly_diagonal_gate(double angle)
    {
        var gate = (Gate)Assert.Single(Checked(2, [Cx(0, 1), Rotation(Pauli.Z, angle, 1), Cx(0, 1)]).Opening);
        Assert.All(gate.Matrix.Where((_, i) => i % 5 != 0), entry => Assert.Equal(Complex.Zero, entry));
        Assert.Equal(2, OperatorRank.Of(gate.Matrix));
    }

    [Fact]
    public void Swaps_become_renamings_however_they_are_spelled()
    {
        static Gate[] ByCz(int a, int b) => [H(b), Of(Pauli.Z, b).When(a), H(b)];
        Circuit circuit =
            Checked(4, [Swap(0, 1), Cx(1, 2), Cx(2, 1), Cx(1, 2), .. ByCz(2, 3), .. ByCz(3, 2), .. ByCz(2, 3)]);
        Assert.Equal([1, 2, 3, 0], circuit.WireOf);
        Assert.Empty(circuit.Opening);
    }

    [Fact]
    public void A_swap_next_to_a_gate_on_the_same_pair_does_not_raise_its_rank()
    {
        Gate[][] swaps = [[Swap(0, 1)], [Cx(0, 1), Cx(1, 0), Cx(0, 1)], [Cx(1, 0), Cx(0, 1), Cx(1, 0)]];
        Gate[][] neighbours = [[Cx(0, 1)], [Phase(0.3, 1).When(0)], [Cx(0, 1), Phase(0.3, 1), Cx(0, 1)]];
        foreach (Gate[] gates in swaps.SelectMany(s => neighbours.SelectMany(n => (Gate[][])[[.. n, .. s], [.. s, .. n]])))
            Assert.Equal(2, OperatorRank.Of(((Gate)Assert.Single(Checked(2, gates).Opening)).Matrix));
    }

    [Fact]
    public void Swaps_stay_gates_when_renaming_is_off()
    {
        Circuit circuit = Checked(2, [Cx(0, 1), Cx(1, 0), Cx(0, 1)], renameSwaps: false);
        Assert.Equal([0, 1], circuit.WireOf);
        Assert.Equal(Swap(0, 1).Matrix, ((Gate)Assert.Single(circuit.Opening)).Matrix);
    }

    [Fact]
    public void A_textbook_Fourier_transform_becomes_a_fan_for_each_qubit()
    {
        Gate[] gates = [.. Range(0, 9).SelectMany(i =>
            Range(i + 1, 9).Select(j => Phase(Math.PI / (1 << j - i), i).When(j)).Prepend(H(i)))];
        Assert.Equal([9, 8, 7, 6, 5, 4, 3, 2], Widths(Checked(9, gates)));
    }

    [Fact]
    public void A_Fourier_transform_of_cx_gates_ordered_by_target_becomes_a_fan_for_each_qubit()
    {
        static Gate[] Cp(double half, int a, int b) => [Phase(half, a), Cx(a, b), Phase(-half, b), Cx(a, b), Phase(half, b)];
        Gate[] gates = [.. Range(0, 9).SelectMany(j =>
            Range(0, j).SelectMany(i => Cp(Math.PI / (2 << j - i), i, j)).Append(H(j)))];
        Assert.Equal([9, 8, 7, 6, 5, 4, 3, 2], Widths(Checked(9, gates)));
    }

    [Fact]
    public void Layers_of_cx_on_all_pairs_become_a_fan_for_each_qubit()
    {
        Gate[] layer = [.. Range(0, 6).SelectMany(j => Range(0, j).Select(i => Cx(i, j)).Prepend(Rotation(Pauli.Y, 1 + j, j)))];
        Assert.Equal([6, 5, 4, 3, 2, 6, 5, 4, 3, 2], Widths(Checked(6, [.. layer, .. layer])));
    }

    [Fact]
    public void A_swap_test_becomes_one_fan()
    {
        Gate[] gates = [.. Range(0, 9).Select(H), .. Range(1, 5).Select(i => Swap(i, i + 4).When(0)), H(0)];
        Circuit circuit = Checked(9, gates);
        Assert.Equal([1, 9, 1], circuit.Opening.Select(operation => operation.Qubits.Length));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Gates_on_a_shared_target_become_a_fan_around_its_axis(int axis)
    {
        Gate[] gates = [.. Range(1, 6).SelectMany(i =>
            (Gate[])[H(i), Of((Pauli)axis, 0).When(i), Rotation((Pauli)axis, i, 0), H(i)])];
        Fan fan = Assert.Single(Checked(6, gates).Opening.OfType<Fan>());
        Assert.Equal((0, (Pauli)axis, 5), (fan.Centre, fan.Axis, fan.Targets.Length));
    }

    [Fact]
    public void A_fan_moves_later_only_while_nothing_depends_on_it()
    {
        Assert.Equal([2, 4], Widths(Checked(5, [Cx(0, 1), Cx(0, 2), Cx(3, 4), H(3), Cx(0, 3)])));
        Assert.Equal([3, 2, 2], Widths(Checked(4, [Cx(0, 1), Cx(0, 2), Cx(2, 3), H(3), Cx(0, 3)])));
    }

    [Fact]
    public void A_second_gate_on_a_target_is_multiplied_into_it()
    {
        var fan = (Fan)Assert.Single(Checked(3, [Cx(0, 1), Cx(0, 2), H(1), Cx(0, 1)]).Opening);
        Assert.Equal(2, fan.Targets.Length);
    }

    [Fact]
    public void A_wide_gate_keeps_its_controls_and_its_neighbours_take_the_one_qubit_gates()
    {
        Gate toffoli = Cx(1, 2).When(0, false);
        IReadOnlyList<Operation> operations = Checked(3, [H(0), Cx(0, 1), H(1), toffoli, H(2), Cx(2, 0), H(0)]).Opening;
        Assert.Equal([[], toffoli.Controls, []], operations.Select(operation => ((Gate)operation).Controls));
    }

    private static IEnumerable<int> Range(int start, int end) => Enumerable.Range(start, end - start);

    /// <summary>How many wires each operation on more than one has.</summary>
    private static IEnumerable<int> Widths(Circuit circuit) =>
        circuit.Opening.Select(operation => operation.Qubits.Length).Where(width => width > 1);

    /// <summary>The simplified circuit, once it is seen to do what the gates do.</summary>
    private static Circuit Checked(int qubits, Gate[] gates, bool renameSwaps = true)
    {
        Circuit circuit = Compiler.Simplify(Circuit.Of(qubits, gates) with { KeepsSwaps = !renameSwaps, StartsAnywhere = true });
        Complex[] start = RandomGates.State(new Random(0), qubits);
        DenseState expected = new(start), actual = new(start);
        foreach (Gate gate in gates)
            expected.Apply(gate);
        foreach (Operation operation in circuit.Opening)
        {
            Assert.Distinct(operation.Qubits);
            actual.Apply(operation);
        }

        Complex[] byQubit = [.. Enumerable.Range(0, start.Length).Select(index =>
            actual.Amplitudes[circuit.WireOf.Select((wire, qubit) => (index >> qubit & 1) << wire).Sum()])];
        Assert.InRange(expected.Distance(byQubit), 0, 1e-13);
        return circuit;
    }
}
