using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Some rows and columns of a matrix, each rising, that have only zeros in common with the others.</summary>
internal readonly record struct Block(int[] Rows, int[] Columns);

/// <summary>
/// Finds conservation laws from the zeros. If the gates conserve a charge, every matrix is block diagonal up to the order of its
/// rows and columns; and as long as each block is decomposed by itself, the zeros between them stay exact.
/// </summary>
[SkipLocalsInit]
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
        long[] columns = OffsetsOf(matrix.Columns);
        ulong[] used = new ulong[(columns.Length + 63) / 64], row = new ulong[used.Length];
        int[][] result = new int[rowSets.Length][];
        for (int set = 0; set < rowSets.Length; set++)
        {
            Array.Clear(used);
            foreach (int index in rowSets[set])
            {
                Read(matrix.Data + matrix.Rows[index], columns, 0, row);
                for (int word = 0; word < used.Length; word++)
                    used[word] |= row[word];
            }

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
        long[] columns = OffsetsOf(matrix.Columns);
        ulong[] row = new ulong[(columns.Length + 63) / 64];
        List<Growing> blocks = [];
        var blockOf = new Growing?[columns.Length];
        for (int index = 0; index < matrix.Rows.Count; index++)
        {
            Read(matrix.Data + matrix.Rows[index], columns, upper ? index : 0, row);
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

    /// <summary>Sets a bit for each entry of a row, from the first on, that is not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Read(Complex* row, long[] columns, int first, ulong[] bits)
    {
        Array.Clear(bits, 0, first >> 6);
        for (int column = first; column < columns.Length;)
        {
            ulong word = 0;
            for (int end = Math.Min(columns.Length, (column | 63) + 1); column < end;)
            {
                double* entry = (double*)(row + columns[column]);
                if (column + 4 <= end && columns[column + 3] - columns[column] == 3 && columns[column + 1] - columns[column] == 1)
                {
                    // Two bits for each of four neighbours, which are then drawn together.
                    uint parts = ~(Zeros(entry) | Zeros(entry + 4) << 4), any = (parts | parts >> 1) & 0x55;
                    any = (any | any >> 1) & 0x33;
                    word |= (ulong)((any | any >> 2) & 0xF) << column;
                    column += 4;
                }
                else
                {
                    // The shift drops the signs, since a zero may have one.
                    word |= ((((ulong*)entry)[0] | ((ulong*)entry)[1]) << 1 != 0 ? 1UL : 0) << column++;
                }
            }

            bits[(column - 1) >> 6] = word;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Zeros(double* four) =>
        Vector256.Equals(Vector256.Load(four), Vector256<double>.Zero).ExtractMostSignificantBits();

    /// <summary>The same as <see cref="ColumnsUsedBy"/>, for a matrix whose columns lie side by side in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] UsedDownColumns(MatrixView matrix, int[][] rowSets)
    {
        long[] rows = OffsetsOf(matrix.Rows), columns = OffsetsOf(matrix.Columns);
        ulong[] column = new ulong[(rows.Length + 63) / 64];
        ulong[][] masks = new ulong[rowSets.Length][], used = new ulong[rowSets.Length][];
        for (int set = 0; set < rowSets.Length; set++)
        {
            (masks[set], used[set]) = (new ulong[column.Length], new ulong[(columns.Length + 63) / 64]);
            foreach (int row in rowSets[set])
                masks[set][row >> 6] |= 1UL << row;
        }

        for (int index = 0; index < columns.Length; index++)
        {
            Read(matrix.Data + columns[index], rows, 0, column);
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

    private static long[] OffsetsOf(Strides strides)
    {
        long[] offsets = GC.AllocateUninitializedArray<long>((int)strides.Count);
        strides.Fill(0, offsets);
        return offsets;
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
