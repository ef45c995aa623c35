using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.TestKit.Xunit2;
using Ttn.Circuits.Text;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Sharding;
using Ttn.Cluster.Wire;
using Ttn.Engine.Hosting;
using Ttn.Jobs.Answering;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Tests.Members;

public sealed class ClusterTests : TestKit
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>A chain of 40 qubits whose state, of 1 MB, takes several workers of <see cref="Small"/>.</summary>
    private static readonly Request Brickwork = new(new NamedText("brickwork", "OPENQASM 2.0; qreg q[40];" + string.Concat(
            from layer in Enumerable.Range(0, 40)
            from q in Enumerable.Range(0, 39)
            where q % 2 == layer % 2
            select string.Create(
                CultureInfo.InvariantCulture, $"u3({0.3 * q + layer},1,2) q[{q}]; rxx(0.7) q[{q}],q[{q + 1}];"))))
    {
        Options = new()
        {
            Seed = 3,
            Shots = 300,
            MaxBond = 32,
            Tree = TreeShape.Chain,
            Observables = ["Z0 X39"],
            Amplitudes = [new string('0', 40)],
        },
    };

    private static readonly Lazy<Task<Result>> Local = new(async () =>
    {
        await using var host = new LocalHost(2, null);
        return await JobRunner.RunAsync(Brickwork, host, new JobContext(), default);
    });

    private const long Small = 3 << 20;

    [Fact]
    public async Task A_job_is_spread_over_the_workers_gives_the_local_result_and_frees_their_memory()
    {
        await using TestCluster cluster = await StartAsync(workers: 3);
        IReadOnlyList<WorkerStatus>? during = null;

        Result result = await RunAsync(
            cluster, progress => during = progress.Phase == JobPhase.Gates ? cluster.Coordinator.Workers : during);

        await AssertAsLocalAsync(result);
        Assert.All(during!, worker => Assert.NotEmpty(worker.Subtrees));
        Assert.Equal(40, during!.SelectMany(worker => worker.Subtrees).Sum(subtree => subtree.Qubits));
        await UntilAsync(() => cluster.Coordinator.Workers.All(worker => worker is { MemoryUsed: 0, Subtrees: [] }));
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(cluster.Settings.DataFolder!, "job")));
    }

    [Fact]
    public async Task When_a_worker_vanishes_the_job_goes_on_from_a_checkpoint_with_the_same_result()
    {
        await using TestCluster cluster = await StartAsync(workers: 1, memory: 1 << 30);
        using var threads = new ComputeThreads(1, new TensorPool(1 << 30));
        (MemberSystem doomed, WorkerRuns runs) = Life(cluster, threads);
        await UntilAsync(() => cluster.Coordinator.Workers.Count == 2);
        var notices = new ConcurrentQueue<string>();

        Result result = await RunAsync(cluster, notices: notices, see: progress =>
        {
            if (progress.Phase != JobPhase.Gates || progress.Done < progress.Total / 2)
                return;
            runs.Abandon();
            doomed.Actors.Terminate();
        });

        await AssertAsLocalAsync(result);
        Assert.Collection(
            notices,
            lost => Assert.StartsWith($"Worker {doomed.Self.Name} was lost", lost, StringComparison.Ordinal),
            resumed => Assert.StartsWith("Resumed from the checkpoint", resumed, StringComparison.Ordinal));
    }

    [Fact]
    public async Task If_the_workers_that_are_left_cannot_hold_the_state_the_job_says_so()
    {
        await using TestCluster cluster = await StartAsync(workers: 1, memory: 600_000);
        CancellationTokenSource leaving = cluster.AddWorker();
        await UntilAsync(() => cluster.Coordinator.Workers.Count == 2);

        MemoryBudgetException error = await Assert.ThrowsAsync<MemoryBudgetException>(() => RunAsync(cluster, progress =>
        {
            if (progress.Phase == JobPhase.Gates && progress.Done > progress.Total / 3)
                leaving.Cancel();
        }));

        Assert.Contains("was lost, and the remaining worker cannot hold the state", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_worker_of_another_wire_version_is_refused_by_name()
    {
        await using TestCluster cluster = await StartAsync(workers: 0);
        using var threads = new ComputeThreads(1, new TensorPool(0));
        await using var stranger = new MemberSystem(cluster.Settings, "worker", threads);
        IActorRef roster = stranger.Resolve("127.0.0.1", cluster.Coordinator.Address.Port, Roster.Name);

        Refusal refusal = await roster.Ask<Refusal>(
            new Hello(99, "9.9.9", stranger.Self, new Vitals(1, "other", 1, 1, 1, false)), Patience);

        Assert.Contains(
            $"worker {stranger.Self.Name} runs ttn 9.9.9 with wire format 99", refusal.Reason, StringComparison.Ordinal);
        Assert.Empty(cluster.Coordinator.Workers);
    }

    [Fact]
    public async Task Only_a_member_with_the_same_certificate_is_heard()
    {
        await using TestCluster cluster = await TestCluster.StartAsync(NewCertificate());
        using var threads = new ComputeThreads(1, new TensorPool(0));
        async Task<Welcome> GreetAsync(X509Certificate2? certificate, TimeSpan patience)
        {
            await using var member = new MemberSystem(cluster.Settings with { Certificate = certificate }, "worker", threads);
            var hello = new Hello(SignalSerializer.WireVersion, "0", member.Self, new Vitals(1, "any", 1, 1, 1, false));
            return await member.Resolve("127.0.0.1", cluster.Coordinator.Address.Port, Roster.Name).Ask<Welcome>(hello, patience);
        }

        Assert.Equal(
            cluster.Coordinator.Address.Port, (await GreetAsync(cluster.Settings.Certificate, Patience)).Coordinator.Port);
        await Assert.ThrowsAsync<AskTimeoutException>(() => GreetAsync(NewCertificate(), TimeSpan.FromSeconds(2)));
        await Assert.ThrowsAsync<AskTimeoutException>(() => GreetAsync(null, TimeSpan.FromSeconds(2)));
    }

    [Fact]
    public async Task A_member_has_no_serializer_that_builds_the_types_a_message_names()
    {
        using var threads = new ComputeThreads(1, new TensorPool(0));
        await using var member = new MemberSystem(
            new MemberSettings(new IPEndPoint(IPAddress.Loopback, 0), null), "worker", threads);
        byte[] json = Sys.Serialization.Serialize(new Uri("urn:example"));

        Assert.Equal(new Uri("urn:example"), Sys.Serialization.Deserialize(json, 1, typeof(Uri)));
        Assert.All([1, 2, 3], id => Assert.Contains(
            "Cannot find serializer", Assert.ThrowsAny<Exception>(
                () => member.Actors.Serialization.Deserialize(json, id, typeof(Uri))).Message, StringComparison.Ordinal));
    }

    private static X509Certificate2 NewCertificate()
    {
        using var key = RSA.Create(2048);
        return new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
    }

    /// <summary>One life of a worker, which the test can end without a word to the cluster.</summary>
    private static (MemberSystem Member, WorkerRuns Runs) Life(TestCluster cluster, ComputeThreads threads)
    {
        var member = new MemberSystem(cluster.Settings, "worker", threads);
        var runs = new WorkerRuns(member, threads.Workspace, cluster.Settings.DataFolder);
        var vitals = new Vitals(1, threads.Backend.Name, threads.Pool.Budget, 0, 0, false);
        member.Actors.ActorOf(Greeter.Props(new WorkerLife(member, cluster.Coordinator.Address, null, () => vitals)));
        return (member, runs);
    }

    private static Task<Result> RunAsync(
        TestCluster cluster, Action<JobProgress> see, ConcurrentQueue<string>? notices = null) => cluster.Coordinator
        .RunAsync(Brickwork, "job",
            new JobContext { Progress = new Watcher(see), Notify = notices is null ? null : notices.Enqueue }, default)
        .WaitAsync(Patience);

    private static async Task AssertAsLocalAsync(Result result)
    {
        Result local = await Local.Value;
        Assert.Equal(local.Counts, result.Counts);
        Assert.Equal(local.Observables, result.Observables);
        Assert.Equal(local.Amplitudes, result.Amplitudes);
        Assert.Equal((local.Fidelity, local.PeakEntries), (result.Fidelity, result.PeakEntries));
    }

    private Task UntilAsync(Func<bool> condition) =>
        AwaitConditionAsync(() => Task.FromResult(condition()), Patience, TimeSpan.FromMilliseconds(50));

    private async Task<TestCluster> StartAsync(int workers, long memory = Small)
    {
        TestCluster cluster = await TestCluster.StartAsync();
        for (int i = 0; i < workers; i++)
            cluster.AddWorker(memory);
        await UntilAsync(() => cluster.Coordinator.Workers.Count == workers);
        return cluster;
    }

    private sealed class Watcher(Action<JobProgress> see) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => see(value);
    }
}
