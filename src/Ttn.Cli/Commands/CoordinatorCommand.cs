using System.CommandLine;
using System.Net;
using Serilog;
using Ttn.Circuits.Text;
using Ttn.Cli.Dashboard;
using Ttn.Cli.Options;
using Ttn.Cluster.Api;
using Ttn.Cluster.Members;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Roles;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn coordinator</c>: accepts jobs and leads a cluster.</summary>
internal sealed class CoordinatorCommand : ICommand
{
    private readonly MemberOptions member = new(
        "127.0.0.1:7410", "Where jobs, results and checkpoints are kept. Default: ttn in the user's data folder");

    private readonly Option<string> http = Flag.Text("--http", "HOST:PORT", "Where the API is served. Default: 127.0.0.1:7411");

    private readonly Option<string> keepFor =
        Flag.Text("--keep-for", "T", "Delete jobs that ended longer ago than this, as in 12h or 90d. Default: keep all");

    private readonly Option<string> keepSize =
        Flag.Text("--keep-size", "SIZE", "Delete the oldest finished jobs while they take more than this. Default: keep all");

    public CoordinatorCommand() =>
        Syntax = new Command("coordinator", "Accept jobs and lead a cluster").With([http, keepFor, keepSize, .. member.All]);

    public Command Syntax { get; }

    public bool IsService => true;

    public string Examples => """
          ttn coordinator --data data
          ttn coordinator --listen 0.0.0.0:7410 --http 0.0.0.0:7411 --data /shared/ttn --credentials secrets
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        IPEndPoint address = parsed.GetListener(http, AddressValues.HttpPort);
        member.Security.Allow(parsed, http, $"{address}", IPAddress.IsLoopback(address.Address));
        MemberSettings settings = member.Read(parsed, AddressValues.Loopback, AddressValues.MemberPort);
        ApiSecrets? secrets =
            member.Security.Read(parsed) is { } credentials ? new(settings.Certificate!, credentials.ReadToken()) : null;

        var limits = new KeepLimits(parsed.GetTime(keepFor, anyLength: true), parsed.GetSize(keepSize));
        using var store = new JobStore(settings.DataFolder ?? UsualDataFolder());
        await using ClusterCoordinator cluster =
            await ClusterCoordinator.StartAsync(settings with { DataFolder = store.DataFolder });
        await using var queue = new JobQueue(store, cluster, limits: limits is (null, null) ? null : limits);
        await using ApiServer api = await ApiServer.StartAsync(address, secrets, queue, store, new Page());
        Log.Information(
            "Ready: workers join at {Members:l}, the API is at {Api:l}, jobs are kept in {Folder:l}",
            $"{cluster.Address}", api.Address.GetLeftPart(UriPartial.Authority), store.DataFolder);
        await Task.Delay(Timeout.Infinite, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        Log.Information("Stopping; unfinished jobs go on at the next start");
    }

    private static string UsualDataFolder() =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is { Length: > 0 } home
            ? Path.Combine(home, "ttn")
            : throw new InputException("this user has no home folder to keep jobs in", hint: "name a folder with --data");
}
