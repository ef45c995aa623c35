using Ttn.Engine.Hosting;
using Ttn.Numerics.Tensors;

namespace Ttn.Jobs.Batching;

/// <summary>Where batches can go side by side.</summary>
internal static class Lanes
{
    /// <summary>Lanes go side by side if each would have this many times the largest state so far.</summary>
    private const int Room = 32;

    /// <summary>A lone lane needs room only for its state, the copies that wait at forks, and the work of a step.</summary>
    private const int LeastRoom = 8;

    /// <summary>How many a process keeps. A lane often waits for its nodes, so there are more than threads.</summary>
    public static int Within(int threads, long budget, long entries) =>
        budget / ((double)Tensor.EntryBytes * Math.Max(1, entries)) is var states && states < LeastRoom
            ? 0
            : (int)Math.Clamp(states / Room, 1, 2 * threads - 1);

    /// <summary>How many would compete for this process's cores; 1 for a host whose lanes are elsewhere.</summary>
    public static int Competing(INodeHost host, long entries) =>
        host is IWorkers ? 1 : Within(host.Threads.Count, host.Threads.Pool.Budget, entries);

    public static bool AreOfUse(INodeHost host, long entries) => host is IWorkers || Competing(host, entries) > 1;

    public static IAsyncEnumerable<ILane> Of(
        INodeHost host, IErrand errand, long entries, Action<string> notify, CancellationToken cancellation) =>
        (host as IWorkers)?.LanesAsync(errand, entries, notify, cancellation)
        ?? AsyncEnumerable.Range(0, Competing(host, entries)).Select(_ => errand.OpenLane(cancellation));
}
