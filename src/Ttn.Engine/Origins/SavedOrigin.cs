using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Origins;

/// <summary>A saved state, on the tree that it was saved on. Each wire is renamed to the qubit that ended on it.</summary>
internal sealed class SavedOrigin(string name, Func<Stream> open, StateFile file) : Origin(name, open)
{
    private readonly StateIndex index = file.Header.Index;

    public override int Qubits => index.WireOf.Length;

    public override Tree Tree { get; } = OnQubits(file.Header.Index);

    public override int[] Bonds => Array.ConvertAll(index.Nodes, node => node.Bond);

    public override double Loss => index.Loss;

    public override double? Measured => file.Header.Fidelity;

    protected override GivenNode[] ReadNodes(Stream stream, Tree tree) => [.. file.Nodes
        .Select((stored, node) => NodeRecord.Read(stream, stored, NodePlace.In(tree, node)))
        .Select(state => new GivenNode(state.Tensor, state.Weights))];

    private static Tree OnQubits(StateIndex index)
    {
        int[] qubitOn = [.. Enumerable.Range(0, index.WireOf.Length).OrderBy(qubit => index.WireOf[qubit])];
        int[] nodes = [.. Enumerable.Range(0, index.Tree.NodeCount)];
        return new Tree(
            Array.ConvertAll(nodes, index.Tree.Parent),
            Array.ConvertAll(nodes, node => index.Tree.Qubits(node).Select(wire => qubitOn[wire]).ToArray()));
    }
}
