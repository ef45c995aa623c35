using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using Ttn.Circuits.Model;
using Ttn.Engine.Actors;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;
using Ttn.Reference;

namespace Ttn.Engine.Tests;

/// <summary>
/// Real node actors whose messages to each other all pass through the test. The tree is 0(1(2, 3), 4(5, 6)), with the qubits
/// 0 to 3 on the leaves 2, 3, 5 and 6.
/// </summary>
public sealed class ProtocolTests : TestKit
{
    private static readonly Tree Tree = TreeJson.Read("tree", "[[[0], [1]], [[2], [3]]]", 4);
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(150);

    private readonly ComputeThreads threads = new(2, new TensorPool(1 << 20));
    private readonly TestProbe wire;
    private readonly IActorRef[] nodes;

    public ProtocolTests()
        : base(Akka.Configuration.ConfigurationFactory.ParseString("akka.test.single-expect-default = 30s")
            .WithFallback(ActorSettings.Load("engine")))
    {
        ComputeDispatcher.Register(Sys, threads);
        wire = CreateTestProbe();
        nodes = [.. Enumerable.Range(0, Tree.NodeCount)
            .Select(node => Sys.ActorOf(NodeActor.Props(node, new Tapped(node, wire, TestActor))))];
    }

    [Fact]
    public void A_bond_goes_up_to_the_common_ancestor_and_its_basis_comes_down_the_same_path()
    {
        StartAll();
        Assign(Standard.Cx(0, 2));

        Hop[] hops = [.. Enumerable.Range(0, 8).Select(_ => Deliver(wire.ExpectMsg<Hop>()))];

        Assert.Equal([(1, 0), (2, 1), (4, 0), (5, 4)], hops[..4].Select(hop => (hop.From, hop.To)).Order());
        Assert.All(hops[..4], hop => Assert.IsType<Upward>(hop.Message));
        Assert.Equal([(0, 1), (0, 4), (1, 2), (4, 5)], hops[4..].Select(hop => (hop.From, hop.To)).Order());
        Assert.All(hops[4..], hop => Assert.IsType<Downward>(hop.Message));
        Assert.Equal([0, 1, 2, 4, 5], Done(5));
        wire.ExpectNoMsg(Quiet);
    }

    [Fact]
    public void A_gate_finishes_while_an_earlier_one_on_a_disjoint_path_is_held_up()
    {
        StartAll();
        Assign(Standard.Cx(0, 1), Standard.Cx(2, 3));
        Hop[] first = [.. Enumerable.Range(0, 4).Select(_ => wire.ExpectMsg<Hop>())];

        Array.ForEach([.. first.Where(hop => hop.To == 4)], hop => Deliver(hop));
        Relay(2);
        Assert.Equal([4, 5, 6], Done(3));
        ExpectNoMsg(Quiet);

        Array.ForEach([.. first.Where(hop => hop.To == 1)], hop => Deliver(hop));
        Relay(2);
        Assert.Equal([1, 2, 3], Done(3));
    }

    [Fact]
    public void Bonds_that_come_before_their_step_is_assigned_wait_for_it()
    {
        StartAll();
        Step step = Scheduler.Steps(Tree, Standard.Cx(0, 1)).Single();
        nodes[2].Tell(new Assign(1, [new NumberedTask(0, Scheduler.Steps(Tree, Standard.H(0)).Single().Parts[0].Task)]));
        Assert.Equal([2], Done(1));
        foreach ((int node, NodeTask task) in step.Parts[1..])
            nodes[node].Tell(new Assign(2, [new NumberedTask(1, task)]));
        Relay(2);
        wire.ExpectNoMsg(Quiet);

        nodes[1].Tell(new Assign(2, [new NumberedTask(1, step.Parts[0].Task)]));

        Assert.All(Assert.IsType<Downward>(wire.ExpectMsg<Hop>().Message).Cut.Weights.Append(0.5), weight =>
            Assert.Equal(0.5, weight, 1e-14));
    }

    [Fact]
    public void A_node_that_was_never_started_refuses_work_and_stops()
    {
        Watch(nodes[2]);

        nodes[2].Tell(new Assign(1, [new NumberedTask(0, new ReadWeights())]));

        Assert.Equal(new NodeFailed(2, "it holds no state"), ExpectMsg<NodeFailed>());
        ExpectTerminated(nodes[2]);
    }

    [Fact]
    public void A_node_that_fails_or_is_stopped_says_so_and_does_not_come_back_empty()
    {
        StartAll();
        Watch(nodes[2]);

        nodes[2].Tell(
            new Assign(1, [new NumberedTask(0, new LocalGates([new Numerics.Kernels.BitOperator([5], [0, 1, 1, 0])]))]));
        Assert.Equal(2, ExpectMsg<NodeFailed>().Node);
        ExpectTerminated(nodes[2]);

        Sys.Stop(nodes[3]);
        Assert.Equal(3, ExpectMsg<NodeFailed>().Node);
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        Shutdown();
        threads.Dispose();
    }

    private void StartAll()
    {
        foreach ((int node, IActorRef actor) in nodes.Index())
            actor.Tell(
                new Start(
                    new NodePlace(node, Tree.Parent(node), Tree.Slot(node), [.. Tree.Children(node)], Tree.Qubits(node).Count),
                    Rig.Exact, 0));
        Assert.Equal(Enumerable.Range(0, Tree.NodeCount), Done(Tree.NodeCount));
    }

    private void Assign(params Gate[] gates)
    {
        var parts = gates.SelectMany(
            (gate, i) => Scheduler.Steps(Tree, gate).Single().Parts.Select(part => (part.Node, new NumberedTask(i, part.Task))));
        foreach (IGrouping<int, NumberedTask> tasks in parts.GroupBy(part => part.Node, part => part.Item2))
            nodes[tasks.Key].Tell(new Assign(1, [.. tasks]));
    }

    private Hop Deliver(Hop hop)
    {
        nodes[hop.To].Tell(hop.Message);
        return hop;
    }

    private void Relay(int count)
    {
        for (int i = 0; i < count; i++)
            Deliver(wire.ExpectMsg<Hop>());
    }

    private int[] Done(int count) => [.. Enumerable.Range(0, count).Select(_ => ExpectMsg<WindowDone>().Node).Order()];

    private sealed record Hop(int From, int To, NodeMessage Message);

    private sealed class Tapped(int from, IActorRef wire, IActorRef run) : INodeRoutes
    {
        public bool IsClosed => false;

        public string Locate(string path) => path;

        public void Send(int node, NodeMessage message) => wire.Tell(new Hop(from, node, message));

        public void Reply(NodeReply reply) => run.Tell(reply);
    }
}
