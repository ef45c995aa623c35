using Ttn.Cluster.Wire;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Queue;

/// <summary>A connected part of a running job's tree that one worker holds.</summary>
/// <param name="Root">Its topmost node.</param>
/// <param name="Nodes">How many nodes it has.</param>
/// <param name="Qubits">How many qubits they hold.</param>
/// <param name="Job">The job's id.</param>
internal sealed record SubtreeStatus(int Root, int Nodes, int Qubits, string? Job = null);

/// <summary>A worker that is ready for jobs.</summary>
/// <param name="Name">Its host and port.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="Backend">Its linear algebra.</param>
/// <param name="MemoryBudget">Bytes that its tensors may take.</param>
/// <param name="MemoryUsed">Bytes that they take now.</param>
/// <param name="MemoryResident">Bytes of the whole process.</param>
/// <param name="Subtrees">What it holds of the running jobs.</param>
/// <param name="Load">The cores that it has kept busy in the last second.</param>
internal sealed record WorkerStatus(
    string Name, int Threads, string Backend, long MemoryBudget, long MemoryUsed, long MemoryResident,
    IReadOnlyList<SubtreeStatus> Subtrees, double Load = 0);

/// <summary>A job has given way to others for lack of memory. It may be run again.</summary>
internal sealed class CrowdedOutException : Exception;

/// <summary>The cluster, as the queue of jobs sees it.</summary>
internal interface IJobExecutor
{
    IReadOnlyList<WorkerStatus> Workers { get; }

    SchedulerSettings Scheduling { get; }

    long WorkersLost { get; }

    /// <summary>What each member has sent to each other.</summary>
    IEnumerable<(string From, Traffic Sent)> Links { get; }

    /// <summary>
    /// Runs one job, through as many attempts as lost workers make necessary; without workers it waits for one. It throws what
    /// <see cref="JobRunner.RunAsync"/> throws, or a <see cref="CrowdedOutException"/>.
    /// </summary>
    /// <param name="request">What is asked.</param>
    /// <param name="id">For the workers' logs.</param>
    /// <param name="rank">Of the jobs that run, those of a lower rank have the memory first.</param>
    /// <param name="context">Its streams must be seekable: a new attempt empties them.</param>
    /// <param name="cancellation">Stops the nodes and frees their memory.</param>
    Task<Result> RunAsync(Request request, string id, long rank, JobContext context, CancellationToken cancellation);
}
