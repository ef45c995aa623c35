using System.Numerics;
using System.Runtime.CompilerServices;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Some rows and columns of a matrix, each rising, that have only zeros in common with the others.</summary>
internal readonly record struct Block(int[] Rows, int[] Columns);

/// <summary>
/// Finds conservation laws from the zeros. If the gates conserve a charge, every matrix is block diagonal up to the order of its
/// rows and columns; and as long as each block is decomposed by itself, the zeros between them stay exact.
/// </summary>
internal static unsafe class ZeroPattern
{
    /// <summary>Longer sides would make the lists of offsets a burden beside the tensor.</summary>
    public const int LongestSide = 1 << 20;

    /// <summary>Whether a full first row or column shows at a glance that the matrix is one block.</summary>
    public static bool LooksDense(MatrixView matrix) =>
        Math.Max(matrix.Rows.Count, matrix.Columns.Count) > LongestSide
        || (matrix.Rows.Count < matrix.Columns.Count
            ? IsFull(matrix.Transposed) || IsFull(matrix)
            : IsFull(matrix) || IsFull(matrix.Transposed));

    /// <summary>The blocks, or null if there is only one. Rows and columns that are all zero are in none.</summary>
    public static Block[]? BlocksOf(MatrixView matrix)
    {
        if (LooksDense(matrix))
            return null;
        if (matrix.Columns.Contiguous >= matrix.Rows.Contiguous)
            return Connected(matrix, upper: false);
        return Connected(matrix.Transposed, upper: false) is { } blocks
            ? Array.ConvertAll(blocks, block => new Block(block.Columns, block.Rows))
            : null;
    }

    /// <summary>
    /// The same for a Hermitian matrix of which only the upper triangle is read. Here every index is in a block.
    /// </summary>
    public static Block[]? BlocksOfHermitian(MatrixView matrix) => IsFull(matrix) ? null : Connected(matrix, upper: true);

    /// <summary>For each set of rows, the columns in which any of them is not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[][] ColumnsUsedBy(MatrixView matrix, int[][] rowSets)
    {
        Effort.Count(2 * Effort.Entry * matrix.Rows.Count * matrix.Columns.Count);
        if (matrix.Rows.Contiguous > Math.Max(matrix.Columns.Contiguous, rowSets.Length))
            return UsedDownColumns(matrix, rowSets);
        var scanner = new RowScanner(matrix);
        int[][] result = new int[rowSets.Length][];
        for (int set = 0; set < rowSets.Length; set++)
        {
            ulong[] used = new ulong[scanner.Words];
            foreach (int index in rowSets[set])
                scanner.MarkNonzeros(index, 0, used);
            result[set] = Members(used);
        }

        return result;
    }

    private static bool IsFull(MatrixView matrix)
    {
        Complex* row = matrix.Data + matrix.Rows[0];
        for (long column = 0; column < matrix.Columns.Count; column++)
        {
            if (row[matrix.Columns[column]] == Complex.Zero)
                return false;
        }

        return true;
    }

    /// <summary>Row by row: a row joins every block with which it shares a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Block[]? Connected(MatrixView matrix, bool upper)
    {
        Effort.Count(2 * Effort.Entry * matrix.Rows.Count * matrix.Columns.Count);
        var scanner = new RowScanner(matrix);
        ulong[] row = new ulong[scanner.Words];
        List<Growing> blocks = [];
        var blockOf = new Growing?[matrix.Columns.Count];
        for (int index = 0; index < matrix.Rows.Count; index++)
        {
            Array.Clear(row);
            scanner.MarkNonzeros(index, upper ? index : 0, row);
            if (upper)
                row[index >> 6] |= 1UL << index;
            Growing? own = null;
            for (int word = 0; word < row.Length; word++)
            {
                for (ulong open; (open = row[word] & ~(own?.Columns[word] ?? 0)) != 0;)
                {
                    int column = word * 64 + BitOperations.TrailingZeroCount(open);
                    Growing? other = blockOf[column]?.Current();
                    if (own is null && other is null)
                        blocks.Add(own = new Growing(row.Length));
                    else if (own is null)
                        own = other!;
                    else
                        other?.Join(own);
                    own.Columns[word] |= 1UL << column;
                    blockOf[column] = own;
                }
            }

            own?.Rows.Add(index);
        }

        blocks.RemoveAll(block => block.Current() != block);
        if (blocks.Count < 2)
            return null;
        var found = new Block[blocks.Count];
        for (int i = 0; i < found.Length; i++)
        {
            blocks[i].Rows.Sort();
            found[i] = new Block([.. blocks[i].Rows], Members(blocks[i].Columns));
        }

        return found;
    }

    /// <summary>The same as <see cref="ColumnsUsedBy"/>, for a matrix whose columns lie side by side in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] UsedDownColumns(MatrixView matrix, int[][] rowSets)
    {
        var scanner = new RowScanner(matrix.Transposed);
        ulong[] column = new ulong[scanner.Words];
        ulong[][] masks = new ulong[rowSets.Length][], used = new ulong[rowSets.Length][];
        for (int set = 0; set < rowSets.Length; set++)
        {
            (masks[set], used[set]) = (new ulong[column.Length], new ulong[(matrix.Columns.Count + 63) / 64]);
            foreach (int row in rowSets[set])
                masks[set][row >> 6] |= 1UL << row;
        }

        for (int index = 0; index < matrix.Columns.Count; index++)
        {
            Array.Clear(column);
            scanner.MarkNonzeros(index, 0, column);
            for (int set = 0; set < masks.Length; set++)
            {
                ulong shared = 0;
                for (int word = 0; word < column.Length; word++)
                    shared |= column[word] & masks[set][word];
                used[set][index >> 6] |= (shared != 0 ? 1UL : 0) << index;
            }
        }

        return Array.ConvertAll(used, Members);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Members(ulong[] bits)
    {
        int count = 0;
        foreach (ulong word in bits)
            count += BitOperations.PopCount(word);
        int[] members = new int[count];
        for (int word = 0, next = 0; word < bits.Length; word++)
        {
            for (ulong left = bits[word]; left != 0; left &= left - 1)
                members[next++] = word * 64 + BitOperations.TrailingZeroCount(left);
        }

        return members;
    }

    private sealed class Growing(int words)
    {
        private Growing? joined;

        public ulong[] Columns { get; } = new ulong[words];

        public List<int> Rows { get; } = [];

        /// <summary>The block of which this one has become a part, or else itself.</summary>
        public Growing Current()
        {
            Growing current = this;
            while (current.joined is not null)
                current = current.joined;
            joined = current == this ? null : current;
            return current;
        }

        public void Join(Growing other)
        {
            for (int word = 0; word < Columns.Length; word++)
                other.Columns[word] |= Columns[word];
            other.Rows.AddRange(Rows);
            joined = other;
        }
    }
}
