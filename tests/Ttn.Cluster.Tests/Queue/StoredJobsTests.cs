using System.Text;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Tests.Members;
using Ttn.Jobs.Queries;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Tests.Queue;

/// <summary>
/// The job folders of version 1: one done, one failed, one that was running and one queued. If a test fails, mend the code, not
/// the files.
/// </summary>
public sealed class StoredJobsTests : IAsyncLifetime, IDisposable
{
    private const string Done = "1-a44230", Failed = "2-6e5286", Running = "3-6b5735", Queued = "4-374d95";

    private static readonly string Fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures", "jobs");

    private TestCluster cluster = null!;
    private JobStore store = null!;
    private JobQueue queue = null!;

    public async Task InitializeAsync()
    {
        cluster = await TestCluster.StartAsync();
        foreach (DirectoryInfo job in new DirectoryInfo(Fixtures).GetDirectories())
        {
            string copy = Directory.CreateDirectory(Path.Combine(cluster.Settings.DataFolder!, "jobs", job.Name)).FullName;
            Array.ForEach(job.GetFiles(), file => file.CopyTo(Path.Combine(copy, file.Name)));
        }

        store = new JobStore(cluster.Settings.DataFolder!);
        queue = new JobQueue(store, cluster.Coordinator);
    }

    public async Task DisposeAsync()
    {
        await queue.DisposeAsync();
        await cluster.DisposeAsync();
    }

    public void Dispose() => store.Dispose();

    [Fact]
    public void Jobs_that_had_ended_keep_their_result_and_their_error()
    {
        using var again = new MemoryStream();
        ResultJson.Write(ResultOf(Done), again);

        Assert.Equal(JobState.Done, store.Find(Done)!.State);
        Assert.Equal(File.ReadAllText(store.ResultPath(Done)), Encoding.UTF8.GetString(again.ToArray()));
        Assert.Equal(new ErrorPlace("bad.qasm", 3, 1, "hh q[0];", 1), store.Find(Failed)!.Error!.Place);
    }

    [Fact]
    public async Task Unfinished_jobs_are_run_with_all_their_options()
    {
        cluster.AddWorker();

        foreach (string id in (string[])[Running, Queued])
            Assert.Equal(JobState.Done, (await queue.StatusAsync(id, QueueRig.Patience, default))!.State);
        // The running job asks what the done one did.
        (Result before, Result now) = (ResultOf(Done), ResultOf(Running));
        Assert.Equal(before.Counts, now.Counts);
        Assert.All(before.Observables!, observable => Assert.Equal(observable.Value, now.Observables![observable.Key], 1e-12));
        Assert.Equal(before.Amplitudes!["0011"].Real, now.Amplitudes!["0011"].Real, 1e-12);
        Assert.Equal((3, 2, 1), (now.Details!.Nodes.Length, now.Entropies!.Count, now.Convergence!.Count));
        Assert.Equal(128 + 16 * 16, new FileInfo(store.StateVectorPath(Queued)).Length);
        Assert.Equal(4, SavedState.Open(store.SavedStatePath(Queued)).Qubits);
    }

    private Result ResultOf(string id)
    {
        using FileStream file = File.OpenRead(store.ResultPath(id));
        return ResultJson.Read(file);
    }
}
