using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

/// <summary>
/// The kernels that make one pass over a tensor, at each width, on lengths that do and do not fill whole vectors.
/// </summary>
public sealed class VectorKernelTests
{
    /// <summary>The bits of the first axis, and the two other axes. The last shape is cut into several pieces.</summary>
    private static (int Bits, int Middle, int Last)[] Shapes =>
        [(0, 1, 5), (1, 1, 1), (4, 1, 1), (8, 1, 1), (3, 3, 2), (2, 5, 7), (3, 2, 8), (9, 23, 6)];

    [Theory]
    [AtEachWidth]
    public void Norms_sums_and_multiples_match_the_definition(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(1);
        var factor = new Complex(0.3, -1.7);
        for (int length = 1; length < 40; length++)
        {
            Complex[] x = Entries(random, length), y = Entries(random, length), sum = [.. y], scaled = [.. x];

            Vectors.AddMultiple(sum, factor, x);
            Vectors.Scale(scaled, factor);

            Assert.Equal(x.Sum(entry => entry.Magnitude * entry.Magnitude), Vectors.Weight(x), 1e-13);
            AssertClose(y.Zip(x, (a, b) => a + factor * b), sum);
            AssertClose(x.Select(entry => factor * entry), scaled);
        }
    }

    [Theory]
    [AtEachWidth]
    public void A_pauli_string_is_applied_and_measured_as_its_definition_says(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(2);
        (Complex still, Complex turned) = (new(0.6, 0.1), new(-0.2, 0.7));
        foreach ((int bits, int middle, int last) in Shapes)
        {
            for (int lowest = 0; lowest <= bits; lowest++)
            {
                (int flip, int sign) = (random.Next(1 << bits) & -1 << lowest, random.Next(1 << bits) & -1 << lowest);
                using Tensor bra = Random(random, 1 << bits, middle, last), ket = Random(random, 1 << bits, middle, last);
                double[] weights = [.. Enumerable.Range(0, last).Select(_ => random.NextDouble())];
                (Complex[] before, int inner) = (ket.ToArray(), middle * last);
                Complex[] flipped = [.. before.Select((_, i) =>
                    before[(i / inner ^ flip) * inner + i % inner] * (1 - int.PopCount((i / inner ^ flip) & sign) % 2 * 2))];

                Complex overlap = WeightedOverlaps.Pauli(bra, ket, flip, sign, weights);
                RotationKernel.Apply(ket, flip, sign, still, turned);

                AssertClose(
                    [Sum(flipped.Select((entry, i) => Complex.Conjugate(bra[i]) * entry * weights[i % last]))], [overlap]);
                AssertClose(before.Zip(flipped, (a, b) => still * a + turned * b), ket.ToArray());
            }
        }
    }

    [Theory]
    [AtEachWidth]
    public void The_weights_of_a_bit_are_the_sums_over_its_two_values(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(3);
        foreach ((int bits, int middle, int last) in Shapes)
        {
            using Tensor tensor = Random(random, 1 << bits, middle, last);
            double[] weights = [.. Enumerable.Range(0, last).Select(_ => random.NextDouble())];
            for (int bit = 0; bit < bits; bit++)
            {
                double[] expected = new double[2];
                for (int i = 0; i < tensor.Length; i++)
                    expected[i / (middle * last) >> bit & 1] += Vectors.Weight(tensor[i]) * weights[i % last];

                Assert.Equal(expected, WeightedOverlaps.Outcomes(tensor, bit, weights), (a, b) => Math.Abs(a / b - 1) < 1e-12);
            }
        }
    }

    [Theory]
    [AtEachWidth]
    public void Each_shot_is_contracted_with_its_own_vector(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(4);
        foreach ((int before, int bond, int after) in new[] { (1, 1, 1), (3, 11, 1), (2, 8, 1), (2, 3, 9), (1, 5, 4) })
        {
            using Tensor tensor = Random(random, 3, before, bond, after), vectors = Random(random, 3, bond);

            using Tensor result = ShotKernels.Contract(tensor, 2, vectors);

            AssertClose(
                Enumerable.Range(0, 3 * before * after).Select(i => Sum(Enumerable.Range(0, bond).Select(j =>
                    vectors[i / (before * after) * bond + j] * tensor[(i / after * bond + j) * after + i % after]))),
                result.ToArray());
        }
    }

    [Theory]
    [AtEachWidth]
    public void An_entry_is_marked_unless_both_of_its_parts_are_zeros_of_either_sign(int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(5);
        foreach ((int before, int after) in new[] { (1, 200), (3, 45), (70, 1), (9, 8) })
        {
            double Part() => random.GetItems([0, -0.0, 1e-310], 1)[0];
            using var tensor = Tensor.Of(
                [before, 4, after], [.. Enumerable.Range(0, 4 * before * after).Select(_ => new Complex(Part(), Part()))]);
            MatrixView matrix = tensor.Unfold(1);
            var scanner = new RowScanner(matrix);
            for (int row = 0; row < 4; row++)
            {
                (ulong[] bits, int first) = (new ulong[scanner.Words], row * 17);

                scanner.MarkNonzeros(row, first, bits);

                Assert.Equal(
                    Enumerable.Range(first, before * after - first).Where(column => matrix[row, column] != Complex.Zero),
                    Enumerable.Range(0, 64 * bits.Length).Where(column => (bits[column / 64] >> column & 1) != 0));
            }
        }
    }

    private static Complex Sum(IEnumerable<Complex> terms) => terms.Aggregate(Complex.Add);

    private static void AssertClose(IEnumerable<Complex> expected, Complex[] actual) =>
        Assert.Equal(expected, actual, (a, b) => (a - b).Magnitude < 1e-11);
}
