using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Nodes;

/// <summary>Draws indices of a vector with probability |entry|², by running sums over blocks of it.</summary>
internal readonly struct BornTable
{
    private readonly Tensor tensor;
    private readonly long start;
    private readonly long length;
    private readonly int block;
    private readonly double[] sums;

    /// <summary>
    /// A table of <paramref name="length"/> entries from <paramref name="start"/>. It reuses <paramref name="room"/> if that is
    /// long enough.
    /// </summary>
    public BornTable(Tensor tensor, long start, long length, ref double[] room)
    {
        (this.tensor, this.start, this.length) = (tensor, start, length);
        block = length <= 1 << 16 ? 32 : 256;
        if (room.Length < Blocks)
            room = new double[Blocks];
        sums = room;
        double total = 0;
        for (int i = 0; i < Blocks; i++)
            sums[i] = total += Vectors.Weight(Block(i));
        if (!(total > 0 && double.IsFinite(total)))
            throw new ArithmeticException("A shot has lost its norm.");
    }

    private int Blocks => (int)((length + block - 1) / block);

    /// <summary>
    /// The index, from the table's start, at which the running weight passes a share in [0, 1). Its entry is never 0.
    /// </summary>
    public long Draw(double share)
    {
        double wanted = Math.Min(share * sums[Blocks - 1], Math.BitDecrement(sums[Blocks - 1]));
        int low = 0, high = Blocks - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sums[middle] > wanted ? (low, middle) : (middle + 1, high);
        }

        wanted -= low > 0 ? sums[low - 1] : 0;
        Span<Complex> entries = Block(low);
        int chosen = 0;
        for (int i = 0; i < entries.Length && wanted >= 0; i++)
        {
            double weight = Vectors.Weight(entries[i]);
            if (weight > 0)
                (chosen, wanted) = (i, wanted - weight);
        }

        return (long)low * block + chosen;
    }

    private Span<Complex> Block(int index) =>
        tensor.Span(start + (long)index * block, (int)Math.Min(block, length - (long)index * block));
}
