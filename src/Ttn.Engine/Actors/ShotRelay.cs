using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Actors;

/// <summary>
/// Passes batches of shots through a node. Several may be on their way at once, but never together with a step.
/// </summary>
internal sealed class ShotRelay(NodePlace place, INodeRoutes routes) : IDisposable
{
    private readonly Dictionary<long, NodeShots> waiting = [];
    private BornTable? shared;

    /// <summary>The tensor may change, so what was worked out from it no longer holds.</summary>
    public void Forget() => shared = null;

    public void Receive(NodeState state, ShotsDown request)
    {
        var shots = new NodeShots(state.Tensor, place.Node, request, () => shared ??= WholeTable(state));
        if (place.Qubits > 0)
            routes.Reply(new ShotsDrawn(place.Node, request.Batch.First, shots.Outcomes));
        PassOn(request.Batch.First, shots);
    }

    public void Receive(ShotsUp answer)
    {
        if (!waiting.Remove(answer.First, out NodeShots? shots))
            throw new InvalidOperationException($"Amplitudes came for shots from {answer.First}, which are not under way.");
        using (answer.Amplitudes)
            shots.Absorb(answer.Amplitudes);
        PassOn(answer.First, shots);
    }

    public void Dispose()
    {
        foreach (NodeShots shots in waiting.Values)
            shots.Dispose();
        waiting.Clear();
    }

    private static BornTable WholeTable(NodeState state)
    {
        double[] room = [];
        return new BornTable(state.Tensor, 0, state.Tensor.Length, ref room);
    }

    private void PassOn(long first, NodeShots shots)
    {
        if (shots.NextSlot is { } slot)
        {
            ShotsDown request = shots.ForChild();
            routes.Send(place.Children[slot], request);
            if (request.WantsAmplitudes)
            {
                waiting.Add(first, shots);
                return;
            }
        }
        else if (shots.WantsAmplitudes)
        {
            routes.Send(place.Parent, new ShotsUp(first, shots.Amplitudes()));
        }

        shots.Dispose();
    }
}
