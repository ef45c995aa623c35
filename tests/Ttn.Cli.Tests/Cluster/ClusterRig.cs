using System.Net;
using System.Net.Sockets;
using Ttn.Cli.Tests.Processes;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Security;

namespace Ttn.Cli.Tests.Cluster;

/// <summary>A cluster of real processes on loopback, with credentials, in a folder of its own.</summary>
internal sealed class ClusterRig : IDisposable
{
    private readonly List<Child> children = [];
    private readonly string members = FreeAddress();
    private readonly string http = FreeAddress();
    private readonly ApiClient api;

    public ClusterRig()
    {
        var credentials = new Credentials(Folder["secrets"]);
        credentials.Create([]);
        api = new ApiClient(new Uri($"https://{http}"), credentials.ReadCertificate(), credentials.ReadToken());
    }

    public Folder Folder { get; } = new();

    public Child Start(params string[] args)
    {
        var child = new Child(
            Folder.Root, ["dotnet", Path.Combine(AppContext.BaseDirectory, "Ttn.Cli.dll"), .. args],
            ("TTN_COORDINATOR", http), ("TTN_CREDENTIALS", "secrets"), ("TMPDIR", Folder.Root),
            ("DOTNET_EnableDiagnostics", "0"));
        children.Add(child);
        return child;
    }

    public Task<Outcome> RunAsync(params string[] args) => Start(args).FinishAsync();

    public Child StartCoordinator() => Start("coordinator", "--listen", members, "--http", http, "--data", "data");

    public Child StartWorker() => Start("worker", "--join", members, "--data", "data", "--threads", "1", "--memory", "1GB");

    public async Task SignalAsync(Child child, string signal)
    {
        using var kill = new Child(Folder.Root, ["sh", "-c", $"kill -{signal} {child.Id}"]);
        Assert.Equal(0, (await kill.FinishAsync()).Code);
    }

    /// <summary>The first status that meets the condition.</summary>
    public async Task<ClusterStatus> UntilAsync(Func<ClusterStatus, bool> condition)
    {
        using var patience = new CancellationTokenSource(Child.Patience);
        for (; ; await Task.Delay(20, patience.Token))
        {
            try
            {
                if (await api.ClusterAsync(patience.Token) is var status && condition(status))
                    return status;
            }
            catch (NoAnswerException)
            {
                // The coordinator is still starting.
            }
        }
    }

    public void Dispose()
    {
        api.Dispose();
        foreach (Child child in children)
            child.Dispose();
        Folder.Dispose();
    }

    /// <summary>Chosen here, because a restarted coordinator must come back at the same place.</summary>
    private static string FreeAddress()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return $"{probe.LocalEndpoint}";
    }
}
