using MathNet.Numerics.LinearAlgebra;
using Ttn.Planning.Search;

namespace Ttn.Planning.Tests.Search;

public class SpectralClusteringTests
{
    [Fact]
    public void The_fallback_gives_eigenvectors_by_rising_value()
    {
        Matrix<double> random = Matrix<double>.Build.Random(9, 9, seed: 1), matrix = (random + random.Transpose()) / 20;
        Matrix<double> vectors = SpectralClustering.ByRotations(matrix), diagonal = vectors.Transpose() * matrix * vectors;

        Assert.InRange((diagonal - matrix.Evd().D).FrobeniusNorm(), 0, 1e-12);
    }
}
