using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Tensors;

namespace Ttn.Planning.Search;

/// <summary>Spectral clustering: k-means on the leading eigenvectors of D^-½ S D^-½, each row scaled to length 1.</summary>
internal sealed class SpectralClustering
{
    private const int MostRestarts = 8, MostIterations = 50;

    /// <summary>Restarts stop at this many multiply-adds for each iteration, which only hundreds of clusters reach.</summary>
    private const double MostOperations = 1e7;

    private readonly Matrix<double> eigenvectors;

    /// <param name="similarity">Symmetric, with a positive sum in each row.</param>
    public SpectralClustering(double[,] similarity)
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseOfArray(similarity);
        double[] scales = [.. matrix.RowSums().Select(sum => 1 / Math.Sqrt(sum))];
        matrix.MapIndexedInplace((row, column, value) => value * (scales[row] * scales[column]));
        try
        {
            eigenvectors = matrix.Evd(Symmetricity.Symmetric).EigenVectors;
        }
        catch (NonConvergenceException)
        {
            eigenvectors = ByRotations(matrix);
        }
    }

    /// <summary>
    /// The eigenvectors as columns, by rising value. No value is under -1, so a shift makes them singular values.
    /// </summary>
    public static Matrix<double> ByRotations(Matrix<double> matrix)
    {
        int n = matrix.RowCount;
        Matrix<double> shifted = matrix + 2 * Matrix<double>.Build.DenseIdentity(n);
        using var tensor = Tensor.Of([n, n], shifted.ToComplex().ToRowMajorArray());
        using Spectrum spectrum = JacobiSvd.Of(tensor.Matrix);
        return Matrix<double>.Build.Dense(n, n, (i, column) => spectrum.Rows[(n - 1L - column) * n + i].Real);
    }

    /// <summary>Each point's cluster.</summary>
    public int[] Labels(int clusters)
    {
        int count = eigenvectors.RowCount;
        if (clusters == 1 || clusters == count)
            return [.. Enumerable.Range(0, count).Select(point => point % clusters)];
        double[][] points = eigenvectors.SubMatrix(0, count, count - clusters, clusters).NormalizeRows(2).ToRowArrays();
        int restarts = (int)Math.Clamp(MostOperations / count / clusters / clusters, 1, MostRestarts);
        var random = new Random(1);
        return Enumerable.Range(0, restarts).Select(_ => KMeans(points, clusters, random)).MinBy(result => result.Spread).Labels;
    }

    /// <summary>Lloyd's iteration from k-means++ seeds.</summary>
    private static (int[] Labels, double Spread) KMeans(double[][] points, int clusters, Random random)
    {
        double[][] centres = Seeds(points, clusters, random);
        int[] labels = new int[points.Length];
        double spread = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double previous = spread;
            spread = 0;
            for (int point = 0; point < points.Length; point++)
            {
                double nearest = double.PositiveInfinity;
                for (int cluster = 0; cluster < clusters; cluster++)
                {
                    double distance = SquaredDistance(points[point], centres[cluster]);
                    if (distance < nearest)
                        (nearest, labels[point]) = (distance, cluster);
                }

                spread += nearest;
            }

            if (spread >= previous)
                break;
            foreach (IGrouping<int, int> members in Enumerable.Range(0, points.Length).GroupBy(point => labels[point]))
                centres[members.Key] = [.. Enumerable.Range(0, clusters).Select(axis => members.Average(at => points[at][axis]))];
        }

        return (labels, spread);
    }

    private static double[][] Seeds(double[][] points, int clusters, Random random)
    {
        double[][] centres = new double[clusters][];
        double[] distances = Generate.Repeat(points.Length, 4.0);
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            double draw = random.NextDouble() * distances.Sum();
            int chosen = 0;
            while (chosen < points.Length - 1 && (draw -= distances[chosen]) >= 0)
                chosen++;
            centres[cluster] = points[chosen];
            for (int point = 0; point < points.Length; point++)
                distances[point] = Math.Min(distances[point], SquaredDistance(points[point], points[chosen]));
        }

        return centres;
    }

    private static double SquaredDistance(double[] first, double[] second)
    {
        double sum = 0;
        for (int axis = 0; axis < first.Length; axis++)
            sum += (first[axis] - second[axis]) * (first[axis] - second[axis]);
        return sum;
    }
}
