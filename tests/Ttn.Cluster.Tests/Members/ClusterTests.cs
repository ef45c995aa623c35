using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Runtime.Serialization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;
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
using Ttn.Reference;

namespace Ttn.Cluster.Tests.Members;

public sealed class ClusterTests : TestKit
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>A chain of 40 qubits whose state, of 1 MB, takes several workers of <see cref="Small"/>.</summary>
    internal static readonly Request Brickwork = new(new NamedText("brickwork", "OPENQASM 2.0; qreg q[40];" + string.Concat(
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

    [Theory]
    [InlineData("dynamic")]
    [InlineData("noisy")]
    [InlineData("sweep")]
    [InlineData("frame")]
    public async Task A_job_that_loses_a_worker_among_its_batches_has_every_shot_and_row_once(string kind)
    {
        Request job = ManyBatches(kind);
        await using var host = new LocalHost(1, null);
        Result local = await JobRunner.RunAsync(job, host, new JobContext(), default);
        await using TestCluster cluster = await StartAsync(workers: 1, memory: 1 << 30);
        using var threads = new ComputeThreads(1, new TensorPool(1 << 30));
        (MemberSystem doomed, WorkerRuns runs) = Life(cluster, threads);
        await UntilAsync(() => cluster.Coordinator.Workers.Count == 2);
        var notices = new ConcurrentQueue<string>();
        var watcher = new Watcher(progress =>
        {
            if (progress.Phase == JobPhase.Outputs && progress.Done > progress.Total / 3 && threads.Pool.Peak > 0)
            {
                runs.Abandon();
                doomed.Actors.Terminate();
            }
        });

        Result result = await RunAsync(cluster, job, new() { Progress = watcher, Notify = notices.Enqueue });

        Assert.Equal($"Worker {doomed.Self.Name} was lost; its unfinished batches go to the others.", Assert.Single(notices));
        Assert.All((local.Results ?? [local]).Zip(result.Results ?? [result]), pair =>
        {
            (Result a, Result b) = pair;
            Assert.Equal(a.Counts, b.Counts);
            Assert.Equal(a.Observables, b.Observables);
            Assert.Equal(a.ObservableErrors, b.ObservableErrors);
            Assert.Equal((a.Fidelity, a.MaxBond, a.PeakEntries), (b.Fidelity, b.MaxBond, b.PeakEntries));
        });
        Assert.Equal(local.Results?.Count, result.Results?.Count);
    }

    [Fact]
    public async Task A_cluster_forms_on_IPv6()
    {
        await using TestCluster cluster = await TestCluster.StartAsync(address: HasIPv6() ? IPAddress.IPv6Loopback : null);
        cluster.AddWorker(Small);
        cluster.AddWorker(Small, cluster.Settings with { Listen = new IPEndPoint(IPAddress.Loopback, 0) });
        await UntilAsync(() => cluster.Coordinator.Workers.Count == 2);

        await AssertAsLocalAsync(await RunAsync(cluster, _ => { }));

        static bool HasIPv6() => NetworkInterface.GetAllNetworkInterfaces()
            .Any(network => network.GetIPProperties().UnicastAddresses.Any(own => own.Address.Equals(IPAddress.IPv6Loopback)));
    }

    [Fact]
    public async Task No_message_that_carries_an_exception_is_read()
    {
        await using TestCluster cluster = await StartAsync(workers: 0);
        using var threads = new ComputeThreads(1, new TensorPool(0));
        await using var member = new MemberSystem(cluster.Settings, "worker", threads);
        var system = (ExtendedActorSystem)member.Actors;
        (var misc, var supervision) = (new MiscMessageSerializer(system), new SystemMessageSerializer(system));
        var error = new InvalidOperationException();
        object Read(Serializer akka, object message, string manifest) =>
            system.Serialization.Deserialize(akka.ToBinary(message), akka.Identifier, manifest);

        Assert.Throws<SerializationException>(
            () => Read(misc, new Status.Failure(error), misc.Manifest(new Status.Failure(error))));
        Assert.Throws<SerializationException>(
            () => Read(supervision, new Recreate(error), "Akka.Dispatch.SysMsg.Recreate, Akka"));
        Assert.IsType<PoisonPill>(Read(misc, PoisonPill.Instance, misc.Manifest(PoisonPill.Instance)));
        Assert.IsType<Terminate>(Read(supervision, new Terminate(), "Akka.Dispatch.SysMsg.Terminate, Akka"));
    }

    [Fact]
    public void A_worker_sits_out_a_stall_for_as_long_as_the_coordinator_does()
    {
        Config patient = ConfigurationFactory.ParseString("akka.cluster.failure-detector.acceptable-heartbeat-pause = 15s");

        Assert.True(
            MembershipSettings.Of(patient.WithFallback(ActorSettings.Load("cluster"))).RejoinAfter > TimeSpan.FromSeconds(16));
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

    private static Request ManyBatches(string kind)
    {
        if (kind == "frame")
        {
            var gates = new CliffordCircuits(new Random(1), 40, 0);
            string round = string.Concat(Enumerable.Range(0, 13).Select(q => $"{gates.Gates(100)} rx(1) q[{q}];"))
                + "measure q -> c;";
            return new(new(kind, $"OPENQASM 2.0; {CliffordCircuits.Definitions} qreg q[40]; creg c[40]; {round} {round}"))
            {
                Options = new() { Seed = 1, Shots = 4000 },
            };
        }

        string layer = "ry(a) q;" + string.Concat(Enumerable.Range(0, 19).Select(q => $"rzz(1) q[{q}], q[{q + 1}];"));
        string after = kind == "dynamic" ? "c = measure q;" : "";
        var job = new Request(new(kind, $"OPENQASM 3.0; input float a; qubit[20] q; bit[20] c; {layer} {after} {layer} {layer}"))
        {
            Inputs = new Dictionary<string, string> { ["a"] = "1" },
            Options = new() { Seed = 1, Shots = 400, MaxBond = 3, Tree = TreeShape.Chain, Observables = ["X3 Z4"] },
        };
        return kind == "sweep"
            ? job.WithRows(Enumerable.Range(1, 200).Select(k => new InputRow(new Dictionary<string, string> { ["a"] = $"{k}" })))
            : job.With(o => o with { Noise = kind == "noisy" ? NoiseModel.Depolarizing(0.02, 0.05, 0.1) : null });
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
        var runs = new WorkerRuns(member, threads, cluster.Settings.DataFolder);
        var vitals = new Vitals(1, threads.Backend.Name, threads.Pool.Budget, 0, 0, false);
        member.Actors.ActorOf(Greeter.Props(new WorkerLife(member, cluster.Coordinator.Address, null, () => vitals)));
        return (member, runs);
    }

    private static Task<Result> RunAsync(
        TestCluster cluster, Action<JobProgress> see, ConcurrentQueue<string>? notices = null) =>
        RunAsync(cluster, Brickwork, new() { Progress = new Watcher(see), Notify = notices is null ? null : notices.Enqueue });

    internal static Task<Result> RunAsync(TestCluster cluster, Request job, JobContext context) =>
        cluster.Coordinator.RunAsync(job, "job", rank: 0, context with { Checkpoints = "job" }, default).WaitAsync(Patience);

    internal static async Task AssertAsLocalAsync(Result result)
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

    internal sealed class Watcher(Action<JobProgress> see) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => see(value);
    }
}
