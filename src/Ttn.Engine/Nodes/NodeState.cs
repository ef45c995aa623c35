using Ttn.Engine.Protocol;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Kernels;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Nodes;

/// <summary>
/// One node's share of the state, and how a gate changes it. The tensor has the axes [qubits, children..., up] and is an
/// isometry from <c>up</c>, which is kept in the Schmidt basis of the edge above.
/// </summary>
internal sealed class NodeState(Tensor tensor, double[] weights, NodeStatus status) : IDisposable
{
    /// <summary>
    /// Between the two passes of a step: the node's tensor before its up axis is cut, and the shape of the rest.
    /// </summary>
    private (Isometry Q, long[] Shape)? open;

    private readonly Stack<(Tensor Tensor, double[] Weights, double Loss)> kept = new();

    public Tensor Tensor { get; private set; } = tensor;

    /// <summary>The squared Schmidt values of the edge above. Never written, only replaced.</summary>
    public double[] Weights { get; private set; } = weights;

    public NodeStatus Status { get; private set; } = status;

    public static NodeState Basis(NodePlace place, long index)
    {
        if (place.Qubits > 56)
            throw new MemoryBudgetException(
                Math.ScaleB(Tensor.EntryBytes, Math.Min(place.Qubits, 1000)), Workspace.Current.Pool.Budget);
        long[] shape = new long[place.Children.Length + 2];
        Array.Fill(shape, 1);
        shape[0] = 1L << place.Qubits;
        var tensor = Tensor.Zeros(shape);
        tensor[index] = 1;
        return Of(new GivenNode(tensor, [1]));
    }

    public static NodeState Of(GivenNode given)
    {
        (int bond, long entries) = (given.Weights.Length, given.Tensor.Length);
        return new NodeState(given.Tensor, given.Weights, new NodeStatus(bond, bond, entries, entries, 0, false));
    }

    public static int AxisOf(int slot) => slot + 1;

    public void Apply(LocalGates gates) => GateKernel.Apply(Tensor, gates.Operators);

    public void Apply(LocalRotation rotation) =>
        RotationKernel.Apply(Tensor, rotation.Flip, rotation.Sign, rotation.Still, rotation.Turned);

    /// <summary>
    /// Re-orthonormalizes the node under all terms, and returns the message to its parent: [bond, new dimension, old].
    /// </summary>
    public Tensor Orthonormalize(NonlocalGate task, Tensor[] below)
    {
        if (task is SendTensor)
            return HandOver();
        Tensor blocks = GateTerms.Apply(Tensor, task, below);
        long[] shape = blocks.Shape[1..];
        Tensor.Dispose();
        (Isometry q, Tensor r) = Orthonormalization.Of(
            blocks.Reshape([task.UpRank, Tensor.Product(shape) / shape[^1], shape[^1]]));
        open = (q, shape);
        return r;
    }

    /// <summary>At the top of a step: sums the terms, which closes the gate bond.</summary>
    public void SumTerms(NonlocalGate task, Tensor[] below)
    {
        if (task is GateWithChild direct)
        {
            Replace(GateTerms.Apply(Tensor, direct, below[0]));
            return;
        }

        Tensor sum = GateTerms.Apply(Tensor, task, below);
        Replace(sum.Reshape(sum.Shape[1..]));

        // Cutting an edge restores the norm; a node with none to cut does it here.
        if (task.Slots.Length == 0)
            Vectors.Scale(Tensor, 1 / Math.Sqrt(WeightedOverlaps.Pauli(Tensor, Tensor, 0, 0, Weights).Real));
    }

    /// <summary>Turns the up axis to the Schmidt basis that the parent found.</summary>
    public void Absorb(Tensor basis, EdgeCut cut)
    {
        (Isometry q, long[] shape) = open ?? throw new InvalidOperationException("A basis came for a node that sent no bond.");
        open = null;
        shape[^1] = basis.Shape[0];
        using (q)
            Tensor = q.Times(basis.Matrix.Adjoint).Reshape(shape);
        Weights = cut.Weights;
        Status = Status with
        {
            Bond = Weights.Length,
            PeakBond = Math.Max(Status.PeakBond, Weights.Length),
            Loss = Status.Loss + (cut.Lost < 1e-8 ? cut.Lost : -Math.Log(1 - cut.Lost)),
            Capped = Status.Capped || cut.Capped,
        };
    }

    /// <summary>
    /// Finds the Schmidt basis of the edge to a child and cuts it. Everything below is an isometry and the weights stand for
    /// everything above, so the singular vectors of tensor · √weights along that axis are the state's own.
    /// </summary>
    public (Tensor Basis, EdgeCut Cut) Cut(int slot, Truncation truncation)
    {
        var basis = DominantBasis.Of(Tensor.Unfold(AxisOf(slot)), Weights, truncation);
        double sum = Truncation.Sum(basis.Weights);
        Replace(Products.OnAxis(basis.Rows.Matrix, Tensor, AxisOf(slot), 1 / Math.Sqrt(sum)));
        double[] weights = Array.ConvertAll(basis.Weights, weight => weight / sum);
        return (basis.Rows, new EdgeCut(weights, basis.Dropped / (sum + basis.Dropped), basis.Capped));
    }

    public void Keep() => kept.Push((Tensor.Clone(), Weights, Status.Loss));

    /// <summary>Goes back to the copy that was kept last. The peaks stay those of the whole run.</summary>
    public void Revert()
    {
        (Tensor copy, Weights, double loss) = kept.Pop();
        Replace(copy);
        Status = Status with { Bond = Weights.Length, Entries = copy.Length, Loss = loss };
    }

    /// <summary>Records the tensor's size once a step has left it.</summary>
    public void RecordSize() =>
        Status = Status with { Entries = Tensor.Length, PeakEntries = Math.Max(Status.PeakEntries, Tensor.Length) };

    public void Dispose()
    {
        Tensor.Dispose();
        open?.Q.Dispose();
        open = null;
        while (kept.TryPop(out (Tensor Tensor, double[], double) copy))
            copy.Tensor.Dispose();
    }

    /// <summary>The tensor itself as the message to the parent, with the identity left in its place.</summary>
    private Tensor HandOver()
    {
        Tensor message = Tensor.Move();
        open = (Isometry.Identity, [.. message.Shape]);
        return message.Reshape([1, message.Length / message.Shape[^1], message.Shape[^1]]);
    }

    private void Replace(Tensor next)
    {
        Tensor.Dispose();
        Tensor = next;
    }
}
