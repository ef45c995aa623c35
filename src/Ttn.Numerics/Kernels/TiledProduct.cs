using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Ttn.Numerics.Tensors;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// The matrix product for processors with AVX-512, in tiles of 4 x 16. Unlike a BLAS it reads any axis of a tensor in
/// place, so no contraction needs a permutation. A block of B is packed into real and imaginary planes that stay in
/// the second-level cache, and four rows of A at a time run over it.
/// </summary>
[SkipLocalsInit]
internal static unsafe class TiledProduct
{
    private const int TileRows = 4, TileColumns = 16, BlockDepth = 128, BlockColumns = 256;

    [ThreadStatic]
    private static double[]? planes;

    public static bool IsSupported => Avx512F.IsSupported;

    public static void Multiply(MatrixView a, MatrixView b, MatrixView c, ProductForm form)
    {
        if (!form.UpperOnly && Cost(c.Transposed) < Cost(c))
            (a, b, c) = (b.Transposed, a.Transposed, c.Transposed);
        planes ??= GC.AllocateUninitializedArray<double>(2 * BlockDepth * BlockColumns + 8, pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(planes));
        Blocks(a, b, c, form, (double*)((address + 63) & ~(nuint)63));

        // Padding is wasted work, and results that do not lie side by side are stored one by one.
        double Cost(MatrixView result) => (double)((result.Rows.Count + 3) & ~3) * ((result.Columns.Count + 15) & ~15)
            * (a.Columns.Count + (result.Columns.Contiguous >= 4 ? 0 : 16));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blocks(MatrixView a, MatrixView b, MatrixView c, ProductForm form, double* packedB)
    {
        long* offsets = stackalloc long[2 * BlockColumns + 2 * BlockDepth + 2 * TileRows];
        long* bColumns = offsets, cColumns = bColumns + BlockColumns, aDepth = cColumns + BlockColumns, bDepth = aDepth
            + BlockDepth;
        long* aRows = bDepth + BlockDepth, cRows = aRows + TileRows;
        double* weights = stackalloc double[BlockDepth];
        Vector128<double>* packedA = stackalloc Vector128<double>[TileRows * BlockDepth];
        Lanes* tile = stackalloc Lanes[4 * TileRows];
        Vector128<double> aScale = Vector128.Create(form.Scale, a.Conjugated != c.Conjugated ? -form.Scale : form.Scale);
        for (long left = 0; left < c.Columns.Count; left += BlockColumns)
        {
            int width = (int)Math.Min(BlockColumns, c.Columns.Count - left);
            b.Columns.Fill(left, new Span<long>(bColumns, width));
            c.Columns.Fill(left, new Span<long>(cColumns, width));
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
                    a.Rows.Fill(top, new Span<long>(aRows, height));
                    c.Rows.Fill(top, new Span<long>(cRows, height));
                    Complex* a0 = a.Data + aRows[0], a1 = a.Data + aRows[Math.Min(1, height - 1)];
                    Complex* a2 = a.Data + aRows[Math.Min(2, height - 1)], a3 = a.Data + aRows[height - 1];
                    for (int p = 0; p < depth; p++)
                    {
                        Vector128<double> factor = aScale * weights[p];
                        long at = aDepth[p];
                        packedA[TileRows * p] = Vector128.Load((double*)(a0 + at)) * factor;
                        packedA[TileRows * p + 1] = Vector128.Load((double*)(a1 + at)) * factor;
                        packedA[TileRows * p + 2] = Vector128.Load((double*)(a2 + at)) * factor;
                        packedA[TileRows * p + 3] = Vector128.Load((double*)(a3 + at)) * factor;
                    }

                    int first = form.UpperOnly ? (int)Math.Max(0, top + diagonal) / TileColumns * TileColumns : 0;
                    for (int j = first; j < width; j += TileColumns)
                    {
                        Tile((double*)packedA, packedB + 2 * j * depth, depth, tile);
                        Store(tile, c.Data, cRows, height, cColumns + j, Math.Min(TileColumns, width - j), form.Accumulate
                            || front > 0);
                    }
                }
            }
        }
    }

    /// <summary>
    /// For each tile of columns and each value of the summed index: 8 real parts, 8 imaginary, 8 real, 8 imaginary.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackB(Complex* data, long* rows, int depth, long* columns, int width, bool conjugate, double* packed)
    {
        Lanes sign = Vector512.Create(conjugate ? -1.0 : 1.0);
        long* own = stackalloc long[8];
        for (int j = 0; j < ((width + 15) & ~15); j += 8)
        {
            double* target = packed + 2 * (j & ~15) * depth + 2 * (j & 8);
            bool adjacent = j + 8 <= width && Planes.AreAdjacent(columns + j) && Planes.AreAdjacent(columns + j + 4);
            for (int lane = 0; lane < 8; lane++)
                own[lane] = columns[Math.Min(j + lane, width - 1)];
            for (int p = 0; p < depth; p++, target += 2 * TileColumns)
            {
                Planes.Load(data + rows[p], own, adjacent, out Lanes real, out Lanes imaginary);
                real.Store(target);
                (imaginary * sign).Store(target + 8);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile(double* a, double* b, int depth, Lanes* tile)
    {
        Lanes r00 = default, i00 = default, r01 = default, i01 = default, r10 = default, i10 = default, r11 = default, i11 =
            default;
        Lanes r20 = default, i20 = default, r21 = default, i21 = default, r30 = default, i30 = default, r31 = default, i31 =
            default;
        for (; depth > 0; depth--, a += 2 * TileRows, b += 2 * TileColumns)
        {
            Lanes br0 = Vector512.Load(b), bi0 = Vector512.Load(b + 8), br1 = Vector512.Load(b + 16), bi1 = Vector512.Load(
                b + 24);
            Lanes x = Vector512.Create(a[0]), y = Vector512.Create(a[1]);
            r00 = Avx512F.FusedMultiplyAddNegated(y, bi0, Avx512F.FusedMultiplyAdd(x, br0, r00));
            i00 = Avx512F.FusedMultiplyAdd(y, br0, Avx512F.FusedMultiplyAdd(x, bi0, i00));
            r01 = Avx512F.FusedMultiplyAddNegated(y, bi1, Avx512F.FusedMultiplyAdd(x, br1, r01));
            i01 = Avx512F.FusedMultiplyAdd(y, br1, Avx512F.FusedMultiplyAdd(x, bi1, i01));
            (x, y) = (Vector512.Create(a[2]), Vector512.Create(a[3]));
            r10 = Avx512F.FusedMultiplyAddNegated(y, bi0, Avx512F.FusedMultiplyAdd(x, br0, r10));
            i10 = Avx512F.FusedMultiplyAdd(y, br0, Avx512F.FusedMultiplyAdd(x, bi0, i10));
            r11 = Avx512F.FusedMultiplyAddNegated(y, bi1, Avx512F.FusedMultiplyAdd(x, br1, r11));
            i11 = Avx512F.FusedMultiplyAdd(y, br1, Avx512F.FusedMultiplyAdd(x, bi1, i11));
            (x, y) = (Vector512.Create(a[4]), Vector512.Create(a[5]));
            r20 = Avx512F.FusedMultiplyAddNegated(y, bi0, Avx512F.FusedMultiplyAdd(x, br0, r20));
            i20 = Avx512F.FusedMultiplyAdd(y, br0, Avx512F.FusedMultiplyAdd(x, bi0, i20));
            r21 = Avx512F.FusedMultiplyAddNegated(y, bi1, Avx512F.FusedMultiplyAdd(x, br1, r21));
            i21 = Avx512F.FusedMultiplyAdd(y, br1, Avx512F.FusedMultiplyAdd(x, bi1, i21));
            (x, y) = (Vector512.Create(a[6]), Vector512.Create(a[7]));
            r30 = Avx512F.FusedMultiplyAddNegated(y, bi0, Avx512F.FusedMultiplyAdd(x, br0, r30));
            i30 = Avx512F.FusedMultiplyAdd(y, br0, Avx512F.FusedMultiplyAdd(x, bi0, i30));
            r31 = Avx512F.FusedMultiplyAddNegated(y, bi1, Avx512F.FusedMultiplyAdd(x, br1, r31));
            i31 = Avx512F.FusedMultiplyAdd(y, br1, Avx512F.FusedMultiplyAdd(x, bi1, i31));
        }

        Planes.Interleave(r00, i00, out tile[0], out tile[1]);
        Planes.Interleave(r01, i01, out tile[2], out tile[3]);
        Planes.Interleave(r10, i10, out tile[4], out tile[5]);
        Planes.Interleave(r11, i11, out tile[6], out tile[7]);
        Planes.Interleave(r20, i20, out tile[8], out tile[9]);
        Planes.Interleave(r21, i21, out tile[10], out tile[11]);
        Planes.Interleave(r30, i30, out tile[12], out tile[13]);
        Planes.Interleave(r31, i31, out tile[14], out tile[15]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Lanes* tile, Complex* data, long* rows, int height, long* columns, int width, bool accumulate)
    {
        for (int j = 0; j < width; j += 4)
        {
            if (j + 4 <= width && Planes.AreAdjacent(columns + j))
            {
                for (int i = 0; i < height; i++)
                {
                    double* target = (double*)(data + rows[i] + columns[j]);
                    (accumulate ? tile[4 * i + (j >> 2)] + Vector512.Load(target) : tile[4 * i + (j >> 2)]).Store(target);
                }

                continue;
            }

            for (int column = j; column < Math.Min(j + 4, width); column++)
            {
                for (int i = 0; i < height; i++)
                {
                    double* target = (double*)(data + rows[i] + columns[column]);
                    Vector128<double> entry = ((Vector128<double>*)tile)[TileColumns * i + column];
                    (accumulate ? entry + Vector128.Load(target) : entry).Store(target);
                }
            }
        }
    }
}
