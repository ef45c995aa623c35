using Ttn.Engine.Protocol;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Tensors;

namespace Ttn.Engine.Nodes;

/// <summary>
/// One batch of shots at one node. Each shot brings a pure state on the bond above, which the tensor turns into a vector over
/// [qubits, children...]. One draw from it gives the node's own outcome and a stand-in outcome for every child but the first,
/// which leaves a pure state for that child. The child returns the amplitudes of what it drew; the node contracts them with its
/// tensor, forgets the stand-ins, and goes on to the next child. Children across a bond of 1 draw on their own.
/// </summary>
internal sealed class NodeShots : IDisposable
{
    /// <summary>Entries of the shots' vectors that are formed at once, if that leaves a product of a useful height.</summary>
    private const long MostAtOnce = 1 << 16, UsefulHeight = 64;

    /// <summary>A shorter vector is formed sooner than one like it is found.</summary>
    private const long LeastWorthSharing = 128;

    private readonly Tensor tensor;
    private readonly int node;
    private readonly ShotsDown request;

    /// <summary>The entangled children, the widest first, as it leaves the least to keep for each shot.</summary>
    private readonly int[] slots;
    private int turn;

    /// <summary>For each shot, the tensor at the outcomes so far: [shots, children still to go..., up].</summary>
    private Tensor? partial;

    /// <summary>The states for the child whose turn it is, [shots, bond].</summary>
    private Tensor? forChild;
    private double[] room = [];

    /// <summary>Takes over the request, and draws the node's own outcomes.</summary>
    /// <param name="tensor">The node's tensor.</param>
    /// <param name="node">The node's number.</param>
    /// <param name="request">The shots.</param>
    /// <param name="shared">Where the bond above is 1, the table of the whole tensor, from which all shots draw.</param>
    public NodeShots(Tensor tensor, int node, ShotsDown request, Func<BornTable> shared)
    {
        (this.tensor, this.node, this.request) = (tensor, node, request);
        slots = [.. Enumerable.Range(0, tensor.Shape.Length - 2).Where(slot => BondOf(slot) > 1).OrderByDescending(BondOf)];
        Outcomes = new long[Count];
        forChild = slots.Length > 0 ? Tensor.Rent([Count, BondOf(slots[0])]) : null;
        if (request.Vectors is { } vectors)
        {
            DrawFrom(vectors);
            return;
        }

        BornTable table = shared();
        for (int shot = 0; shot < Count; shot++)
            TakeOutcome(shot, tensor, 0, table.Draw(Uniform(shot)), tensor.Shape);
    }

    public long[] Outcomes { get; }

    public bool WantsAmplitudes => request.WantsAmplitudes;

    /// <summary>The child whose turn it is, or null when all have drawn.</summary>
    public int? NextSlot => turn < slots.Length ? slots[turn] : null;

    private int Count => request.Batch.Count;

    private int Up => (int)tensor.Shape[^1];

    /// <summary>The request to the child whose turn it is.</summary>
    public ShotsDown ForChild()
    {
        (Tensor vectors, forChild) = (forChild!, null);
        Normalize(vectors);
        return new ShotsDown(request.Batch, vectors, WantsAmplitudes || turn < slots.Length - 1);
    }

    /// <summary>Contracts the amplitudes of the child whose turn it was, and draws new stand-ins for the next.</summary>
    public void Absorb(Tensor amplitudes)
    {
        int axis = NodeState.AxisOf(slots[turn++]);
        long[] shape = [Count, .. (partial ?? tensor).Shape[1..]];
        shape[axis] = 1;
        using (Tensor? before = partial)
            partial = before is null ? WithTensor(amplitudes, axis, shape) : ShotKernels.Contract(before, axis, amplitudes);
        if (NextSlot is not { } slot)
            return;

        forChild = Tensor.Rent([Count, BondOf(slot)]);
        using Tensor? states = request.Vectors is { } vectors ? ShotKernels.Contract(partial, shape.Length - 1, vectors) : null;
        Tensor source = states ?? partial;
        long length = source.Length / Count;
        if (turn == slots.Length - 1)
            source.CopyTo(forChild);
        for (int shot = 0; shot < Count && turn < slots.Length - 1; shot++)
            Extract(shot, source, shot * length, Draw(shot, source, shot * length, length), shape);
    }

    /// <summary>Once all children have drawn: the amplitude of the subtree's outcome in each state of the bond above.</summary>
    public Tensor Amplitudes()
    {
        (Tensor amplitudes, partial) = (partial?.Reshape([Count, Up]) ?? Tensor.Rent([Count, Up]), null);
        for (int shot = 0; shot < Count && slots.Length == 0; shot++)
            tensor.Span(Outcomes[shot] * Up, Up).CopyTo(amplitudes.Span((long)shot * Up, Up));
        Normalize(amplitudes);
        return amplitudes;
    }

    public void Dispose()
    {
        request.Vectors?.Dispose();
        partial?.Dispose();
        forChild?.Dispose();
    }

