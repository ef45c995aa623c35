using System.Diagnostics;
using System.Net;
using Serilog;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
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
    private readonly Stopwatch age = Stopwatch.StartNew();

    private ClusterCoordinator(MemberSettings settings)
    {
        var threads = new ComputeThreads(Math.Min(2, Environment.ProcessorCount), new TensorPool(TensorPool.DefaultBudget()));
        member = new MemberSystem(settings, "coordinator", threads);
        host = new ClusterHost(member, threads, settings.DataFolder);
    }

    public IPEndPoint Address => IPEndPoint.Parse(member.Self.Name);

    public IReadOnlyList<WorkerStatus> Workers => [.. host.Workers.Members.Select(worker => new WorkerStatus(
        worker.Peer.Name, worker.Vitals.Threads, worker.Vitals.Backend, worker.Vitals.MemoryBudget, worker.Vitals.MemoryUsed,
        worker.Vitals.MemoryResident, host.SubtreesOf(worker.Peer)))];

    public static async Task<ClusterCoordinator> StartAsync(MemberSettings settings)
    {
        var coordinator = new ClusterCoordinator(settings);
        await coordinator.member.Cluster.JoinAsync(coordinator.member.Cluster.SelfAddress);
        return coordinator;
    }

    public async Task<Result> RunAsync(Request request, string checkpoints, JobContext context, CancellationToken cancellation)
    {
        void Notify(string text)
        {
            Log.Information("{Notice:l}", text);
            context.Notify?.Invoke(text);
        }

        string? loss = null;
        for (int attempt = 1; ; attempt++)
        {
            context.StateVector?.SetLength(0);
            context.SavedState?.SetLength(0);
            try
            {
                return await JobRunner.RunAsync(
                    request, host, context with { Checkpoints = checkpoints, Notify = Notify }, cancellation);
            }
            catch (WorkerLostException lost)
            {
                cancellation.ThrowIfCancellationRequested();
                if (attempt >= host.Membership.MaxAttempts)
                    throw new JobFailedException($"{lost.Message}, and the job was given up after {attempt} attempts");
                loss = lost.Message;
                Notify($"{loss}; the job goes on from its last checkpoint, if it has one.");
            }
            catch (MemoryBudgetException full)
            {
                if (attempt >= host.Membership.MaxAttempts || !await MoreWorkersAsync(expected: loss is not null, cancellation))
                    throw TooFew(full, loss);
                Notify("The job did not fit its workers; trying again with those that have joined since.");
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await member.DisposeAsync();
        host.Publish(new WorkerList([], true));
        host.Threads.Dispose();
    }

    /// <summary>
    /// Whether there are workers that the last attempt did not have. It waits for those lost, or not yet back after a start.
    /// </summary>
    private async Task<bool> MoreWorkersAsync(bool expected, CancellationToken cancellation)
    {
        TimeSpan patience = host.Membership.WaitForReturn - (expected ? TimeSpan.Zero : age.Elapsed);
        WorkerList had = host.LastOffered;
        bool HasMore(WorkerList list) => list.Members.Any(worker => !had.Has(worker.Peer));
        return await host.Workers.UntilAsync(HasMore, patience > TimeSpan.Zero ? patience : default, cancellation) is not null;
    }

    private MemoryBudgetException TooFew(MemoryBudgetException full, string? loss)
    {
        int count = host.LastOffered.Members.Count;
        string workers = count == 1 ? "worker" : $"{count} workers";
        string which = loss is null ? "The" : $"{loss}, and the remaining";
        return full.WithAdvice($"The budget is one worker's. {which} {workers} cannot hold the state; more would help.");
    }
}
