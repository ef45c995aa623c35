using Ttn.Circuits.Model;
using Ttn.Engine.Actors;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Algebra;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Engine.Tests;

/// <summary>
/// The nodes' agendas without actors, so that the test picks the order of delivery and can look at the tensors.
/// </summary>
public sealed class IsometryTests
{
    public static TheoryData<TreeFamily> Shapes => [.. Enum.GetValues<TreeFamily>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Nodes_are_isometries_after_exact_gates_and_after_restoring_a_truncated_state(TreeFamily shape)
    {
        foreach (int cap in new[] { int.MaxValue, 3 })
        {
            using var nodes = new Nodes(shape, cap, deliverySeed: 0);
            foreach (NodeState state in nodes.States)
            {
                using Tensor overlaps = Products.Multiply(state.Tensor.Matrix.Adjoint, state.Tensor.Matrix);
                int bond = state.Weights.Length;
                Assert.All(overlaps.ToArray().Index(), x =>
                    Assert.InRange((x.Item - (x.Index % (bond + 1) == 0 ? 1 : 0)).Magnitude, 0, 1e-10));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void No_order_of_delivery_changes_a_single_bit(TreeFamily shape)
    {
        using var reference = new Nodes(shape, 5, deliverySeed: 0);
        for (int seed = 1; seed < 5; seed++)
        {
            using var nodes = new Nodes(shape, 5, seed);
            Assert.Equal(reference.States.SelectMany(s => s.Tensor.ToArray()), nodes.States.SelectMany(s => s.Tensor.ToArray()));
        }
    }

    [Fact]
    public void Steps_leave_no_tensor_behind_but_the_nodes_own()
    {
        var pool = new TensorPool(long.MaxValue);
        using (new Workspace(pool).Enter())
            new Nodes(TreeFamily.Irregular, 16, 0).Dispose();

        Assert.Equal(0, pool.Used);
    }

    /// <summary>
    /// A random circuit on nine qubits, with every message, the lists of tasks too, delivered in a random order.
    /// </summary>
    private sealed class Nodes : INodeRoutes, IDisposable
    {
        private readonly List<(int Node, NodeMessage? Message)> travelling = [];
        private readonly NodeAgenda[] agendas;
        private int reports;

        public Nodes(TreeFamily shape, int cap, int deliverySeed)
        {
            var random = new Random(11);
            Tree tree = RandomTrees.Of(random, 9, shape);
            int[] all = [.. Enumerable.Range(0, tree.NodeCount)];
            List<Step> steps =
                [.. RandomGates.Gates(random, 9, 90).SelectMany(gate => Scheduler.Steps(tree, (Operation)gate))];
            if (cap < int.MaxValue)
                steps.Add(Scheduler.Identity(tree, all));
            agendas = Array.ConvertAll(all, node =>
            {
                var place = new NodePlace(
                    node, tree.Parent(node), tree.Slot(node), [.. tree.Children(node)], tree.Qubits(node).Count);
                Send(node,
                    new Assign(
                        1, [.. steps.SelectMany(
                            (step, i) => step.Parts.Where(p => p.Node == node).Select(p => new NumberedTask(i, p.Task)))]));
                return new NodeAgenda(place, NodeState.Basis(place, 0), new Truncation(cap, 0), this);
            });
            for (var order = new Random(deliverySeed); travelling.Count > 0;)
            {
                int pick = order.Next(travelling.Count);
                (int node, NodeMessage? message) = travelling[pick];
                travelling.RemoveAt(pick);
                if (message is not null)
                    agendas[node].Receive(message);
                if (agendas[node].Advance(hasTurn: message is null) is not null)
                    travelling.Add((node, null));
            }

            Assert.Equal(tree.NodeCount, reports);
        }

        public bool IsClosed => false;

        public string Locate(string path) => path;

        public IEnumerable<NodeState> States => agendas.Select(agenda => agenda.State);

        public void Send(int node, NodeMessage message) => travelling.Add((node, message));

        public void Reply(NodeReply reply) => reports++;

        public void Dispose() => Array.ForEach(agendas, agenda => agenda.Dispose());
    }
}
