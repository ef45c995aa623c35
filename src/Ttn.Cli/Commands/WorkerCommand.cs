using System.CommandLine;
using System.Net;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cluster.Members;
using Ttn.Cluster.Roles;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn worker</c>: holds subtrees for a coordinator.</summary>
internal sealed class WorkerCommand : ICommand
{
    private readonly ResourceOptions resources = new();

    private readonly MemberOptions member = new(
        "a free port, on loopback if --join is", "The coordinator's --data, as this machine sees it. Default: no checkpoints");

    private readonly Option<string> join =
        Flag.Text("--join", "HOST:PORT", "The coordinator's --listen address. Default: 127.0.0.1:7410");

    public WorkerCommand() =>
        Syntax = new Command("worker", "Hold subtrees for a coordinator").With([join, .. member.All, .. resources.All]);

    public Command Syntax { get; }

    public bool IsService => true;

    public string Examples => """
          ttn worker --data data --threads 4 --memory 8GB
          ttn worker --join head:7410 --data /shared/ttn --credentials secrets
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        DnsEndPoint coordinator = parsed.GetPeer(join, AddressValues.MemberPort);
        bool local = AddressValues.IsLoopback(coordinator.Host);
        member.Security.Allow(parsed, join, $"{coordinator.Host}:{coordinator.Port}", local);
        MemberSettings settings = member.Read(parsed, local ? AddressValues.Loopback : "0.0.0.0", usualPort: 0);
        (int? threads, long? memory) = (resources.Threads(parsed), resources.MemoryBytes(parsed));
        BackendAdvice.Print();
        using var heartbeat = new Heartbeat();
        await ClusterWorker.RunAsync(settings, coordinator, threads, memory, cancellation, heartbeat.Report);
    }
}
