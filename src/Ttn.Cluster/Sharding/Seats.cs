using System.Collections.Concurrent;
using Akka.Actor;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Sharding;

/// <summary>
/// One running job's place on a worker. It has threads of its own, so that no long step of another job can hold it up, and its
/// own account of the worker's memory.
/// </summary>
internal sealed class Seat(LocalHost host)
{
    public LocalHost Host => host;

    public Tenant Tenant { get; set; } = new("", 0, 0);

    /// <summary>For each run or errand that is open here, the way to tell the coordinator of it.</summary>
    public ConcurrentDictionary<long, Action<Parcel>> Open { get; } = new();

    public long Used => host.Threads.Workspace.Used;

    /// <summary>The coordinator then ends the job's attempt, and tries it again later.</summary>
    public void CrowdOut()
    {
        foreach ((long run, Action<Parcel> tell) in Open)
            tell(new CrowdedOut(run));
    }
}

/// <summary>
/// The seats of a worker, which share one budget. A job that lacks only memory which others hold takes it from younger jobs, or
/// else gives way itself. So the oldest job is never set back, and a job meets the end of the budget just where it would alone.
/// </summary>
/// <param name="model">Each seat has as many threads as these, and their pool.</param>
/// <param name="system">Runs the seats' actors.</param>
internal sealed class Seats(ComputeThreads model, ActorSystem system) : IDisposable
{
    /// <summary>Whatever held the memory may have gone by the time that one looks, so a few more tries cost nothing.</summary>
    private const int IdleTries = 2, MostTries = 64;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20), LongestLeaving = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<int, Seat> seats = new();

    public Seat Of(Tenant tenant)
    {
        Seat seat = seats.GetOrAdd(tenant.Seat, Create);
        seat.Tenant = tenant;
        return seat;
    }

    /// <summary>
    /// A run or errand has ended. Collecting holds up other jobs, so it is done only if it leaks or there are none.
    /// </summary>
    public void Leave(Seat seat, long run)
    {
        seat.Open.TryRemove(run, out _);
        if ((seat.Open.IsEmpty && seat.Used > 0) || seats.Values.All(one => one.Open.IsEmpty))
            model.Pool.Reclaim();
    }

    public void Dispose()
    {
        foreach (Seat seat in seats.Values)
            seat.Host.Threads.Dispose();
    }

    private Seat Create(int number)
    {
        var seat = new Seat(new LocalHost(new ComputeThreads(model.Count, model.Pool, model.Backend), system, number));
        seat.Host.Threads.Workspace.MakeRoom = tries => MakeRoom(seat, tries);
        return seat;
    }

    private bool MakeRoom(Seat needy, int tries)
    {
        Seat[] holders = [.. seats.Values.Where(seat => seat != needy && seat.Used > 0)];
        if (holders.Length == 0)
            return tries < IdleTries;
        Seat? victim = holders.Where(seat => seat.Tenant.Rank > needy.Tenant.Rank || seat.Open.IsEmpty).MaxBy(seat => seat.Used);
        if (victim is not null && tries < MostTries && Evict(victim))
            return true;
        needy.CrowdOut();
        return false;
    }

    /// <summary>Waits on the needy job's thread. A wait is only ever for a younger job, so none is for itself.</summary>
    private static bool Evict(Seat victim)
    {
        long[] leaving = [.. victim.Open.Keys];
        if (leaving.Length > 0)
            victim.CrowdOut();
        TimeSpan waited = TimeSpan.Zero;
        do
            Thread.Sleep(Pause);
        while (Array.Exists(leaving, victim.Open.ContainsKey) && (waited += Pause) < LongestLeaving);
        return waited < LongestLeaving;
    }
}
