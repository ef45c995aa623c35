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
            Planes<TVector>.AddProduct(ref a, ref b, m, r0, i0);
            Planes<TVector>.AddProduct(ref c, ref d, m + 4, r0, i0);
            Planes<TVector>.AddProduct(ref a, ref b, m + 2, r1, i1);
            Planes<TVector>.AddProduct(ref c, ref d, m + 6, r1, i1);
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
            TVector* p0 = sheet + 2 * row, p1 = p0 + low, p2 = p0 + high, p3 = p2 + low;
            TVector r0 = p0[0], i0 = p0[1], r1 = p1[0], i1 = p1[1], r2 = p2[0], i2 = p2[1], r3 = p3[0], i3 = p3[1];
            Row(p0, m, r0, i0, r1, i1, r2, i2, r3, i3);
            Row(p1, m + 8, r0, i0, r1, i1, r2, i2, r3, i3);
            Row(p2, m + 16, r0, i0, r1, i1, r2, i2, r3, i3);
            Row(p3, m + 24, r0, i0, r1, i1, r2, i2, r3, i3);
        }
        while ((row = Bits.Next(row, rows)) != 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Row(
            TVector* at, double* m, TVector r0, TVector i0, TVector r1, TVector i1, TVector r2, TVector i2, TVector r3, TVector i3)
        {
            TVector real = default, imaginary = default;
            Planes<TVector>.AddProduct(ref real, ref imaginary, m, r0, i0);
            Planes<TVector>.AddProduct(ref real, ref imaginary, m + 2, r1, i1);
            Planes<TVector>.AddProduct(ref real, ref imaginary, m + 4, r2, i2);
            Planes<TVector>.AddProduct(ref real, ref imaginary, m + 6, r3, i3);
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
                    Planes<TVector>.AddProduct(ref real, ref imaginary, m + 2 * ((long)i * side + j), old[2 * j], old[2 * j + 1]);
                Put(first + distances[i], on, real, imaginary);
            }
        }
        while ((row = Bits.Next(row, rows)) != 0);
    }
}
