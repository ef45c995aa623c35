using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Ttn.Planning.Search;

/// <summary>Normalized spectral clustering: k-means on the leading eigenvectors of D^-½ S D^-½, with each row scaled to length 1.</summary>
internal static class SpectralClustering
{
    private const int Restarts = 8, MostIterations = 50;

    /// <summary>Each point's cluster. The similarity is symmetric, and each of its rows has a positive sum.</summary>
    public static int[] Labels(double[,] similarity, int clusters)
    {
        int count = similarity.GetLength(0);
        if (clusters == 1 || clusters == count)
            return [.. Enumerable.Range(0, count).Select(point => point % clusters)];
        Matrix<double> matrix = Matrix<double>.Build.DenseOfArray(similarity);
        double[] scales = [.. matrix.RowSums().Select(sum => 1 / Math.Sqrt(sum))];
        matrix.MapIndexedInplace((row, column, value) => value * (scales[row] * scales[column]));
        Matrix<double> leading = matrix.Evd(Symmetricity.Symmetric).EigenVectors.SubMatrix(0, count, count - clusters, clusters);
        double[][] points = leading.NormalizeRows(2).ToRowArrays();
        var random = new Random(1);
        return Enumerable.Range(0, Restarts).Select(_ => KMeans(points, clusters, random)).MinBy(result => result.Spread).Labels;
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
            foreach (IGrouping<int, double[]> members in points.Index().GroupBy(point => labels[point.Index], point => point.Item))
                centres[members.Key] = Generate.LinearRangeMap(0, 1, clusters - 1, axis => members.Average(point => point[(int)axis]));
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
