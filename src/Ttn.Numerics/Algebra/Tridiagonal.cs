using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Ttn.Numerics.Algebra;

/// <summary>
/// A Hermitian matrix as Q T Q†, with T real and tridiagonal, and Q = H₀ H₁ … a product of reflections H = 1 − τ v v†. It takes
/// the place of LAPACK's zhetrd and zunmtr, which are most of an eigenproblem's time: one pass over the matrix both applies a
/// reflection and prepares the next, and only the eigenvectors that are kept are turned back.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class Tridiagonal : IDisposable
{
    private const int ReflectionsAtOnce = 32;

    private readonly int n;

    /// <summary>Doubles in a row of either plane: n rounded up to whole vectors.</summary>
    private readonly int width;

    /// <summary>Row k is the vector of reflection k, zero up to and including entry k.</summary>
    private readonly Tensor reflections;
    private readonly Complex[] taus;

    /// <summary>Reduces a matrix of which only the upper triangle is read.</summary>
    public Tridiagonal(Tensor hermitian)
    {
        n = checked((int)hermitian.Shape[0]);
        width = (n + 7) & ~7;
        (Diagonal, OffDiagonal, taus) = (new double[n], new double[n], new Complex[n]);
        reflections = Tensor.Zeros([n, n]);

        // Each row is its real parts, then its imaginary parts. Five more rows hold the vectors.
        using var planes = Tensor.Zeros([n + 5, width]);
        Reduce(hermitian.Data, (double*)planes.Data);
    }

    public double[] Diagonal { get; }

    public double[] OffDiagonal { get; }

    /// <summary>Multiplies rows by Q†, which turns eigenvectors of T into conjugated eigenvectors of the matrix.</summary>
    public void Restore(Tensor rows)
    {
        for (int first = (n - 2) / ReflectionsAtOnce * ReflectionsAtOnce; first >= 0 && n > 1; first -= ReflectionsAtOnce)
        {
            // These reflections together are 1 − V F V†, with F upper triangular.
            int count = Math.Min(ReflectionsAtOnce, n - 1 - first);
            MatrixView v = reflections.Matrix.RowRange(first, count).ColumnRange(first + 1, n - first - 1).Transposed;
            MatrixView part = rows.Matrix.ColumnRange(first + 1, n - first - 1);
            using Tensor factor = Products.Gram(v.Adjoint);
            ToFactor(factor.Data, count, taus.AsSpan(first));
            using Tensor projected = Products.Multiply(part, v);
            using Tensor scaled = Products.Multiply(projected.Matrix, factor.Matrix.Adjoint);
            Products.Multiply(scaled.Matrix, v.Adjoint, part, new ProductForm(-1, Accumulate: true));
        }
    }

    public void Dispose() => reflections.Dispose();

    /// <summary>Turns the upper triangle of V†V into F, column by column: F[.., j] = −τ_j F · (V†V)[.., j].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToFactor(Complex* f, int count, ReadOnlySpan<Complex> taus)
    {
        for (int j = 0; j < count; j++)
        {
            for (int i = 0; i < j; i++)
            {
                Complex sum = 0;
                for (int k = i; k < j; k++)
                    sum += f[i * count + k] * f[k * count + j];
                (f[i * count + j], f[j * count + i]) = (-taus[j] * sum, 0);
            }

            f[j * count + j] = taus[j];
        }
    }

    /// <summary>
    /// Subtracts v w† + w v† from a row, from the vector that holds its diagonal, and adds the row's share of (matrix · next) to
    /// the product: along the row for its own entry, and as the mirrored column for the later ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sweep(double* row, int i, int width, double* v, double* w, double* next, double* product)
    {
        Lanes vr = Vector512.Create(v[i]), vi = Vector512.Create(v[width + i]);
        Lanes wr = Vector512.Create(w[i]), wi = Vector512.Create(w[width + i]);
        Lanes xr = Vector512.Create(next[i]), xi = Vector512.Create(next[width + i]);
        Lanes sumReal = default, sumImaginary = default, otherReal = default, otherImaginary = default;
        Lanes beyond = Vector512.GreaterThan(Vector512<long>.Indices, Vector512.Create((long)(i & 7))).AsDouble();
        for (int j = i & ~7; j < width; j += 8, beyond = Lanes.AllBitsSet)
        {
            Lanes pr = Vector512.Load(w + j), pi = Vector512.Load(w + width + j);
            Lanes qr = Vector512.Load(v + j), qi = Vector512.Load(v + width + j);
            Lanes real = Vector512.Load(row + j) - Vector512.MultiplyAddEstimate(
                vr, pr, Vector512.MultiplyAddEstimate(vi, pi, Vector512.MultiplyAddEstimate(wr, qr, wi * qi)));
            Lanes imaginary = Vector512.MultiplyAddEstimate(
                vr, pi, Vector512.MultiplyAddEstimate(wr, qi, Vector512.Load(row + width + j)))
                    - Vector512.MultiplyAddEstimate(vi, pr, wi * qr);
            real.Store(row + j);
            imaginary.Store(row + width + j);
            (real, imaginary) = (real & beyond, imaginary & beyond);
            Lanes yr = Vector512.Load(next + j), yi = Vector512.Load(next + width + j);
            sumReal = Vector512.MultiplyAddEstimate(real, yr, sumReal);
            otherReal = Vector512.MultiplyAddEstimate(imaginary, yi, otherReal);
            sumImaginary = Vector512.MultiplyAddEstimate(real, yi, sumImaginary);
            otherImaginary = Vector512.MultiplyAddEstimate(imaginary, yr, otherImaginary);
            Vector512.MultiplyAddEstimate(real, xr, Vector512.MultiplyAddEstimate(imaginary, xi, Vector512.Load(product + j)))
                .Store(product + j);
            (Vector512.MultiplyAddEstimate(real, xi, Vector512.Load(product + width + j)) - imaginary * xr)
                .Store(product + width + j);
        }

        // The sums go to a row of their own: a scalar store into the product would stall the next row's vector load.
        product[2 * width + i] = Vector512.Sum(sumReal - otherReal) + row[i] * next[i];
        product[3 * width + i] = Vector512.Sum(sumImaginary + otherImaginary) + row[i] * next[width + i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(Complex* source, double* matrix)
    {
        long stride = 2 * width;
        for (long i = 0; i < n; i++)
        {
            for (long j = i; j < n; j++)
                (matrix[i * stride + j], matrix[i * stride + width + j]) = (source[i * n + j].Real, source[i * n + j].Imaginary);
        }

        // The reflection (v, w) of the step before is still owed to the rows from k on.
        double* v = matrix + n * stride, w = v + stride, next = w + stride, product = next + stride;
        for (int k = 0; k < n; k++)
        {
            double* row = matrix + k * stride;
            Sweep(row, k, width, v, w, next, product);
            Diagonal[k] = row[k];
            if (k == n - 1)
                break;
            Complex tau = taus[k] = Reflect(row, k, next);
            new Span<double>(product, 4 * width).Clear();
            for (int i = k + 1; i < n; i++)
                Sweep(matrix + i * stride, i, width, v, w, next, product);

            // w = p − ½ τ (p† v) v, where p = τ · matrix · v.
            Complex overlap = 0;
            for (int i = k + 1; i < n; i++)
            {
                Complex p = tau * new Complex(product[i] + product[2 * width + i], product[width + i] + product[3 * width + i]);
                overlap += Complex.Conjugate(p) * new Complex(next[i], next[width + i]);
                (w[i], w[width + i]) = (p.Real, p.Imaginary);
            }

            Complex shift = -0.5 * tau * overlap;
            v[k] = v[width + k] = w[k] = w[width + k] = 0;
            for (int i = k + 1; i < n; i++)
            {
                (v[i], v[width + i]) = (next[i], next[width + i]);
                Complex change = shift * new Complex(v[i], v[width + i]);
                (w[i], w[width + i]) = (w[i] + change.Real, w[width + i] + change.Imaginary);
            }
        }
    }

    /// <summary>
    /// Finds the reflection that turns column k, under the diagonal, into a real multiple of its first unit vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Reflect(double* row, int k, double* vector)
    {
        // A column this small would have no digits left in its squares, and is nothing beside weights that add up to about 1.
        const double Tiny = 1e-290;
        var alpha = new Complex(row[k + 1], -row[width + k + 1]);
        double weight = 0;
        for (int j = k + 1; j < n; j++)
            weight += row[j] * row[j] + row[width + j] * row[width + j];
        double beta = OffDiagonal[k] = weight < Tiny ? 0 : -Math.CopySign(Math.Sqrt(weight), alpha.Real);
        Complex scale = beta == 0 ? 0 : Complex.Conjugate(alpha - beta) / Vectors.Weight(alpha - beta);
        Complex* kept = reflections.Data + (long)k * n;
        vector[k] = vector[width + k] = 0;
        for (int j = k + 1; j < n; j++)
        {
            kept[j] = j == k + 1 ? 1 : scale * new Complex(row[j], -row[width + j]);
            (vector[j], vector[width + j]) = (kept[j].Real, kept[j].Imaginary);
        }

        return beta == 0 ? 0 : (beta - alpha) / beta;
    }
}
