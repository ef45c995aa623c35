using System.Net;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Security;
using Ttn.Cluster.Tests.Members;

namespace Ttn.Tests;

/// <summary>A coordinator with its API under TLS, and one worker, all in this process.</summary>
public sealed class ServedCluster : IAsyncLifetime, IDisposable
{
    private TestCluster cluster = null!;
    private JobStore store = null!;
    private JobQueue queue = null!;
    private ApiServer server = null!;

    public Uri Address => server.Address;

    public string Secrets => Path.Combine(cluster.Settings.DataFolder!, "secrets");

    public async Task InitializeAsync()
    {
        cluster = await TestCluster.StartAsync();
        cluster.AddWorker();
        var credentials = new Credentials(Secrets);
        credentials.Create([]);
        store = new JobStore(cluster.Settings.DataFolder!);
        queue = new JobQueue(store, cluster.Coordinator);
        var secrets = new ApiSecrets(credentials.ReadCertificateWithKey(), credentials.ReadToken());
        server = await ApiServer.StartAsync(new IPEndPoint(IPAddress.Loopback, 0), secrets, queue, store);
    }

    public async Task DisposeAsync()
    {
        await server.DisposeAsync();
        await queue.DisposeAsync();
        Dispose();
        await cluster.DisposeAsync();
    }

    public void Dispose() => store.Dispose();
}

public sealed class ClusterClientTests(ServedCluster cluster) : IClassFixture<ServedCluster>, IDisposable
{
    private readonly ClusterClient client = new(cluster.Address, cluster.Secrets);

    public void Dispose() => client.Dispose();

    [Fact]
    public async Task A_cluster_gives_what_the_simulator_gives()
    {
        QuantumCircuit circuit = Samples.Brickwork(14, 4);
        var options = new RunOptions { Shots = 100, Seed = 9, Observables = ["X3 Z4"], StateVector = true };
        await using var simulator = new Simulator(threads: 1);
        RunResult here = await simulator.RunAsync(circuit, options), there = await client.RunAsync(circuit, options);
        Assert.Equal(here.Counts, there.Counts);
        Assert.Equal(here.Observables["X3 Z4"], there.Observables["X3 Z4"], 1e-12);
        Assert.Equal(1 << 14, there.StateVector.Length);
        Assert.InRange(here.StateVector.ToArray().Zip(there.StateVector.ToArray(), (a, b) => (a - b).Magnitude).Max(), 0, 1e-12);
    }

    [Fact]
    public async Task Another_client_fetches_a_job_by_its_id()
    {
        string id = await client.SubmitAsync(Samples.Ghz(5), new() { Observables = ["XXXXX"] });
        using var other = new ClusterClient(cluster.Address, cluster.Secrets);
        Assert.Equal(1, (await other.GetResultAsync(id)).Observables["XXXXX"], 1e-12);
    }

    [Fact]
    public async Task A_state_saved_on_a_cluster_is_queried_here()
    {
        string waited = cluster.Secrets + "-waited.ttn", fetched = cluster.Secrets + "-fetched.ttn";
        await client.RunAsync(Samples.Ghz(5), new() { SaveTo = waited });
        await client.GetResultAsync(await client.SubmitAsync(Samples.Ghz(5), new() { SaveTo = fetched }), saveTo: fetched);
        await using var simulator = new Simulator(threads: 1);
        RunResult result = await simulator.QueryAsync(waited, new() { Observables = ["XXXXX"], OverlapWith = fetched });
        Assert.Equal(1, result.Observables["XXXXX"], 1e-12);
        Assert.Equal(1, result.Overlap!.Value.Real, 1e-12);
    }

    [Fact]
    public async Task Cancelling_a_run_frees_the_cluster_for_the_next()
    {
        using var stop = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => client.RunAsync(Samples.Ghz(40), Samples.Endless, new Listener(_ => stop.Cancel()), stop.Token));
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        Assert.Equal(2, (await client.RunAsync(Samples.Ghz(3), new() { Seed = 1 }, null, patience.Token)).Counts.Count);
    }

    [Fact]
    public async Task A_job_that_was_cancelled_by_its_id_has_failed()
    {
        string id = await client.SubmitAsync(Samples.Ghz(40), Samples.Endless);
        await client.CancelAsync(id);
        Assert.Contains("cancelled", (await Assert.ThrowsAsync<RunFailedException>(() => client.GetResultAsync(id))).Message);
    }

    [Fact]
    public async Task Bad_input_is_the_same_exception_from_a_cluster()
    {
        QuantumCircuit circuit = new CircuitBuilder(1, 1).H(0).Measure(0, 0).H(0).Build();
        var error = await Assert.ThrowsAsync<BadInputException>(() => client.RunAsync(circuit, new() { Amplitudes = ["0"] }));
        Assert.Equal(6, error.Place!.Line);
    }

    [Fact]
    public async Task Credentials_must_be_the_clusters_and_never_go_over_plain_HTTP()
    {
        Assert.Throws<BadInputException>(() => new ClusterClient(cluster.Address));
        Assert.Throws<BadInputException>(
            () => new ClusterClient(new Uri($"http://{cluster.Address.Authority}"), cluster.Secrets));
        string others = cluster.Secrets + "-other";
        new Credentials(others).Create([]);
        using var stranger = new ClusterClient(cluster.Address, others);
        await Assert.ThrowsAsync<RunFailedException>(() => stranger.RunAsync(Samples.Ghz(2)));
    }
}
