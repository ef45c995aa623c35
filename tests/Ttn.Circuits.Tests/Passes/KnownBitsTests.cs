using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Reference;
using static Ttn.Reference.Standard;

namespace Ttn.Circuits.Tests.Passes;

public sealed class KnownBitsTests
{
    private const int Qubits = 5;

    [Fact]
    public void A_circuit_of_gates_that_keep_basis_states_leaves_no_gate_however_they_are_spelled_and_fused()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            Gate[] gates = [.. Enumerable.Range(0, 30).SelectMany(_ => Reversible(random))];

            Circuit fused = Compiler.Fuse(Circuit.Of(Qubits, gates));

            Assert.All(fused.Opening, operation => Assert.Empty(operation.Qubits));
            AssertSameState(gates, fused);
        }
    }

    [Fact]
    public void Among_other_gates_the_state_and_its_phase_stay_the_same()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            Gate[] gates = [.. Enumerable.Range(0, 12).SelectMany(_ =>
                random.Next(4) == 0 ? RandomGates.Gates(random, Qubits, 1) : Reversible(random))];

            AssertSameState(gates, Compiler.Fuse(Circuit.Of(Qubits, gates)));
        }
    }

    [Fact]
    public void A_controlled_swap_of_equal_bits_vanishes_whatever_its_control()
    {
        Circuit fused = Compiler.Fuse(Circuit.Of(3, [H(0), Of(Pauli.X, 1), Of(Pauli.X, 2), Swap(1, 2).When(0)]));

        Assert.Equal([0], Assert.Single(fused.Opening).Qubits);
    }

    private static Gate[] Reversible(Random random)
    {
        int[] order = [.. Enumerable.Range(0, Qubits)];
        random.Shuffle(order);
        (int a, int b, int c) = (order[0], order[1], order[2]);
        Gate T(int qubit, int sign = 1) => Phase(sign * Math.PI / 4, qubit);
        return random.Next(8) switch
        {
            0 => [Of(random.Next(2) == 0 ? Pauli.X : Pauli.Y, a)],
            1 => [Cx(a, b)],
            2 => [Cx(a, b), Cx(b, a)],
            3 => [Cx(a, b).When(c)],
            4 => [Swap(a, b).When(c)],
            5 => [H(a), H(b), Cx(a, b), H(a), H(b)],
            6 => [Phase(random.NextDouble(), a).When(b)],
            _ =>
            [
                H(c), Cx(b, c), T(c, -1), Cx(a, c), T(c), Cx(b, c), T(c, -1), Cx(a, c), T(b), T(c), H(c),
                Cx(a, b), T(a), T(b, -1), Cx(a, b),
            ],
        };
    }

    private static void AssertSameState(Gate[] gates, Circuit fused)
    {
        IEnumerable<Gate> flips =
            Enumerable.Range(0, Qubits).Where(wire => fused.Initial![wire]).Select(wire => Of(Pauli.X, wire));
        Complex[] byWire = DenseState.Of(Qubits, [.. flips, .. fused.Opening]).Amplitudes;
        Complex[] byQubit = [.. byWire.Select((_, i) => byWire[fused.WireOf.Select((w, q) => (i >> q & 1) << w).Sum()])];
        Assert.InRange(DenseState.Of(Qubits, gates).Distance(byQubit), 0, 1e-13);
    }
}