    /// <summary>Thousands of qubits would underflow a double, so every vector that is passed on has length 1.</summary>
    private static void Normalize(Tensor vectors)
    {
        int length = (int)vectors.Shape[1];
        for (long start = 0; start < vectors.Length; start += length)
            Vectors.Scale(vectors.Span(start, length), 1 / Math.Sqrt(Vectors.Weight(vectors.Span(start, length))));
    }

    private long BondOf(int slot) => tensor.Shape[NodeState.AxisOf(slot)];

    private void DrawFrom(Tensor vectors)
    {
        long length = tensor.Length / Up;
        int atOnce = (int)Math.Max(MostAtOnce / length, Math.Min(UsefulHeight, Up));
        (List<int> leaders, int[] nextAlike) = Alike(vectors, isWorthLooking: length >= LeastWorthSharing);
        for (int first = 0; first < leaders.Count; first += atOnce)
        {
            int count = Math.Min(atOnce, leaders.Count - first);
            using var distinct = Tensor.Rent([count, Up]);
            for (int i = 0; i < count; i++)
                ShotKernels.CopyRow(vectors, leaders[first + i], distinct, i);
            using Tensor states = Products.Multiply(distinct.Matrix, tensor.Matrix.Transposed);
            for (int i = 0; i < count; i++)
            {
                var table = new BornTable(states, i * length, length, ref room);
                for (int shot = leaders[first + i]; shot >= 0; shot = nextAlike[shot])
                    TakeOutcome(shot, states, i * length, table.Draw(Uniform(shot)), tensor.Shape);
            }
        }
    }

    /// <summary>
    /// Chains of the shots that bring the same state, each from its leader to a -1. Where a few outcomes have most of the weight,
    /// as in a molecule, nearly all shots do.
    /// </summary>
    private (List<int> Leaders, int[] Next) Alike(Tensor vectors, bool isWorthLooking)
    {
        (List<int> leaders, int[] next, HashSet<int> distinct) = ([], new int[Count], new(new SameRows(vectors)));
        for (int shot = 0; shot < Count; shot++)
        {
            if (!isWorthLooking || distinct.Add(shot))
            {
                leaders.Add(shot);
                next[shot] = -1;
            }
            else if (distinct.TryGetValue(shot, out int leader))
            {
                (next[shot], next[leader]) = (next[leader], shot);
            }
        }

        return (leaders, next);
    }

    /// <summary>Takes the node's own outcome, and the first child's state, from an index over [qubits, children...].</summary>
    private void TakeOutcome(int shot, Tensor states, long start, long index, long[] shape)
    {
        Outcomes[shot] = index / (tensor.Length / tensor.Shape[0] / Up);
        if (slots.Length > 0)
            Extract(shot, states, start, index, shape);
    }

    /// <summary>The entries that differ from the drawn one only on the axis of the child whose turn it is.</summary>
    private void Extract(int shot, Tensor states, long start, long index, long[] shape)
    {
        int axis = NodeState.AxisOf(slots[turn]), bond = (int)shape[axis];
        long stride = Tensor.Product(shape.AsSpan()[(axis + 1)..^1]), at = start + index - index / stride % bond * stride;
        Span<Complex> vector = forChild!.Span((long)shot * bond, bond);
        for (int i = 0; i < bond; i++)
            vector[i] = states[at + i * stride];
    }

    /// <summary>The first contraction, as one matrix product for all shots in which the node's qubits came out alike.</summary>
    private Tensor WithTensor(Tensor amplitudes, int axis, long[] shape)
    {
        if (tensor.Shape[0] == 1)
            return Products.Multiply(amplitudes.Matrix, tensor.Unfold(axis)).Reshape(shape);
        var result = Tensor.Rent(shape);
        foreach (IGrouping<long, int> alike in Enumerable.Range(0, Count).GroupBy(shot => Outcomes[shot]))
        {
            int[] shots = [.. alike];
            using var gathered = Tensor.Rent([shots.Length, amplitudes.Shape[1]]);
            for (int i = 0; i < shots.Length; i++)
                ShotKernels.CopyRow(amplitudes, shots[i], gathered, i);
            using Tensor rows = Products.Multiply(gathered.Matrix, tensor.Slice(alike.Key).Unfold(axis - 1));
            for (int i = 0; i < shots.Length; i++)
                ShotKernels.CopyRow(rows, i, result, shots[i]);
        }

        return result;
    }

    private long Draw(int shot, Tensor states, long start, long length) =>
        new BornTable(states, start, length, ref room).Draw(Uniform(shot));

    private double Uniform(int shot) => KeyedRandom.Uniform(request.Batch.Seed, node, request.Batch.First + shot, turn);

    /// <summary>Compares the rows of a matrix, given by their numbers, bit for bit.</summary>
    private sealed class SameRows(Tensor matrix) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => Row(x).SequenceEqual(Row(y));

        public int GetHashCode(int row)
        {
            var hash = default(HashCode);
            hash.AddBytes(Row(row));
            return hash.ToHashCode();
        }

        private Span<byte> Row(int row) => matrix.Bytes(row * matrix.Shape[1], (int)matrix.Shape[1]);
    }
}
