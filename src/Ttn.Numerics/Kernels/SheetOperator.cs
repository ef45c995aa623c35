using System.Runtime.CompilerServices;
using Ttn.Numerics.Simd;

namespace Ttn.Numerics.Kernels;

/// <summary>
/// An operator in the terms of a <see cref="GatePass{TVector}"/> sheet: row r is vector 2r of real and 2r + 1 of imaginary parts.
/// </summary>
internal sealed unsafe class SheetOperator<TVector>
    where TVector : unmanaged, ISimd<TVector>
{
    private readonly Complex[] matrix;
    private readonly bool diagonal = true;

    /// <summary>For each value of the matrix index, the distance in vectors from the row where all targets are 0.</summary>
    private readonly int[] distances;

    /// <summary>The bits of the row that are targets or controls, and what the controls among them must be.</summary>
    private readonly long fixedRows, wantedRows;

    /// <summary>The controls outside the sheet's rows, which switch whole lanes on or off.</summary>
    private readonly long laneMask, laneValue;

    public SheetOperator(BitOperator source, long active)
    {
        matrix = source.Matrix;
        int[] targets = source.Targets;
        int side = 1 << targets.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Length, side * side);
        distances = new int[side];
        for (int i = 0, filled = 1; i < targets.Length; i++, filled *= 2)
        {
            int distance = 2 * (int)Bits.Extract(1L << targets[^(i + 1)], active);
            for (int value = 0; value < filled; value++)
                distances[filled + value] = distances[value] + distance;
        }

        for (int i = 0; i < matrix.Length && diagonal; i++)
            diagonal = matrix[i] == Complex.Zero || i % (side + 1) == 0;
        fixedRows = (long)(distances[^1] / 2) | Bits.Extract(source.ControlMask, active);
        wantedRows = Bits.Extract(source.ControlValue, active);
        (laneMask, laneValue) = (source.ControlMask & ~active, source.ControlValue & ~active);
    }

    /// <summary>Applies the operator; <paramref name="indices"/> has each lane's index on the tensor's first axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(TVector* sheet, int height, TVector* indices, TVector* spare)
    {
        TVector on = TVector.SameBits(
            *indices & TVector.Broadcast(BitConverter.Int64BitsToDouble(laneMask)),
            TVector.Broadcast(BitConverter.Int64BitsToDouble(laneValue)));
        if (TVector.ZeroLanes(on) == (1 << TVector.Lanes) - 1)
            return;
        long rows = (height - 1) & ~fixedRows;
        sheet += 2 * wantedRows;
        fixed (Complex* entries = matrix)
        {
            if (diagonal)
                Diagonal(sheet, rows, (double*)entries, on);
            else if (distances.Length == 2)
                OneTarget(sheet, rows, (double*)entries, on);
            else if (distances.Length == 4 && laneMask == 0)
                TwoTargets(sheet, rows, (double*)entries);
            else
                AnyTargets(sheet, rows, (double*)entries, on, spare);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(TVector* at, TVector on, TVector real, TVector imaginary)
    {
        at[0] = TVector.Select(on, real, at[0]);
        at[1] = TVector.Select(on, imaginary, at[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Diagonal(TVector* sheet, long rows, double* m, TVector on)
    {
        for (int value = 0; value < distances.Length; value++, m += 2 * (distances.Length + 1))
        {
            if (m[0] == 1 && m[1] == 0)
                continue;
            TVector x = TVector.Select(on, TVector.Broadcast(m[0]), TVector.Broadcast(1)), y = on & TVector.Broadcast(m[1]);
            TVector* first = sheet + distances[value];
            long row = 0;
            do
            {
                TVector* at = first + 2 * row;
                TVector real = at[0], imaginary = at[1];
                at[0] = TVector.SubtractProduct(x * real, y, imaginary);
                at[1] = TVector.AddProduct(x * imaginary, y, real);
            }
            while ((row = Bits.Next(row, rows)) != 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void OneTarget(TVector* sheet, long rows, double* m, TVector on)
    {
        long row = 0, distance = distances[1];
        do
        {
            TVector* p0 = sheet + 2 * row, p1 = p0 + distance;
            TVector r0 = p0[0], i0 = p0[1], r1 = p1[0], i1 = p1[1], a = default, b = default, c = default, d = default;
            Planes<TVector>.AddProduct(ref a, ref b, m, 0, r0, i0);
            Planes<TVector>.AddProduct(ref c, ref d, m, 2, r0, i0);
            Planes<TVector>.AddProduct(ref a, ref b, m, 1, r1, i1);
            Planes<TVector>.AddProduct(ref c, ref d, m, 3, r1, i1);
            Put(p0, on, a, b);
            Put(p1, on, c, d);
        }
        while ((row = Bits.Next(row, rows)) != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void TwoTargets(TVector* sheet, long rows, double* m)
    {
        long row = 0, low = distances[1], high = distances[2];
        do
        {
            // The matrix is taken column by column, so that eight sums are under way and none waits for its last term.
            TVector* p0 = sheet + 2 * row, p1 = p0 + low, p2 = p0 + high, p3 = p2 + low;
            TVector real = p0[0], imaginary = p0[1];
            Planes<TVector>.Product(out TVector r0, out TVector i0, m, 0, real, imaginary);
            Planes<TVector>.Product(out TVector r1, out TVector i1, m, 4, real, imaginary);
            Planes<TVector>.Product(out TVector r2, out TVector i2, m, 8, real, imaginary);
            Planes<TVector>.Product(out TVector r3, out TVector i3, m, 12, real, imaginary);
            AddColumn(ref r0, ref i0, ref r1, ref i1, ref r2, ref i2, ref r3, ref i3, m, 1, p1);
            AddColumn(ref r0, ref i0, ref r1, ref i1, ref r2, ref i2, ref r3, ref i3, m, 2, p2);
            AddColumn(ref r0, ref i0, ref r1, ref i1, ref r2, ref i2, ref r3, ref i3, m, 3, p3);
            Store(p0, r0, i0);
            Store(p1, r1, i1);
            Store(p2, r2, i2);
            Store(p3, r3, i3);
        }
        while ((row = Bits.Next(row, rows)) != 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void AddColumn(
            ref TVector r0, ref TVector i0, ref TVector r1, ref TVector i1, ref TVector r2, ref TVector i2, ref TVector r3,
            ref TVector i3, double* m, int column, TVector* entries)
        {
            TVector real = entries[0], imaginary = entries[1];
            Planes<TVector>.AddProduct(ref r0, ref i0, m, column, real, imaginary);
            Planes<TVector>.AddProduct(ref r1, ref i1, m, column + 4, real, imaginary);
            Planes<TVector>.AddProduct(ref r2, ref i2, m, column + 8, real, imaginary);
            Planes<TVector>.AddProduct(ref r3, ref i3, m, column + 12, real, imaginary);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(TVector* at, TVector real, TVector imaginary)
        {
            at[0] = real;
            at[1] = imaginary;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AnyTargets(TVector* sheet, long rows, double* m, TVector on, TVector* old)
    {
        int side = distances.Length;
        long row = 0;
        do
        {
            TVector* first = sheet + 2 * row;
            for (int j = 0; j < side; j++)
                (old[2 * j], old[2 * j + 1]) = (first[distances[j]], first[distances[j] + 1]);
            for (int i = 0; i < side; i++)
            {
                TVector real = default, imaginary = default;
                for (int j = 0; j < side; j++)
                    Planes<TVector>.AddProduct(ref real, ref imaginary, m, (long)i * side + j, old[2 * j], old[2 * j + 1]);
                Put(first + distances[i], on, real, imaginary);
            }
        }
        while ((row = Bits.Next(row, rows)) != 0);
    }
}
