using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// The matrix product, in tiles that fit the registers. Unlike a BLAS it reads any axis of a tensor in place, so no contraction
/// needs a permutation. A block of B is packed into real and imaginary planes that stay in the second-level cache, and a few
/// rows of A at a time run over it.
/// </summary>
[SkipLocalsInit]
internal static unsafe class TiledProduct<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    private const int BlockDepth = 128;

    [ThreadStatic]
    private static double[]? planes;

    /// <summary>With 32 registers a tile is four rows of two vectors, and with 16 it is six rows of one.</summary>
    private static bool IsWide { [MethodImpl(AggressiveInlining)] get => TVector.Registers >= 32; }

    private static int TileRows { [MethodImpl(AggressiveInlining)] get => IsWide ? 4 : 6; }

    private static int TileVectors { [MethodImpl(AggressiveInlining)] get => IsWide ? 2 : 1; }

    private static int TileColumns { [MethodImpl(AggressiveInlining)] get => TileVectors * TVector.Lanes; }

    /// <summary>
    /// A block of B takes 512 kB with AVX-512, and half of that on other processors, whose caches may be smaller.
    /// </summary>
    private static int BlockColumns { [MethodImpl(AggressiveInlining)] get => TVector.Lanes == 8 ? 256 : 128; }

    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(in MatrixView a, in MatrixView b, in MatrixView c, in ProductForm form)
    {
        planes ??= GC.AllocateUninitializedArray<double>(2 * BlockDepth * BlockColumns + 8, pinned: true);
        var packed = (TVector*)(((nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(planes)) + 63) & ~(nuint)63);
        if (!form.UpperOnly && Cost(c.Columns, c.Rows, a.Columns.Count) < Cost(c.Rows, c.Columns, a.Columns.Count))
            Blocks(b.Transposed, a.Transposed, c.Transposed, form, packed);
        else
            Blocks(a, b, c, form, packed);
    }

    /// <summary>Padding is wasted work, and results that do not lie side by side are stored one by one.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Cost(in Strides rows, in Strides columns, long depth) =>
        (double)((rows.Count + TileRows - 1) / TileRows * TileRows) * ((columns.Count + TileColumns - 1) & -TileColumns)
            * (depth + (columns.Contiguous >= TVector.Lanes / 2 ? 0 : 2 * TVector.Lanes));

    [MethodImpl(AggressiveOptimization)]
    private static void Blocks(in MatrixView a, in MatrixView b, in MatrixView c, in ProductForm form, TVector* packedB)
    {
        long* bColumns = stackalloc long[2 * BlockColumns + 2 * BlockDepth + 2 * TileRows];
        long* cColumns = bColumns + BlockColumns, aDepth = cColumns + BlockColumns, bDepth = aDepth + BlockDepth;
        long* aRows = bDepth + BlockDepth, cRows = aRows + TileRows;
        bool* adjacent = stackalloc bool[BlockColumns / TVector.Lanes];
        double* weights = stackalloc double[BlockDepth];
        Complex* packedA = stackalloc Complex[TileRows * BlockDepth];
        Vector128<double> aScale = Vector128.Create(form.Scale, a.Conjugated != c.Conjugated ? -form.Scale : form.Scale);
        for (long left = 0; left < c.Columns.Count; left += BlockColumns)
        {
            // The last column and the last row are repeated, so that every tile is whole.
            int width = (int)Math.Min(BlockColumns, c.Columns.Count - left), padded = (width + TileColumns - 1) & -TileColumns;
            b.Columns.FillPadded(left, width, new Span<long>(bColumns, padded));
            c.Columns.FillPadded(left, width, new Span<long>(cColumns, padded));
            for (int j = 0; j < width; j += TVector.Lanes)
                adjacent[j / TVector.Lanes] = j + TVector.Lanes <= width && Planes<TVector>.AreAdjacent(cColumns + j);
            long diagonal = c.Rows.Start - c.Columns.Start - left;
            long rows = form.UpperOnly ? Math.Min(c.Rows.Count, width - diagonal) : c.Rows.Count;
            for (long front = 0; front < a.Columns.Count; front += BlockDepth)
            {
                int depth = (int)Math.Min(BlockDepth, a.Columns.Count - front);
                a.Columns.Fill(front, new Span<long>(aDepth, depth));
                b.Rows.Fill(front, new Span<long>(bDepth, depth));
                MatrixView.Cycle(form.Weights, a.Columns.Start + front, new Span<double>(weights, depth));
                PackB(b.Data, bDepth, depth, bColumns, width, b.Conjugated != c.Conjugated, packedB);
                for (long top = 0; top < rows; top += TileRows)
                {
                    int height = (int)Math.Min(TileRows, rows - top);
                    a.Rows.FillPadded(top, height, new Span<long>(aRows, TileRows));
                    c.Rows.Fill(top, new Span<long>(cRows, height));
                    PackA(a.Data, aRows, aDepth, depth, aScale, weights, packedA);
                    int first = form.UpperOnly ? (int)Math.Max(0, top + diagonal) & -TileColumns : 0;
                    var target = new Target(c.Data, cRows, height, cColumns, width, adjacent, form.Accumulate || front > 0);
                    RowOfTiles((double*)packedA, packedB, depth, first, target);
                }
            }
        }
    }

    /// <summary>For each value of the summed index, the entries of the tile's rows, scaled and weighted.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void PackA(
        Complex* data, long* rows, long* columns, int depth, Vector128<double> scale, double* weights, Complex* packed)
    {
        for (int i = 0; i < TileRows; i += 2)
        {
            Complex* first = data + rows[i], second = data + rows[i + 1], target = packed + i;
            for (long p = 0; p < depth; p++, target += TileRows)
            {
                Vector128<double> factor = scale * weights[p];
                (Vector128.Load((double*)(first + columns[p])) * factor).Store((double*)target);
                (Vector128.Load((double*)(second + columns[p])) * factor).Store((double*)(target + 1));
            }
        }
    }

    /// <summary>
    /// For each tile of columns and each value of the summed index: its vectors, each as a real and an imaginary one.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void PackB(Complex* data, long* rows, int depth, long* columns, int width, bool conjugate, TVector* packed)
    {
        // A few rows at a time are read along their length, which the processor's prefetching follows.
        const int RowsAtOnce = 8;
        TVector sign = TVector.Broadcast(conjugate ? -1.0 : 1.0);
        long stretch = rows[depth - 1] - rows[0] == depth - 1 ? depth : RowsAtOnce;
        for (long front = 0; front < depth; front += stretch)
        {
            for (long j = 0; j < ((width + TileColumns - 1) & -TileColumns); j += TVector.Lanes)
            {
                long vector = (long)((ulong)j / (ulong)TVector.Lanes), inTile = vector & (TileVectors - 1);
                TVector* target = packed + 2 * ((vector - inTile) * depth + front * TileVectors + inTile);
                bool adjacent = j + TVector.Lanes <= width && Planes<TVector>.AreAdjacent(columns + j);
                for (long p = front, end = Math.Min(depth, front + stretch); p < end; p++, target += 2 * TileVectors)
                {
                    Planes<TVector>.Load(data + rows[p], columns + j, adjacent, out TVector real, out TVector imaginary);
                    target[0] = real;
                    target[1] = imaginary * sign;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void RowOfTiles(double* a, TVector* b, int depth, int first, in Target target)
    {
        TVector* tile = stackalloc TVector[2 * TileRows * TileVectors];
        for (int j = first; j < target.Width; j += TileColumns)
        {
            Tile(a, b + 2 * (j / TVector.Lanes) * depth, depth, tile);
            Store(tile, j, target);
            if (IsWide && j + TVector.Lanes < target.Width)
                Store(tile + 2 * TileRows, j + TVector.Lanes, target);
        }
    }

    /// <summary>Leaves a real and an imaginary vector for each row, and in a wide tile then those of its second half.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Tile(double* a, TVector* b, int depth, TVector* tile)
    {
        TVector r0 = default, i0 = default, r1 = default, i1 = default, r2 = default, i2 = default, r3 = default, i3 = default;
        TVector r4 = default, i4 = default, r5 = default, i5 = default, r6 = default, i6 = default, r7 = default, i7 = default;
        for (; depth > 0; depth--, a += 2 * TileRows, b += 2 * TileVectors)
        {
            TVector real = b[0], imaginary = b[1];
            if (IsWide)
            {
                TVector nextReal = b[2], nextImaginary = b[3], x = TVector.Broadcast(a[0]), y = TVector.Broadcast(a[1]);
                Planes<TVector>.AddProduct(ref r0, ref i0, x, y, real, imaginary);
                Planes<TVector>.AddProduct(ref r4, ref i4, x, y, nextReal, nextImaginary);
                (x, y) = (TVector.Broadcast(a[2]), TVector.Broadcast(a[3]));
                Planes<TVector>.AddProduct(ref r1, ref i1, x, y, real, imaginary);
                Planes<TVector>.AddProduct(ref r5, ref i5, x, y, nextReal, nextImaginary);
                (x, y) = (TVector.Broadcast(a[4]), TVector.Broadcast(a[5]));
                Planes<TVector>.AddProduct(ref r2, ref i2, x, y, real, imaginary);
                Planes<TVector>.AddProduct(ref r6, ref i6, x, y, nextReal, nextImaginary);
                (x, y) = (TVector.Broadcast(a[6]), TVector.Broadcast(a[7]));
                Planes<TVector>.AddProduct(ref r3, ref i3, x, y, real, imaginary);
                Planes<TVector>.AddProduct(ref r7, ref i7, x, y, nextReal, nextImaginary);
            }
            else
            {
                Planes<TVector>.AddProduct(ref r0, ref i0, a, 0, real, imaginary);
                Planes<TVector>.AddProduct(ref r1, ref i1, a, 1, real, imaginary);
                Planes<TVector>.AddProduct(ref r2, ref i2, a, 2, real, imaginary);
                Planes<TVector>.AddProduct(ref r3, ref i3, a, 3, real, imaginary);
                Planes<TVector>.AddProduct(ref r4, ref i4, a, 4, real, imaginary);
                Planes<TVector>.AddProduct(ref r5, ref i5, a, 5, real, imaginary);
            }
        }

        (tile[0], tile[1], tile[2], tile[3]) = (r0, i0, r1, i1);
        (tile[4], tile[5], tile[6], tile[7]) = (r2, i2, r3, i3);
        (tile[8], tile[9], tile[10], tile[11]) = (r4, i4, r5, i5);
        if (IsWide)
            (tile[12], tile[13], tile[14], tile[15]) = (r6, i6, r7, i7);
    }

    /// <summary>
    /// Stores one vector of columns. A repeated column has the same value each time, so it may be written twice.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void Store(TVector* tile, int column, in Target target)
    {
        long* columns = target.Columns + column;
        bool adjacent = target.Adjacent[(uint)column / TVector.Lanes];
        for (long i = 0; i < target.Height; i++, tile += 2)
        {
            Complex* row = target.Data + target.Rows[i];
            TVector real = tile[0], imaginary = tile[1];
            if (target.Accumulate)
            {
                Planes<TVector>.Load(row, columns, adjacent, out TVector oldReal, out TVector oldImaginary);
                (real, imaginary) = (real + oldReal, imaginary + oldImaginary);
            }

            Planes<TVector>.Store(row, columns, adjacent, real, imaginary);
        }
    }

    /// <summary>The entries of C that one row of tiles makes, by their offsets.</summary>
    private readonly struct Target(
        Complex* data, long* rows, int height, long* columns, int width, bool* adjacent, bool accumulate)
    {
        public readonly Complex* Data = data;
        public readonly long* Rows = rows, Columns = columns;
        public readonly int Height = height, Width = width;

        /// <summary>For each vector of columns, whether it is loaded and stored without gathering.</summary>
        public readonly bool* Adjacent = adjacent;
        public readonly bool Accumulate = accumulate;
    }
}
