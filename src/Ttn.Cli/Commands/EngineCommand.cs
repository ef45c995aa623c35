using System.CommandLine;
using Ttn.Cli.Exiting;
using Ttn.Cli.Options;
using Ttn.Cli.Serving;
using Ttn.Cluster.Api;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn engine</c>: the process behind the Python package, which comes with its own and is the only user.</summary>
internal sealed class EngineCommand : ICommand
{
    private readonly ResourceOptions resources = new();
    private readonly ClientOptions client = new();

    public EngineCommand() => Syntax =
        new Command("engine", "Answer jobs from standard input, here or on a cluster, until it ends") { Hidden = true }
            .With([.. resources.All, .. client.All]);

    public Command Syntax { get; }

    public string Examples => """  echo '{"id": 1, "job": {"source": "qreg q[1]; h q;"}}' | (cat; sleep 1) | ttn engine""";

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Lifetime.MayLeaveWork = true;
        using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        if (client.NamesCoordinator(parsed))
        {
            using ApiClient api = client.Connect(parsed);
            Lifetime.Grace = RemoteJob.Cancelling * 1.25;
            await new Session((request, context, stop) => RemoteJob.RunAsync(request, api, context, stop), output)
                .ServeAsync(input, cancellation);
            return;
        }

        // It is left to end with the process.
        var simulator = new Simulator(resources.Threads(parsed), resources.MemoryBytes(parsed), checkpoints: null);
        await new Session(simulator.RunInTurnAsync, output).ServeAsync(input, cancellation);
    }
}
