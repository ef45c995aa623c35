using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cluster.Queue;

/// <summary>A connected part of the running job's tree that one worker holds.</summary>
/// <param name="Root">Its topmost node.</param>
/// <param name="Nodes">How many nodes it has.</param>
/// <param name="Qubits">How many qubits they hold.</param>
internal sealed record SubtreeStatus(int Root, int Nodes, int Qubits);

/// <summary>A worker that is ready for jobs.</summary>
/// <param name="Name">Its host and port.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="Backend">Its linear algebra.</param>
/// <param name="MemoryBudget">Bytes that its tensors may take.</param>
/// <param name="MemoryUsed">Bytes that they take now.</param>
/// <param name="MemoryResident">Bytes of the whole process.</param>
/// <param name="Subtrees">What it holds of the running job.</param>
internal sealed record WorkerStatus(
    string Name, int Threads, string Backend, long MemoryBudget, long MemoryUsed, long MemoryResident,
    IReadOnlyList<SubtreeStatus> Subtrees);

/// <summary>The cluster, as the queue of jobs sees it.</summary>
internal interface IJobExecutor
{
    IReadOnlyList<WorkerStatus> Workers { get; }

    /// <summary>
    /// Runs one job, through as many attempts as lost workers make necessary; without workers it waits for one. Only one job may
    /// run at a time. It throws what <see cref="JobRunner.RunAsync"/> throws.
    /// </summary>
    /// <param name="request">What is asked.</param>
    /// <param name="checkpoints">
    /// A folder for this job alone, relative to the data folder. A later call with the same folder resumes from what is there;
    /// the caller deletes it when the job has ended.
    /// </param>
    /// <param name="context">Its state vector stream must be seekable: a new attempt empties it.</param>
    /// <param name="cancellation">Stops the nodes and frees their memory.</param>
    Task<Result> RunAsync(Request request, string checkpoints, JobContext context, CancellationToken cancellation);
}
