using System.Net;
using System.Security.Cryptography.X509Certificates;
using Ttn.Cluster.Members;
using Ttn.Cluster.Roles;

namespace Ttn.Cluster.Tests.Members;

/// <summary>A coordinator and workers in this process, each with an actor system of its own, talking over loopback.</summary>
internal sealed class TestCluster : IAsyncDisposable
{
    private readonly List<(CancellationTokenSource Stop, Task Ended)> workers = [];

    private TestCluster(MemberSettings settings, ClusterCoordinator coordinator) =>
        (Settings, Coordinator) = (settings, coordinator);

    public MemberSettings Settings { get; }

    public ClusterCoordinator Coordinator { get; }

    public static async Task<TestCluster> StartAsync(X509Certificate2? certificate = null, IPAddress? address = null)
    {
        string data = Directory.CreateTempSubdirectory("ttn-cluster").FullName;
        var settings = new MemberSettings(new IPEndPoint(address ?? IPAddress.Loopback, 0), data)
        {
            Certificate = certificate,
            Overrides = "ttn.checkpoints { min-interval = 0s, spacing = 0 }\nttn.members { wait-for-return = 0s, warm-up = off }",
        };
        return new TestCluster(settings, await ClusterCoordinator.StartAsync(settings));
    }

    /// <summary>Starts a worker, which leaves when the returned source is cancelled.</summary>
    public CancellationTokenSource AddWorker(long memoryBytes = 1 << 30, MemberSettings? settings = null)
    {
        var stop = new CancellationTokenSource();
        var join = new DnsEndPoint($"{Settings.Listen.Address}", Coordinator.Address.Port);
        workers.Add((stop, Task.Run(() => ClusterWorker.RunAsync(settings ?? Settings, join, 1, memoryBytes, stop.Token))));
        return stop;
    }

    public async ValueTask DisposeAsync()
    {
        workers.ForEach(worker => worker.Stop.Cancel());
        await Task.WhenAll(workers.Select(worker => worker.Ended));
        await Coordinator.DisposeAsync();
        Directory.Delete(Settings.DataFolder!, recursive: true);
    }
}
