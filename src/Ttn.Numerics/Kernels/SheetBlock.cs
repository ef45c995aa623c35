using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Ttn.Numerics.Simd;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// Copies a few sheets of a <see cref="GatePass{TVector}"/> out of the tensor and back. Their rows lie far apart in no pattern
/// that the processor foresees, so they are copied in groups, and the next group is fetched meanwhile.
/// </summary>
internal readonly unsafe struct SheetBlock<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    private const int RowsAtOnce = 16, EntriesInLine = 4;

    private readonly Complex* data;
    private readonly long* offsets, lines;
    private readonly TVector* sheets;
    private readonly int lanes, lineCount, stride;

    /// <param name="data">The tensor.</param>
    /// <param name="offsets">Of each lane's entry within a row, rising, and then the last one again to fill a vector.</param>
    /// <param name="lanes">How many of the offsets differ.</param>
    /// <param name="lines">Room for as many numbers.</param>
    /// <param name="sheets">One for each vector of lanes.</param>
    /// <param name="stride">Vectors from one sheet to the next.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SheetBlock(Complex* data, long* offsets, int lanes, long* lines, TVector* sheets, int stride)
    {
        this.data = data;
        this.offsets = offsets;
        this.lines = lines;
        this.sheets = sheets;
        (this.lanes, this.stride) = (lanes, stride);
        for (int i = 0; i < lanes; i++)
        {
            if (i == 0 || offsets[i] - lines[lineCount - 1] >= EntriesInLine)
                lines[lineCount++] = offsets[i];
        }
    }

    /// <param name="rows">The offset of each row.</param>
    /// <param name="height">The number of rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(long* rows, int height)
    {
        for (long top = 0, count = Math.Min(height, RowsAtOnce); top < height; top += count)
        {
            Prefetch(rows, top + RowsAtOnce, height);
            TVector* sheet = sheets + 2 * top;
            for (long* own = offsets; own < offsets + lanes; own += TVector.Lanes, sheet += stride)
            {
                Complex* first = data;
                TVector* at = sheet;
                bool adjacent = own + TVector.Lanes <= offsets + lanes && Planes<TVector>.AreAdjacent(own);
                for (long* row = rows + top, end = row + count; row < end; row++, at += 2)
                    Planes<TVector>.Load(first + *row, own, adjacent, out at[0], out at[1]);
            }
        }
    }

    /// <inheritdoc cref="Load"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(long* rows, int height)
    {
        for (long top = 0, count = Math.Min(height, RowsAtOnce); top < height; top += count)
        {
            Prefetch(rows, top + RowsAtOnce, height);
            TVector* sheet = sheets + 2 * top;
            for (long* own = offsets; own < offsets + lanes; own += TVector.Lanes, sheet += stride)
            {
                Complex* first = data;
                TVector* at = sheet;
                bool adjacent = own + TVector.Lanes <= offsets + lanes && Planes<TVector>.AreAdjacent(own);
                for (long* row = rows + top, end = row + count; row < end; row++, at += 2)
                    Planes<TVector>.Store(first + *row, own, adjacent, at[0], at[1]);
            }
        }
    }

    /// <summary>.NET has the instruction only for x86.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(long* rows, long top, int height)
    {
        for (long row = top, last = -EntriesInLine; Sse.IsSupported && row < Math.Min(height, top + RowsAtOnce); row++)
        {
            if (rows[row] - last < EntriesInLine)
                continue;
            Complex* first = data + (last = rows[row]);
            for (long* line = lines, end = line + lineCount; line < end; line++)
                Sse.Prefetch0(first + *line);
        }
    }
}
