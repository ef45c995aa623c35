using Ttn.Cluster.Queue;
using Ttn.Jobs.Requests;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>A queue on a folder of its own, which can be restarted.</summary>
internal sealed class QueueRig : IAsyncDisposable
{
    /// <summary>Only there so that a hang fails the test.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public QueueRig(int capacity = JobQueue.DefaultCapacity, int atOnce = 1)
    {
        Executor = new ScriptedExecutor(atOnce);
        Store = new JobStore(Folder);
        Queue = new JobQueue(Store, Executor, capacity);
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("ttn queue ").FullName;

    public ScriptedExecutor Executor { get; }

    public JobStore Store { get; private set; }

    public JobQueue Queue { get; private set; }

    public static Request Seeded(long seed) => new(new("a.qasm", "qreg q[1];")) { Options = new() { Seed = seed } };

    public string Submit(long seed) => Queue.Submit(Seeded(seed))!.Id;

    public string PathOf(string id, string file) => Path.Combine(Folder, "jobs", id, file);

    public async Task<JobStatus> EndOfAsync(string id) => (await Queue.StatusAsync(id, Patience, default))!;

    public async Task RestartAsync(Action? whileDown = null)
    {
        await Queue.DisposeAsync();
        Store.Dispose();
        whileDown?.Invoke();
        Store = new JobStore(Folder);
        Queue = new JobQueue(Store, Executor);
    }

    public async ValueTask DisposeAsync()
    {
        await Queue.DisposeAsync();
        Store.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
