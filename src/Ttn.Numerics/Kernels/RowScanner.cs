using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Kernels;

/// <summary>Finds the entries of a matrix's rows that are not zero, as one bit for each column.</summary>
internal sealed unsafe class RowScanner
{
    /// <summary>The comparisons of so many entries, two for each, fill a word.</summary>
    private const int LongestStretch = 32;

    private readonly MatrixView matrix;

    /// <summary>Columns that lie side by side in memory, and whose bits lie within one word.</summary>
    private readonly List<(int First, int Count, long Offset)> stretches = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowScanner(MatrixView matrix)
    {
        this.matrix = matrix;
        long[] offsets = GC.AllocateUninitializedArray<long>((int)matrix.Columns.Count);
        matrix.Columns.Fill(0, offsets);
        for (int first = 0, end = 1; first < offsets.Length; first = end++)
        {
            while (end < offsets.Length && end % LongestStretch != 0 && offsets[end] == offsets[end - 1] + 1)
                end++;
            stretches.Add((first, end - first, offsets[first]));
        }
    }

    /// <summary>The words that hold a row's bits.</summary>
    public int Words => (int)((matrix.Columns.Count + 63) / 64);

    /// <summary>
    /// Sets the bit of each entry of a row that is not zero, from a column on, and leaves the other bits as they are.
    /// </summary>
    public void MarkNonzeros(long row, int firstColumn, ulong[] bits)
    {
        Complex* start = matrix.Data + matrix.Rows[row];
        if (VectorWidth.Current == 512)
            MarkNonzeros<Simd512>(start, firstColumn, bits);
        else if (VectorWidth.Current == 256)
            MarkNonzeros<Simd256>(start, firstColumn, bits);
        else
            MarkNonzeros<Simd128>(start, firstColumn, bits);
    }

    /// <summary>Draws the even bits of a word together into its lower half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EvenBits(ulong word)
    {
        word &= 0x5555555555555555;
        word = (word | word >> 1) & 0x3333333333333333;
        word = (word | word >> 2) & 0x0F0F0F0F0F0F0F0F;
        word = (word | word >> 4) & 0x00FF00FF00FF00FF;
        word = (word | word >> 8) & 0x0000FFFF0000FFFF;
        return (uint)(word | word >> 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkNonzeros<TVector>(Complex* row, int firstColumn, ulong[] bits)
        where TVector : unmanaged, ISimd<TVector>
    {
        foreach ((int first, int count, long offset) in stretches)
        {
            int skipped = Math.Max(0, firstColumn - first), i = skipped;
            if (skipped >= count)
                continue;
            Complex* entries = row + offset + i;
            ulong zeros = 0;
            for (; i + TVector.Lanes <= count; i += TVector.Lanes, entries += TVector.Lanes)
            {
                uint both =
                    TVector.ZeroLanes(((TVector*)entries)[0]) | TVector.ZeroLanes(((TVector*)entries)[1]) << TVector.Lanes;
                zeros |= (ulong)both << 2 * i;
            }

            for (; i < count; i++, entries++)
                zeros |= (ulong)Simd128.ZeroLanes(*(Simd128*)entries) << 2 * i;
            bits[first >> 6] |= (~EvenBits(zeros & zeros >> 1) & ((1UL << count) - (1UL << skipped))) << first;
        }
    }
}
