using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Benchmarks;

/// <summary>A kernel on fixed inputs, and its count of complex multiply-adds by the textbook method.</summary>
internal sealed record Kernel(string Name, double MultiplyAdds, Action Run)
{
    private const int Side = 512, Bond = 128, StateBits = 20, Gates = 16;

    /// <summary>The first is the yardstick: OpenBLAS's product, or else ours. The inputs live as long as the process.</summary>
    public static Kernel[] All { get; } = Make();

    private static Kernel[] Make()
    {
        var random = new Random(1);
        Tensor Filled(params long[] shape) => Tensor.Of(shape,
            [.. Enumerable.Range(0, (int)Tensor.Product(shape)).Select(_ =>
                new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))]);

        Tensor a = Filled(Side, Side), b = Filled(Side, Side), c = Filled(Side, Side), small = Filled(Bond, Bond);
        Tensor node = Filled(16, Bond, Bond), tall = Filled(1, 16 * Bond, Bond), wide = Filled(2 * Bond, Side);
        Tensor hermitian = Products.Gram(wide.Matrix), state = Filled(1 << StateBits), upper = Filled(Bond, Bond);
        // The Fourier matrix of side 4 is dense and unitary, so repeating it keeps the entries in range.
        Complex[] fourier = [.. Enumerable.Range(0, 16).Select(i =>
            Complex.FromPolarCoordinates(0.5, i / 4 * (i % 4) * Math.PI / 2))];
        BitOperator[] gates = [.. Enumerable.Range(0, Gates).Select(i => new BitOperator([i, i + StateBits - Gates], fourier))];
        double cube = Math.Pow(Side, 3), gram = 2.0 * Bond * Bond * Side;
        // Reduction to tridiagonal form, 2/3 n³, and the back-transformation of half the vectors, 1/2 n³.
        double eigen = 7.0 / 6 * Math.Pow(2 * Bond, 3);
        double reduction = 2.0 / 3 * Math.Pow(2 * Bond, 3);
        double[] weights = [.. Enumerable.Range(1, Bond).Select(i => 1.0 / i)];
        Kernel[] theirs = OpenBlasLibrary.Find() is not { } found || new LibraryKernels(found) is not { } library ? [] :
        [
            new("OpenBLAS's zgemm, 512 x 512", cube, () => library.Multiply(a, b, c)),
            new("OpenBLAS's zherk, 256 x 512", gram, () => library.Gram(wide.Matrix, weights)),
            new("OpenBLAS's zhetrd, 256", reduction, () => library.Reduce(hermitian)),
        ];
        return
        [
            .. theirs,
            new("Products.Multiply, 512 x 512", cube, () => Products.Multiply(a.Matrix, b.Matrix, c.Matrix, ProductForm.Plain)),
            new("Products.Gram, 256 x 512", gram, () => Products.Gram(wide.Matrix, weights).Dispose()),
            new("Products.OnAxis, 16 x 128 x 128", node.Length * Bond, () => Products.OnAxis(small.Matrix, node, 1).Dispose()),
            // Only R is formed, and Q stays implicit: half of Householder's count is the least that takes.
            new("Orthonormalization.Of, 2048 x 128", tall.Length * Bond / 2, () =>
            {
                (Isometry q, Tensor r) = Orthonormalization.Of(tall.Clone());
                q.Dispose();
                r.Dispose();
            }),
            new("Reflections.Factor, 2048 x 128", tall.Length * Bond, () =>
                Reflections.Factor(tall.Matrix, upper.Matrix).Dispose()),
            new("Tridiagonal, 256", reduction, () => new Tridiagonal(hermitian).Dispose()),
            new("DominantBasis.Of, 128 of 256 x 512", gram + eigen,
                () => DominantBasis.Of(wide.Matrix, [1], new Truncation(Bond, 1e-16)).Rows.Dispose()),
            new("Back end's Eigen, 128 of 256", eigen, () =>
            {
                using Tensor copy = hermitian.Clone();
                LinearAlgebra.Default.Eigen(copy, _ => Bond).Dispose();
            }),
            new("GateKernel.Apply, 16 gates on 20 qubits", 4.0 * Gates * state.Length, () => GateKernel.Apply(state, gates)),
        ];
    }
}
