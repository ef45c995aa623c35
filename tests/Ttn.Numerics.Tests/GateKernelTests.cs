using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;
using static Ttn.Numerics.Tests.Samples;

namespace Ttn.Numerics.Tests;

public sealed class GateKernelTests
{
    [Theory]
    [AtEachWidth(0, 5)]
    [AtEachWidth(1, 1)]
    [AtEachWidth(2, 3)]
    [AtEachWidth(5, 1)]
    [AtEachWidth(7, 6)]
    [AtEachWidth(4, 300)]
    [AtEachWidth(17, 1)]
    [AtEachWidth(13, 11)]
    public void Grouped_gates_equal_the_gates_one_by_one(int bits, int inner, int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(bits);
        BitOperator[] operators = [.. Enumerable.Range(0, bits > 10 ? 40 : 700).Select(_ => AnyOperator(random, bits))];
        using Tensor tensor = Random(random, 1 << bits, inner);
        Complex[] expected = operators.Aggregate(tensor.ToArray(), (entries, next) => Applied(next, entries, inner));

        GateKernel.Apply(tensor, operators);

        using var reference = Tensor.Of(tensor.Shape, expected);
        AssertClose(reference, tensor.Matrix, 1e-11 * Math.Sqrt(Vectors.Weight(reference) / reference.Length));
    }

    [Theory]
    [AtEachWidth(1, 1)]
    [AtEachWidth(6, 1)]
    [AtEachWidth(3, 7)]
    [AtEachWidth(5, 8)]
    [AtEachWidth(4, 5001)]
    public void A_few_small_gates_go_to_another_tensor_and_leave_their_source_alone(int bits, int inner, int width)
    {
        using IDisposable scope = On(width: width);
        var random = new Random(bits);
        using Tensor source = Random(random, 1 << bits, inner), target = Random(random, 1 << bits, inner);
        Complex[] before = source.ToArray();
        for (int trial = 0; trial < 12; trial++)
        {
            int count = Math.Min(bits, 1 + trial % 2);
            BitOperator[] gates = [.. Enumerable.Range(0, trial % 3).Select(_ => new BitOperator(
                [.. Enumerable.Range(0, bits).OrderBy(_ => random.Next()).Take(count)], Entries(random, 1 << 2 * count)))];

            GateKernel.Apply(source, gates, target);

            Complex[] expected = gates.Aggregate(before, (entries, next) => Applied(next, entries, inner));
            AssertClose(Tensor.Of(source.Shape, expected), target.Matrix);
            Assert.Equal(before, source.ToArray());
        }
    }

    /// <summary>
    /// Dense or diagonal, on up to three bits, with up to three controls, and near enough to 1 to keep the rank.
    /// </summary>
    private static BitOperator AnyOperator(Random random, int bits)
    {
        int[] order = [.. Enumerable.Range(0, bits)];
        random.Shuffle(order);
        int targets = Math.Min(bits, random.Next(4)), side = 1 << targets;
        long mask = Bits.MaskOf(order.AsSpan(targets, Math.Min(bits - targets, Math.Max(0, random.Next(-2, 4)))));
        bool diagonal = random.Next(3) == 0;
        Complex[] matrix =
            [.. Entries(random, side * side).Select((x, i) => i % (side + 1) == 0 ? 1 + x / 4 : diagonal ? 0 : x / 4)];
        return new BitOperator(order[..targets], matrix, mask, mask & random.Next());
    }

    private static Complex[] Applied(BitOperator gate, Complex[] entries, int inner)
    {
        Complex[] result = [.. entries];
        int side = 1 << gate.Targets.Length;
        int[] spread =
            [.. Enumerable.Range(0, side).Select(v => gate.Targets.Reverse().Select((bit, i) => (v >> i & 1) << bit).Sum())];
        for (int at = 0; at < entries.Length; at++)
        {
            int index = at / inner, row = Array.IndexOf(spread, index & spread[^1]);
            if ((index & gate.ControlMask) != gate.ControlValue)
                continue;
            result[at] = 0;
            for (int column = 0; column < side; column++)
                result[at] += gate.Matrix[row * side + column] * entries[(index & ~spread[^1] | spread[column]) * inner
                    + at % inner];
        }

        return result;
    }
}
