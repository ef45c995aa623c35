using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Reference;

namespace Ttn.Circuits.Tests.Passes;

public sealed class CxNetworksTests
{
    private const int Qubits = 9;

    [Fact]
    public void A_cx_between_every_pair_becomes_a_ladder_in_any_order_and_direction()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            int[] order = [.. Enumerable.Range(0, Qubits).OrderBy(qubit => seed < 8 ? qubit : random.Next())];
            IEnumerable<Gate> pairs = order.SelectMany(
                (first, at) => order[(at + 1)..].Select(second => seed % 2 == 0 ? Cx(first, second) : Cx(second, first)));
            Gate[] layer = [.. seed % 4 < 2 ? pairs : pairs.Reverse()];

            Circuit thinned = AssertSameState([.. Turns(random), .. layer, .. Turns(random), .. layer, .. Turns(random)]);

            Assert.Equal(2 * (Qubits - 1), thinned.Opening.Count - 3 * Qubits);
        }
    }

    [Fact]
    public void Random_layers_among_other_gates_keep_the_state()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            Gate Any() => random.Next(Qubits - 1) is var low && random.Next(40) == 0
                ? Turns(random)[low]
                : Cx(low, random.Next(low + 1, Math.Min(Qubits, low + 2 + seed % 4)));
            AssertSameState([.. Turns(random), .. Enumerable.Range(0, 200).Select(_ => Any())]);
        }
    }

    [Fact]
    public void Swaps_stay_as_they_are()
    {
        var circuit = Circuit.Of(3, Enumerable.Range(0, 20).SelectMany(
            turn => (Gate[])[Cx(turn % 2, 2), Cx(2, turn % 2), Cx(turn % 2, 2)]));

        Assert.Same(circuit, CxNetworks.Thin(circuit));
    }

    private static Gate Cx(int control, int target) => new([target], Matrices.X, [new Control(control)]);

    private static Gate[] Turns(Random random) =>
        [.. Enumerable.Range(0, Qubits).Select(qubit => new Gate([qubit], RandomGates.Unitary(random, 2)))];

    private static Circuit AssertSameState(Operation[] gates)
    {
        Circuit thinned = CxNetworks.Thin(Circuit.Of(Qubits, gates));
        Assert.InRange(DenseState.Of(Qubits, gates).Distance(DenseState.Of(Qubits, thinned.Opening).Amplitudes), 0, 1e-12);
        return thinned;
    }
}
