using System.Runtime.InteropServices;
using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Tensors;

/// <summary>A dense row-major array of complex doubles in pooled native memory, with one owner who disposes it.</summary>
internal sealed unsafe class Tensor : IDisposable
{
    public const int EntryBytes = 16;

    /// <summary>Spans have 32-bit lengths, so whole tensors are walked in pieces of this many entries.</summary>
    private const int PieceLength = 1 << 16;

    private readonly bool owner;
    private TensorPool.Block? block;
    private Complex* data;

    private Tensor(TensorPool.Block block, bool owner, Complex* data, long[] shape)
    {
        (this.block, this.owner, Shape) = (block, owner, shape);
        this.data = data;
        Length = Product(shape);
    }

    /// <summary>Never written: <see cref="Reshape"/> replaces it.</summary>
    public long[] Shape { get; private set; }

    public long Length { get; }

    public Complex* Data => data is not null ? data : throw new ObjectDisposedException(nameof(Tensor));

    /// <summary>The last axis as columns, and all others as rows.</summary>
    public MatrixView Matrix => Unfold(Shape.Length - 1).Transposed;

    public ref Complex this[long index] => ref Span(index, 1)[0];

    /// <summary>A tensor with undefined entries, and <paramref name="spare"/> readable ones behind it.</summary>
    public static Tensor Rent(long[] shape, long spare = 0)
    {
        double entries = 1;
        foreach (long dimension in shape)
            entries *= dimension;
        TensorPool.Block block = Workspace.Current.Rent(Math.Max(1, entries + spare) * EntryBytes);
        return new Tensor(block, true, (Complex*)block.Address, shape);
    }

    public static Tensor Zeros(long[] shape)
    {
        Tensor tensor = Rent(shape);
        tensor.InPieces((start, count) => tensor.Span(start, count).Clear());
        return tensor;
    }

    public static Tensor Of(long[] shape, ReadOnlySpan<Complex> entries)
    {
        Tensor tensor = Rent(shape);
        entries.CopyTo(tensor.Span(0, checked((int)tensor.Length)));
        return tensor;
    }

    /// <summary>A plain copy of a view.</summary>
    public static Tensor Of(MatrixView view)
    {
        Tensor tensor = Rent([view.Rows.Count, view.Columns.Count]);
        view.CopyTo(tensor.Matrix);
        return tensor;
    }

    public static long Product(ReadOnlySpan<long> dimensions)
    {
        long product = 1;
        foreach (long dimension in dimensions)
            product *= dimension;
        return product;
    }

    public Span<Complex> Span(long start, int count)
    {
        if (start < 0 || count < 0 || start + count > Length)
            throw new ArgumentOutOfRangeException(nameof(start), $"{count} entries from {start} in a tensor of {Length}");
        return new Span<Complex>(Data + start, count);
    }

    public Span<byte> Bytes(long startEntry, int entries) => MemoryMarshal.AsBytes(Span(startEntry, entries));

    public Complex[] ToArray() => Span(0, checked((int)Length)).ToArray();

    /// <summary>One axis as rows, and all others, in their order, as columns.</summary>
    public MatrixView Unfold(int axis)
    {
        long dimension = Shape[axis], after = Product(Shape.AsSpan(axis + 1));
        return new MatrixView(Data, new Strides(dimension, after), Strides.InRuns(Length / dimension, after, dimension * after));
    }

    /// <summary>The part with this index on the first axis. It shares the memory, and must not outlive this tensor.</summary>
    public Tensor Slice(long index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, (ulong)Shape[0]);
        return new Tensor(block!, false, Data + index * (Length / Shape[0]), Shape[1..]);
    }

    /// <summary>Gives this same tensor other axes.</summary>
    public Tensor Reshape(long[] shape)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Product(shape), Length);
        Shape = shape;
        return this;
    }

    /// <summary>Hands the memory to a new owner. This tensor is left as if it had been disposed.</summary>
    public Tensor Move()
    {
        var moved = new Tensor(block!, owner, Data, Shape);
        block = null;
        data = null;
        return moved;
    }

    public Tensor Clone()
    {
        Tensor copy = Rent(Shape);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(Tensor target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, Length);
        InPieces((start, count) => Span(start, count).CopyTo(target.Span(start, count)));
    }

    /// <summary>Calls <paramref name="body"/> with the start and length of each piece of the tensor, on any threads.</summary>
    public void InPieces(Action<long, int> body)
    {
        if (Length <= PieceLength)
            body(0, (int)Length);
        else
            Workspace.ForEach(Pieces(), piece => body((long)piece * PieceLength, LengthOf(piece)));
    }

    /// <summary>Adds up what <paramref name="body"/> gives for each piece, in a fixed order.</summary>
    public Complex SumOverPieces(Func<long, int, Complex> body)
    {
        var sums = new Complex[Pieces()];
        InPieces((start, count) => sums[start / PieceLength] = body(start, count));
        Complex total = 0;
        foreach (Complex sum in sums)
            total += sum;
        return total;
    }

    public void Dispose()
    {
        if (owner)
            block?.Return();
        block = null;
        data = null;
    }

    private int Pieces() => (int)((Length + PieceLength - 1) / PieceLength);

    private int LengthOf(int piece) => (int)Math.Min(PieceLength, Length - (long)piece * PieceLength);
}
