using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Serilog;
using Ttn.Cluster.Connections;
using Ttn.Cluster.Members;
using Ttn.Cluster.Sharding;
using Ttn.Cluster.Wire;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Roles;

/// <summary>
/// A process that holds subtrees. An actor system that has been cut off may never come back into an Akka cluster, so the worker
/// lives a series of lives, each with a new system, on the same threads and memory budget.
/// </summary>
internal sealed class ClusterWorker
{
    private const string Role = "worker";

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1), LongestLeaving = TimeSpan.FromSeconds(2);

    /// <summary>A coordinator that is started together with its workers is waited for without a warning for this long.</summary>
    private static readonly TimeSpan QuietWait = TimeSpan.FromSeconds(20), BetweenTries = TimeSpan.FromMilliseconds(200);

    private readonly MemberSettings settings;
    private readonly ComputeThreads compute;
    private readonly MemoryBudget budget;
    private readonly Action<bool>? joined;
    private readonly CancellationToken stop;
    private volatile WorkerRuns? serving;
    private Task? warmUp;

    private ClusterWorker(
        MemberSettings settings, ComputeThreads compute, MemoryBudget budget, Action<bool>? joined, CancellationToken stop) =>
        (this.settings, this.compute, this.budget, this.joined, this.stop) = (settings, compute, budget, joined, stop);

    /// <summary>Serves a coordinator until <paramref name="stop"/>, and then leaves cleanly.</summary>
    /// <param name="settings">How it takes part.</param>
    /// <param name="join">The coordinator. Its name is looked up anew for each life.</param>
    /// <param name="threads">Compute threads; all cores if null.</param>
    /// <param name="memoryBytes">The budget for tensors; most of the machine's if null. A container's limit may lower it.</param>
    /// <param name="stop">Ends it.</param>
    /// <param name="joined">Hears again and again whether it is in the cluster.</param>
    public static async Task RunAsync(
        MemberSettings settings, DnsEndPoint join, int? threads, long? memoryBytes, CancellationToken stop,
        Action<bool>? joined = null)
    {
        var budget = MemoryBudget.OfWorker(memoryBytes);
        if (budget.NoteIfUnder(memoryBytes) is { } note)
            Log.Warning("{Note:l}", note);
        using var compute = new ComputeThreads(threads ?? Environment.ProcessorCount, new TensorPool(budget.Bytes));
        await new ClusterWorker(settings, compute, budget, joined, stop).ServeAsync(join);
    }

    private async Task ServeAsync(DnsEndPoint join)
    {
        // A port in use is reported at once, and not only when the coordinator has been found.
        MemberSocket.Listen(settings.Listen).Dispose();
        TimeSpan timeout = MemberSystem.ConfigOf(settings, Role).GetTimeSpan("akka.remote.dot-netty.tcp.connect-timeout");
        string? lastComplaint = null;
        for (bool first = true; !stop.IsCancellationRequested; first = false)
        {
            string complaint;
            try
            {
                complaint = await FindAsync(join, timeout) is { } coordinator ? await LiveAsync(coordinator) : "Stopped";
            }
            catch (Exception error) when (error is SocketException
                || (error is JobFailedException and not RefusedException && !first))
            {
                complaint = $"Cannot reach the coordinator at {join.Host}:{join.Port}: {error.Message}";
                await Task.WhenAny(Task.Delay(Pause, stop));
            }

            joined?.Invoke(false);
            compute.Pool.Reclaim();
            if (!stop.IsCancellationRequested && complaint != lastComplaint)
                Log.Warning("{Complaint:l}; trying again", complaint);
            lastComplaint = complaint;
        }
    }

    /// <summary>The coordinator's address, once its port is open; null if the worker is stopped first.</summary>
    /// <exception cref="SocketException">It is not open after some time.</exception>
    private async Task<IPEndPoint?> FindAsync(DnsEndPoint join, TimeSpan timeout)
    {
        bool hasSaid = false;
        for (var waited = Stopwatch.StartNew(); !stop.IsCancellationRequested; await Task.WhenAny(Task.Delay(BetweenTries, stop)))
        {
            try
            {
                IPAddress[] addresses = await Dns.GetHostAddressesAsync(join.Host, CancellationToken.None);
                var coordinator = new IPEndPoint(
                    addresses.MinBy(address => address.AddressFamily != settings.Listen.AddressFamily)!, join.Port);
                using Socket probe = await MemberSocket.ConnectAsync(coordinator, timeout);
                return coordinator;
            }
            catch (SocketException error) when (waited.Elapsed < QuietWait)
            {
                if (!hasSaid)
                    Log.Information(
                        "Waiting for the coordinator at {Host:l}:{Port}: {Reason:l}", join.Host, join.Port, error.Message);
                hasSaid = true;
            }
        }

        return null;
    }

    /// <summary>One life. Returns why it ended.</summary>
    private async Task<string> LiveAsync(IPEndPoint coordinator)
    {
        var member = new MemberSystem(settings, Role, compute, coordinator.Address);
        using var runs = new WorkerRuns(member, compute, settings.DataFolder);

        // The system ends first, since its actors need the runs' threads to stop.
        await using MemberSystem ending = member;
        (TensorPool pool, var load) = (compute.Pool, new LoadMeter());
        Vitals Vitals() => new(
            compute.Count, compute.Backend.Name, pool.Budget, pool.Used, Environment.WorkingSet, stop.IsCancellationRequested,
            load.Read())
        {
            Sent = runs.Sent,
            ContainerLimit = budget.ContainerLimit,
        };
        void Joined(bool isUp)
        {
            serving = isUp ? runs : null;
            joined?.Invoke(isUp);
        }

        var life = new WorkerLife(member, coordinator, Joined, Vitals) { DataFolder = settings.DataFolder };
        IActorRef greeter = member.Actors.ActorOf(Greeter.Props(life));
        if (MembershipSettings.Of(member.Actors.Settings.Config).WarmsUp)
            warmUp ??= Task.Run(() => WarmUp.TryRunAsync(() => serving is { IsIdle: true }, stop), CancellationToken.None);
        await Task.WhenAny(life.Ended.Task, Task.Delay(Timeout.Infinite, stop));
        runs.Abandon();
        if (!stop.IsCancellationRequested)
            return await life.Ended.Task;

        // It says that it is leaving, and the coordinator takes it out of the cluster at once.
        Log.Information("Leaving the cluster");
        greeter.Tell(Greeter.Greet, ActorRefs.NoSender);
        await Task.WhenAny(life.Ended.Task, Task.Delay(LongestLeaving, CancellationToken.None));
        return "Stopped";
    }
}
