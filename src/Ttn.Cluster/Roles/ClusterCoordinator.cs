using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Wire;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Roles;

/// <summary>
/// Founds a cluster and runs jobs on its workers, beginning a new attempt from the last checkpoint when one is lost.
/// </summary>
internal sealed class ClusterCoordinator : IJobExecutor, IAsyncDisposable
{
    private readonly MemberSystem member;
    private readonly ClusterHost host;
    private readonly ConcurrentDictionary<int, string> seats = new();
    private readonly Stopwatch age = Stopwatch.StartNew();
    private readonly CancellationTokenSource ending = new();

    private ClusterCoordinator(MemberSettings settings)
    {
        var threads = new ComputeThreads(Math.Min(2, Environment.ProcessorCount), new TensorPool(MemoryBudget.Default.Bytes));
        member = new MemberSystem(settings, "coordinator", threads);
        if (settings.DataFolder is { } data)
            DataMark.Leave(data, member.Self);
        host = new ClusterHost(member, threads, settings.DataFolder);
    }

    public IPEndPoint Address => IPEndPoint.Parse(member.Self.Name);

    public IReadOnlyList<WorkerStatus> Workers => [.. host.Workers.Members.Select(worker => new WorkerStatus(
        worker.Peer.Name, worker.Vitals.Threads, worker.Vitals.Backend, worker.Vitals.MemoryBudget, worker.Vitals.MemoryUsed,
        worker.Vitals.MemoryResident, host.SubtreesOf(worker.Peer), worker.Vitals.Load))];

    public SchedulerSettings Scheduling => SchedulerSettings.Of(member.Actors.Settings.Config);

    public long WorkersLost => host.Lost;

    public IEnumerable<(string From, Traffic Sent)> Links => host.Post.Sent.Select(sent => (member.Self.Name, sent))
        .Concat(host.Workers.Members.SelectMany(worker => worker.Vitals.Sent, (worker, sent) => (worker.Peer.Name, sent)));

    /// <summary>Whether it has workers, none of which is joining, and no job.</summary>
    private bool IsIdle => seats.IsEmpty && host.Workers is { IsStable: true, Members.Count: > 0 };

    public static async Task<ClusterCoordinator> StartAsync(MemberSettings settings)
    {
        var coordinator = new ClusterCoordinator(settings);
        await coordinator.member.Cluster.JoinAsync(coordinator.member.Cluster.SelfAddress);
        if (coordinator.host.Membership.WarmsUp)
            _ = Task.Run(() => WarmUp.TryRunAsync(() => coordinator.IsIdle, coordinator.ending.Token));
        return coordinator;
    }

    public async Task<Result> RunAsync(Request request, string id, long rank, JobContext context, CancellationToken cancellation)
    {
        int seat = 0;
        while (!seats.TryAdd(seat, id))
            seat++;
        try
        {
            using var own = new JobHost(host, new Tenant(id, rank, seat), cancellation);
            Task<Result> attempts = AttemptAsync(request, own, context);
            await ((Task)attempts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return own.IsCrowdedOut ? throw new CrowdedOutException() : await attempts;
        }
        finally
        {
            seats.TryRemove(seat, out _);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await ending.CancelAsync();
        await member.DisposeAsync();
        host.Publish(new WorkerList([], true));
        host.Threads.Dispose();
    }

    private static MemoryBudgetException TooFew(MemoryBudgetException full, int count, string? loss)
    {
        string workers = count == 1 ? "worker" : $"{count} workers";
        string which = loss is null ? "The" : $"{loss}, and the remaining";
        return full.WithAdvice($"The budget is one worker's. {which} {workers} cannot hold the state; more would help.");
    }

    private async Task<Result> AttemptAsync(Request request, JobHost own, JobContext context)
    {
        string? loss = null;
        for (int attempt = 1; ; attempt++)
        {
            context.StateVector?.SetLength(0);
            context.SavedState?.SetLength(0);
            try
            {
                return await JobRunner.RunAsync(request, own, context, own.Cancellation);
            }
            catch (WorkerLostException lost)
            {
                own.Cancellation.ThrowIfCancellationRequested();
                if (attempt >= host.Membership.MaxAttempts)
                    throw new JobFailedException($"{lost.Message}, and the job was given up after {attempt} attempts");
                loss = lost.Message;
                context.Notify?.Invoke($"{loss}; the job goes on from its last checkpoint, if it has one.");
            }
            catch (MemoryBudgetException full)
            {
                if (attempt >= host.Membership.MaxAttempts || !await MoreWorkersAsync(own, expected: loss is not null))
                    throw TooFew(full, own.LastOffered.Members.Count, loss);
                context.Notify?.Invoke("The job did not fit its workers; trying again with those that have joined since.");
            }
        }
    }

    /// <summary>
    /// Whether there are workers that the last attempt did not have. It waits for those lost, or not yet back after a start.
    /// </summary>
    private async Task<bool> MoreWorkersAsync(JobHost own, bool expected)
    {
        TimeSpan patience = host.Membership.WaitForReturn - (expected ? TimeSpan.Zero : age.Elapsed);
        bool HasMore(WorkerList list) => list.Members.Any(worker => !own.LastOffered.Has(worker.Peer));
        return await host.Workers.UntilAsync(
            HasMore, patience > TimeSpan.Zero ? patience : default, own.Cancellation) is not null;
    }
}
