using Ttn.Circuits.Gates;
using Ttn.Reference;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Tests.Gates;

public sealed class OperatorRankTests
{
    [Fact]
    public void One_qubit_gates_around_a_matrix_do_not_change_its_rank()
    {
        (Complex[] Matrix, int Rank)[] cases =
        [
            (Identity4, 1),
            (Dense(Standard.Cx(0, 1)), 2),
            (Dense(Standard.Phase(1e-12, 1).When(0)), 2),
            ([1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0], 3),
            (Swap, 4),
        ];
        var random = new Random(1);
        Complex[] Local() => Kronecker(RandomGates.Unitary(random, 2), RandomGates.Unitary(random, 2));
        for (int trial = 0; trial < 200; trial++)
            Assert.All(cases, c => Assert.Equal(c.Rank, OperatorRank.Of(Product(Local(), Product(c.Matrix, Local())))));
    }
}
