using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;
using Ttn.Reference;

namespace Ttn.Circuits.Tests.Passes;

public sealed class LightConesTests
{
    [Fact]
    public void A_cone_gives_its_strings_the_values_that_the_whole_circuit_does()
    {
        int narrower = 0;
        for (int seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            Gate[] gates = RandomGates.Gates(random, 7, random.Next(25));
            Gate[] prepared = [.. Enumerable.Range(0, 7).Select(q => new Gate([q], RandomGates.Unitary(random, 2))), .. gates];
            (int, Pauli)[][] strings = [.. Enumerable.Range(0, 1 + seed % 2).Select(_ =>
                random.GetItems([0, 1, 2, 3, 4, 5, 6], 1 + seed % 3).Distinct().Select(q => (q, (Pauli)random.Next(3)))
                    .ToArray())];
            var cones = new LightCones(Circuit.Of(7, prepared));

            Cone cone = cones.Extract(cones.Find(strings), strings);

            DenseState whole = DenseState.Of(7, prepared), part = DenseState.Of(cone.Wires.Length, cone.Circuit.Opening);
            Assert.All(strings.Zip(cone.Strings), pair => Assert.Equal(
                whole.Expectation(new PauliSum([new PauliTerm(1, pair.First)])),
                part.Expectation(new PauliSum([new PauliTerm(1, pair.Second)])), 1e-12));
            narrower += cone.Wires.Length < 7 ? 1 : 0;
        }

        Assert.InRange(narrower, 300, 1400);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_layer_of_commuting_gates_widens_a_cone_by_one_step_in_whatever_order_they_come(bool backwards)
    {
        IEnumerable<int> bonds = backwards ? Enumerable.Range(0, 40).Reverse() : Enumerable.Range(0, 40);
        Gate[] layer =
        [
            .. Enumerable.Range(0, 41).Select(q => Standard.Rotation(Pauli.X, 1, q)),
            .. bonds.SelectMany(
                q => new[] { Standard.Cx(q, q + 1), Standard.Rotation(Pauli.Z, 0.7, q + 1), Standard.Cx(q, q + 1) }),
        ];
        var cones = new LightCones(Circuit.Of(41, [.. layer, .. layer, .. layer, .. layer]));
        (int, Pauli)[][] z = [[(20, Pauli.Z)]];

        // The last layer commutes with Z.
        Assert.Equal(Enumerable.Range(17, 7), cones.Extract(cones.Find(z), z).Wires);
    }
}
