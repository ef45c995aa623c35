using System.Runtime.CompilerServices;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Simd;
using Ttn.Numerics.Tensors;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// A unitary Q = H₀ H₁ …, a product of Householder reflections H = 1 − τ v v†, of which the first columns are an isometry.
/// Applying the reflections costs less than forming Q.
/// </summary>
internal sealed unsafe class Reflections(int count, int height) : Isometry
{
    /// <summary>A column with less weight has no digits left in its squares, and is nothing beside a state of norm 1.</summary>
    private const double Tiny = 1e-290;

    /// <summary>Multiply-adds in the smallest piece worth handing to another thread.</summary>
    private const double PieceWork = 1 << 20;

    /// <summary>Row k is the vector of reflection k: zero before entry k, and 1 there.</summary>
    private readonly Tensor vectors = Tensor.Rent([count, height]);
    private readonly Complex[] taus = new Complex[count];

    /// <summary>The QR decomposition of a matrix with at least as many rows as columns, whatever its rank.</summary>
    public static Reflections Factor(MatrixView matrix, MatrixView r)
    {
        var q = new Reflections(checked((int)matrix.Columns.Count), checked((int)matrix.Rows.Count));
        using var upper = Tensor.Zeros([matrix.Columns.Count, matrix.Columns.Count]);
        if (VectorWidth.Current == 512)
            q.Factor<Simd512>(matrix, upper.Data);
        else if (VectorWidth.Current == 256)
            q.Factor<Simd256>(matrix, upper.Data);
        else
            q.Factor<Simd128>(matrix, upper.Data);
        upper.Matrix.CopyTo(r);
        return q;
    }

    /// <summary>Where the caller of <see cref="Reflect"/> writes a column from entry k on, and then finds vector k.</summary>
    public Complex* Vector(int k) => vectors.Data + (long)k * height;

    public Complex Tau(int k) => taus[k];

    /// <summary>
    /// Makes the reflection whose adjoint turns that column into β times unit vector k, and returns the real β.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reflect(int k)
    {
        new Span<Complex>(Vector(k), k).Clear();
        var column = new Span<Complex>(Vector(k) + k, height - k);
        (Complex alpha, double weight) = (column[0], Vectors.Weight(column));
        double beta = weight < Tiny ? 0 : -Math.CopySign(Math.Sqrt(weight), alpha.Real);
        Vectors.Scale(column, beta == 0 ? 0 : Complex.Conjugate(alpha - beta) / Vectors.Weight(alpha - beta));
        (column[0], taus[k]) = (1, beta == 0 ? 0 : (beta - alpha) / beta);
        return beta;
    }

    public override Tensor Times(MatrixView matrix)
    {
        var result = Tensor.Rent([height, matrix.Columns.Count]);
        Effort.Count(2 * Effort.Orthonormalization * height * count * matrix.Columns.Count);
        Multiply(matrix, result.Matrix);
        return result;
    }

    /// <summary>target = Q · source, where missing rows of the source are zero. The two may be the same.</summary>
    public void Multiply(MatrixView source, MatrixView target)
    {
        long columns = source.Columns.Count, width = 8 * (long)Math.Ceiling(PieceWork / (8.0 * height * count));
        Workspace.ForEach((int)((columns + width - 1) / width), piece =>
        {
            (long first, long end) = (piece * width, Math.Min(columns, (piece + 1) * width));
            if (VectorWidth.Current == 512)
                Multiply<Simd512>(source, target, first, end);
            else if (VectorWidth.Current == 256)
                Multiply<Simd256>(source, target, first, end);
            else
                Multiply<Simd128>(source, target, first, end);
        });
    }

    public override void Dispose() => vectors.Dispose();

    private void Multiply<TVector>(in MatrixView source, in MatrixView target, long first, long end)
        where TVector : unmanaged, ISimd<TVector>
    {
        // Behind the strip are the offsets of both matrices' rows.
        using var room = Tensor.Rent([height, TVector.Lanes + 1]);
        var strip = (TVector*)room.Data;
        long* sourceRows = (long*)(strip + 2L * height), targetRows = sourceRows + height;
        int given = (int)source.Rows.Count;
        source.Rows.Fill(0, new Span<long>(sourceRows, given));
        target.Rows.Fill(0, new Span<long>(targetRows, height));
        for (long column = first; column < end; column += TVector.Lanes)
        {
            ReflectionKernel<TVector>.Load(source, sourceRows, column, strip);
            new Span<Complex>(strip + 2L * given, (height - given) * TVector.Lanes).Clear();
            ReflectionKernel<TVector>.Apply(strip, height, vectors.Data, taus, count - 1, 0, adjoint: false);
            ReflectionKernel<TVector>.Store(target, targetRows, column, strip);
        }
    }

    /// <summary>
    /// The columns go in panels of a few strips. All strips of a panel take the earlier panels' reflections, on any threads. Then
    /// one after another takes those of its own panel, and gives one for each of its columns.
    /// </summary>
    private void Factor<TVector>(MatrixView matrix, Complex* upper)
        where TVector : unmanaged, ISimd<TVector>
    {
        int lanes = TVector.Lanes;
        int panel = (double)height * count * count < 4 * PieceWork ? lanes : 16 * Math.Clamp(count / 128, 1, 4);
        using var room = Tensor.Rent([height, panel + 1]);
        long* rows = (long*)(room.Data + (long)height * panel);
        matrix.Rows.Fill(0, new Span<long>(rows, height));
        TVector* StripOf(int column) => (TVector*)(room.Data + (long)height * (column % panel));
        for (int start = 0; start < count; start += panel)
        {
            int end = Math.Min(count, start + panel);
            Workspace.ForEach((end - start + lanes - 1) / lanes, strip =>
            {
                int first = start + strip * lanes;
                ReflectionKernel<TVector>.Load(matrix, rows, first, StripOf(first));
                if (start > 0)
                    ReflectionKernel<TVector>.Apply(StripOf(first), height, vectors.Data, taus, 0, start - 1, adjoint: true);
            });
            for (int first = start; first < end; first += lanes)
            {
                if (first > start)
                    ReflectionKernel<TVector>.Apply(StripOf(first), height, vectors.Data, taus, start, first - 1, adjoint: true);
                FactorStrip(StripOf(first), first, upper);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorStrip<TVector>(TVector* strip, int first, Complex* upper)
        where TVector : unmanaged, ISimd<TVector>
    {
        for (int k = first, end = Math.Min(count, first + TVector.Lanes); k < end; k++)
        {
            double* entry = (double*)strip + Planes<TVector>.LaneOf(k - first);
            Complex* vector = Vector(k);
            for (long i = 0; i < k; i++, entry += 2 * TVector.Lanes)
                upper[i * count + k] = new Complex(entry[0], entry[TVector.Lanes]);
            for (long i = k; i < height; i++, entry += 2 * TVector.Lanes)
                vector[i] = new Complex(entry[0], entry[TVector.Lanes]);
            upper[(long)k * count + k] = Reflect(k);
            if (k + 1 < end)
                ReflectionKernel<TVector>.Apply(strip, height, vectors.Data, taus, k, k, adjoint: true);
        }
    }
}
