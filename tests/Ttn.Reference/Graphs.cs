namespace Ttn.Reference;

/// <summary>Graphs as lists of edges between vertices numbered from 0.</summary>
internal static class Graphs
{
    public const int HeavyHexagonVertices = 127;

    /// <summary>In heap order: the children of v are 2v + 1 and 2v + 2.</summary>
    public static (int A, int B)[] BinaryTree(int vertices) =>
        [.. Enumerable.Range(1, vertices - 1).Select(v => ((v - 1) / 2, v))];

    /// <summary>Pairs three half-edges of each vertex at random, until there is no loop and no double edge.</summary>
    public static (int A, int B)[] RandomCubic(int vertices, int seed)
    {
        if (vertices < 4 || vertices % 2 != 0)
            throw new ArgumentOutOfRangeException(nameof(vertices), "A cubic graph has an even number of vertices, at least 4.");
        var random = new Random(seed);
        int[] ends = [.. Enumerable.Range(0, 3 * vertices).Select(end => end / 3)];
        while (true)
        {
            random.Shuffle(ends);
            (int A, int B)[] edges = [.. ends.Chunk(2).Select(pair => (pair.Min(), pair.Max())).Distinct().Order()];
            if (2 * edges.Length == ends.Length && edges.All(edge => edge.A != edge.B))
                return edges;
        }
    }

    /// <summary>
    /// IBM's 127-qubit layout and numbering: seven rows of 15 columns, less the top right and bottom left corners,
    /// and after each row the four qubits that bridge it to the next.
    /// </summary>
    public static (int A, int B)[] HeavyHexagon()
    {
        static int At(int row, int column) => 19 * row + column - (row == 0 ? 0 : row == 6 ? 2 : 1);

        var edges = new List<(int, int)>();
        for (int row = 0; row < 7; row++)
        {
            for (int column = row == 6 ? 1 : 0; column < (row == 0 ? 13 : 14); column++)
                edges.Add((At(row, column), At(row, column + 1)));
        }
        for (int row = 0; row < 6; row++)
        {
            for (int i = 0; i < 4; i++)
            {
                int column = 4 * i + 2 * (row % 2), bridge = 19 * row + 14 + i;
                edges.AddRange((At(row, column), bridge), (bridge, At(row + 1, column)));
            }
        }
        return [.. edges];
    }
}
