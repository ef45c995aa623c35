namespace Ttn.Planning.Sums;

/// <summary>
/// The fewest rows and columns that meet every entry of a sparse matrix, by König's theorem from a largest matching.
/// </summary>
internal static class VertexCover
{
    /// <summary>Whether each row is in the cover. The rest of the cover is the columns of the other rows' entries.</summary>
    /// <param name="columnsOf">Each row's columns.</param>
    /// <param name="columnCount">How many there are in all.</param>
    public static bool[] Rows(List<List<int>> columnsOf, int columnCount)
    {
        int[] rowOf = new int[columnCount], columnOf = new int[columnsOf.Count], cameFrom = new int[columnCount];
        Array.Fill(rowOf, -1);
        Array.Fill(columnOf, -1);
        bool[] covers = new bool[columnsOf.Count];
        int[] seenIn = new int[columnCount];
        var open = new Queue<int>();

        // A search that fails has seen only columns that no later one can use, so they stay marked for good.
        const int Hopeless = -1;
        List<int> seen = [];
        for (int start = 0; start < columnsOf.Count; start++, open.Clear(), seen.Clear())
        {
            int free = -1;
            for (open.Enqueue(start); free < 0 && open.TryDequeue(out int row);)
            {
                foreach (int column in columnsOf[row])
                {
                    if (seenIn[column] == start + 1 || seenIn[column] == Hopeless)
                        continue;
                    (seenIn[column], cameFrom[column]) = (start + 1, row);
                    seen.Add(column);
                    if (rowOf[column] < 0)
                    {
                        free = column;
                        break;
                    }

                    open.Enqueue(rowOf[column]);
                }
            }

            if (free < 0)
                seen.ForEach(column => seenIn[column] = Hopeless);
            for (int row; free >= 0; (columnOf[row], free) = (free, columnOf[row]))
                rowOf[free] = row = cameFrom[free];
        }

        // The hopeless columns are those that an unmatched row reaches. They cover those rows, and every other matched row
        // itself.
        for (int row = 0; row < covers.Length; row++)
            covers[row] = columnOf[row] >= 0 && seenIn[columnOf[row]] != Hopeless;
        return covers;
    }
}
