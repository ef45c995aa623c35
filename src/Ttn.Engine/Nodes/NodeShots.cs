using Ttn.Engine.Protocol;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Nodes;

/// <summary>
/// One batch of shots at one node. Each shot brings a pure state on the bond above, which the tensor turns into a vector
/// over [qubits, children...]. One draw from it gives the node's own outcome and a stand-in outcome for every child but the
/// first, which leaves a pure state for that child. The child returns the amplitudes of what it drew; the node contracts
/// them, forgets the stand-ins, and goes on to the next child. Children across a bond of 1 draw on their own.
/// </summary>
internal sealed class NodeShots : IDisposable
{
    /// <summary>Entries of the shots' vectors that are formed at once.</summary>
    private const long MostAtOnce = 1 << 18;

    private readonly Tensor tensor;
    private readonly int node;
    private readonly ShotBatch batch;
    private readonly int[] slots;
    private readonly long childrenLength;
    private readonly List<Tensor> returned = [];

    /// <summary>Each shot's vector over the children still to go; null while they are slices of the node's own tensor.</summary>
    private Tensor? remainders;
    private long remainderLength;

    /// <summary>Each shot's stand-in outcome of the children after the current one.</summary>
    private readonly long[] standIns;
    private double[] room = [];

    /// <summary>Draws the node's own outcomes.</summary>
    /// <param name="tensor">The node's tensor.</param>
    /// <param name="node">The node's number.</param>
    /// <param name="request">The shots and their vectors, which stay the caller's.</param>
    /// <param name="shared">Where the bond above is 1, the table of the whole tensor, from which all shots draw.</param>
    public NodeShots(Tensor tensor, int node, ShotsDown request, Func<BornTable> shared)
    {
        (this.tensor, this.node, batch, WantsAmplitudes) = (tensor, node, request.Batch, request.WantsAmplitudes);
        slots = [.. Enumerable.Range(0, tensor.Shape.Length - 2).Where(slot => tensor.Shape[NodeState.AxisOf(slot)] > 1)];
        remainderLength = childrenLength = tensor.Length / tensor.Shape[0] / tensor.Shape[^1];
        (Outcomes, standIns) = (new long[batch.Count], new long[batch.Count]);
        if (request.Vectors is { } vectors)
        {
            DrawFrom(vectors);
            return;
        }

        BornTable table = shared();
        for (int shot = 0; shot < batch.Count; shot++)
            (Outcomes[shot], standIns[shot]) = Math.DivRem(table.Draw(Uniform(shot)), childrenLength);
    }

    public long[] Outcomes { get; }

    public bool WantsAmplitudes { get; }

    /// <summary>The child whose turn it is, or null when all have drawn.</summary>
    public int? NextSlot => returned.Count < slots.Length ? slots[returned.Count] : null;

    private long Bond => tensor.Shape[NodeState.AxisOf(slots[returned.Count])];

    /// <summary>The request to the child whose turn it is.</summary>
    public ShotsDown ForChild()
    {
        long bond = Bond, later = remainderLength / bond;
        var vectors = Tensor.Rent([batch.Count, bond]);
        for (int shot = 0; shot < batch.Count; shot++)
        {
            Span<Complex> vector = vectors.Span(shot * bond, (int)bond);
            Span<Complex> source = (remainders ?? tensor).Span(RemainderStart(shot), checked((int)remainderLength));
            for (int i = 0, at = (int)(standIns[shot] % later); i < vector.Length; i++, at += (int)later)
                vector[i] = source[at];
            Normalize(vector);
        }

        return new ShotsDown(batch, vectors, WantsAmplitudes || returned.Count < slots.Length - 1);
    }

    /// <summary>Takes over the amplitudes of the child whose turn it was, and draws new stand-ins.</summary>
    public void Absorb(Tensor amplitudes)
    {
        long bond = Bond;
        int later = (int)(remainderLength / bond);
        returned.Add(amplitudes);
        if (NextSlot is null)
            return;
        var next = Tensor.Zeros([batch.Count, later]);
        for (int shot = 0; shot < batch.Count; shot++)
        {
            Span<Complex> sum = next.Span((long)shot * later, later), factors = amplitudes.Span(shot * bond, (int)bond);
            Span<Complex> source = (remainders ?? tensor).Span(RemainderStart(shot), (int)remainderLength);
            for (int i = 0; i < bond; i++)
                Vectors.AddMultiple(sum, factors[i], source.Slice(i * later, later));
            standIns[shot] = returned.Count < slots.Length - 1 ? new BornTable(next, (long)shot * later, later, ref room).Draw(Uniform(shot)) : 0;
        }

        remainders?.Dispose();
        (remainders, remainderLength) = (next, later);
    }

