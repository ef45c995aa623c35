using Akka.Actor;
using Akka.Event;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Memory;

namespace Ttn.Engine.Actors;

/// <summary>
/// One node of the tree, and the only owner of its tensor. An empty node in place of a lost one would be a silently wrong
/// answer, so any failure is reported and stops the actor, and one that has not been started refuses all work.
/// </summary>
internal sealed class NodeActor(int node, INodeRoutes routes) : UntypedActor
{
    private Running? running;
    private bool awaitsTurn;
    private bool failed;

    public static Props Props(int node, INodeRoutes routes, string dispatcher = ComputeDispatcher.Id) =>
        Akka.Actor.Props.Create<NodeActor>(node, routes).WithDispatcher(dispatcher).WithMailbox(RankedMailbox.Id);

    protected override void OnReceive(object message)
    {
        try
        {
            if (!failed && !routes.IsClosed)
                Handle(message);
        }
        catch (MemoryBudgetException error)
        {
            Fail(new NodeOutOfMemory(node, error.Needed, error.Budget));
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            Fail(new NodeUnreadable(node, error.Message));
        }
        catch (Exception error)
        {
            Context.GetLogger().Debug(error, "Node {0} failed", node);
            Fail(new NodeFailed(node, error.Message));
        }
    }

    protected override void PostStop()
    {
        Empty();
        if (!failed && !routes.IsClosed)
            routes.Reply(new NodeFailed(node, "its actor was stopped"));
    }

    private void Handle(object message)
    {
        switch (message, running)
        {
            case (Start start, _):
                NodeState state = start.Stored is { } stored ? NodeRecord.Read(routes.Locate(stored.Path), stored, start.Place)
                    : start.Given is { } given ? NodeState.Of(given)
                    : NodeState.Basis(start.Place, start.Initial);
                running?.Shots.Forget();
                running?.Agenda.Restart(state, start.Truncation);
                running ??= new Running(
                    new NodeAgenda(start.Place, state, start.Truncation, routes), new ShotRelay(start.Place, routes));
                routes.Reply(new WindowDone(node, 0, state.Status, []));
                break;
            case (Vacate vacate, _):
                Empty();
                vacate.Done();
                break;
            case (_, null):
                throw new InvalidOperationException("it holds no state");
            case (ShotsDown request, { } live):
                live.Shots.Receive(live.Agenda.State, request);
                break;
            case (ShotsUp answer, { } live):
                live.Shots.Receive(answer);
                break;
            case (NodeMessage work, { } live):
                live.Shots.Forget();
                live.Agenda.Receive(work);
                Advance(live.Agenda, hasTurn: false);
                break;
            case (Turn, { } live):
                awaitsTurn = false;
                Advance(live.Agenda, hasTurn: true);
                break;
        }
    }

    private void Advance(NodeAgenda agenda, bool hasTurn)
    {
        if (awaitsTurn || agenda.Advance(hasTurn) is not { } step)
            return;
        awaitsTurn = true;
        Self.Tell(new Turn(step));
    }

    private void Empty()
    {
        running?.Agenda.Dispose();
        running?.Shots.Dispose();
        running = null;
    }

    private void Fail(NodeReply reply)
    {
        failed = true;
        routes.Reply(reply);
        Context.Stop(Self);
    }

    /// <summary>Within a process: the node forgets its run, so that it can be started for another.</summary>
    internal sealed record Vacate(Action Done);

    /// <summary>What a node sends itself before a long step, whose number is the rank.</summary>
    private sealed record Turn(long Rank) : IRanked;

    private sealed record Running(NodeAgenda Agenda, ShotRelay Shots);
}
