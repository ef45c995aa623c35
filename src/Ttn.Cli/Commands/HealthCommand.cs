using System.CommandLine;
using Ttn.Cli.Options;
using Ttn.Cluster.Api;
using Ttn.Cluster.Members;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn health</c>: a container's health check.</summary>
internal sealed class HealthCommand : ICommand
{
    private readonly ClientOptions client = new();

    private readonly Option<bool> worker = Flag.Bare("--worker", "Ask instead whether a worker on this machine is in a cluster");

    public HealthCommand() =>
        Syntax = new Command("health", "Exit with 0 if the coordinator answers").With([worker, .. client.All]);

    public Command Syntax { get; }

    public string Examples => """
          ttn health
          ttn health --worker
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (!parsed.GetValue(worker))
        {
            using ApiClient api = client.Connect(parsed, withToken: false);
            await api.HealthAsync(cancellation);
        }
        else if (!Heartbeat.IsFresh)
        {
            throw new JobFailedException("no worker on this machine is in a cluster");
        }

        Console.WriteLine("ok");
    }
}