    /// <summary>Once all children have drawn: the amplitude of the subtree's outcome in each state of the bond above, [shots, bond].</summary>
    public Tensor Amplitudes()
    {
        int bond = (int)tensor.Shape[^1];
        var amplitudes = Tensor.Rent([batch.Count, bond]);
        if (slots.Length == 0)
        {
            for (int shot = 0; shot < batch.Count; shot++)
                tensor.Span(Outcomes[shot] * bond, bond).CopyTo(amplitudes.Span((long)shot * bond, bond));
        }
        else
        {
            foreach (IGrouping<long, int> alike in Enumerable.Range(0, batch.Count).GroupBy(shot => Outcomes[shot]))
                ContractChildren(tensor.Slice(alike.Key), [.. alike], amplitudes);
        }

        for (int shot = 0; shot < batch.Count; shot++)
            Normalize(amplitudes.Span((long)shot * bond, bond));
        return amplitudes;
    }

    public void Dispose()
    {
        remainders?.Dispose();
        foreach (Tensor amplitudes in returned)
            amplitudes.Dispose();
    }

    /// <summary>Thousands of qubits would underflow a double, so every vector that is passed on has length 1.</summary>
    private static void Normalize(Span<Complex> vector) => Vectors.Scale(vector, 1 / Math.Sqrt(Vectors.Weight(vector)));

    private void DrawFrom(Tensor vectors)
    {
        long length = tensor.Length / tensor.Shape[^1];
        int atOnce = (int)Math.Clamp(MostAtOnce / length, Math.Min(64, tensor.Shape[^1]), int.MaxValue);
        remainders = slots.Length > 0 ? Tensor.Rent([batch.Count, childrenLength]) : null;
        for (int first = 0; first < batch.Count; first += atOnce)
        {
            int count = Math.Min(atOnce, batch.Count - first);
            using Tensor states = Products.Multiply(vectors.Matrix.RowRange(first, count), tensor.Matrix.Transposed);
            for (int shot = first; shot < first + count; shot++)
            {
                long start = (shot - first) * length;
                (Outcomes[shot], standIns[shot]) = Math.DivRem(new BornTable(states, start, length, ref room).Draw(Uniform(shot)), childrenLength);
                if (remainders is not null)
                    states.Span(start + Outcomes[shot] * childrenLength, (int)childrenLength).CopyTo(remainders.Span(shot * childrenLength, (int)childrenLength));
            }
        }
    }

    /// <summary>For shots with one outcome: the Kronecker product of the children's amplitudes, times that slice of the tensor.</summary>
    private void ContractChildren(Tensor slice, int[] shots, Tensor amplitudes)
    {
        int length = (int)childrenLength, bond = (int)tensor.Shape[^1];
        using var products = Tensor.Zeros([shots.Length, length]);
        for (int i = 0; i < shots.Length; i++)
        {
            Span<Complex> product = products.Span((long)i * length, length);
            int filled = (int)returned[^1].Shape[1];
            returned[^1].Span((long)shots[i] * filled, filled).CopyTo(product);
            for (int child = returned.Count - 2; child >= 0; child--)
            {
                int width = (int)returned[child].Shape[1];
                Span<Complex> factors = returned[child].Span((long)shots[i] * width, width);
                for (int value = 1; value < width; value++)
                    Vectors.AddMultiple(product.Slice(value * filled, filled), factors[value], product[..filled]);
                foreach (ref Complex entry in product[..filled])
                    entry *= factors[0];
                filled *= width;
            }
        }

        using Tensor rows = Products.Multiply(products.Matrix, slice.Matrix);
        for (int i = 0; i < shots.Length; i++)
            rows.Span((long)i * bond, bond).CopyTo(amplitudes.Span((long)shots[i] * bond, bond));
    }

    private long RemainderStart(int shot) => (remainders is null ? Outcomes[shot] : shot) * remainderLength;

    private double Uniform(int shot) => KeyedRandom.Uniform(batch.Seed, node, batch.First + shot, returned.Count);
}
