using System.CommandLine;
using Ttn.Cli.Exiting;
using Ttn.Cli.Options;
using Ttn.Cli.Serving;
using Ttn.Cluster.Api;
using Ttn.Jobs.Results;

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

    public string Examples =>
        """  echo '{"id": 1, "files": {}, "job": {"source": "qreg q[1]; h q;"}}' | (cat; sleep 1) | ttn engine""";

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Lifetime.MayLeaveWork = true;
        using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        if (client.NamesCoordinator(parsed))
        {
            using ApiClient api = client.Connect(parsed);
            Lifetime.Grace = RemoteJob.Cancelling * 1.25;
            await new Session((request, context, stop) => RemoteJob.RunAsync(request, api, context, stop), isRemote: true)
                .ServeAsync(input, output, cancellation);
            return;
        }

        // It is left to end with the process.
        var simulator = new Simulator(resources.Threads(parsed), resources.MemoryBytes(parsed), checkpoints: null);
        var session = new Session(simulator.RunAsync, isRemote: false);
        _ = Task.Run(ResultJson.Prepare, CancellationToken.None);
        session.Receive(Rehearsal(), Stream.Null, cancellation);
        await session.ServeAsync(input, output, cancellation);
    }

    /// <summary>
    /// A small sweep whose result goes nowhere. While the caller writes its first job, it has the runtime load the code and touch
    /// the heap that every job needs, which would else slow the first hundred rows to half their speed.
    /// </summary>
    private static string Rehearsal() => $$$"""
        {"id": 0, "files": {}, "job": {"observables": ["Z0 Z1 + X2"], "details": true,
          "source": "OPENQASM 3.0; input float a; qubit[3] q; ry(a) q; cx q[0], q[1]; rz(a) q; cx q[1], q[2]; rx(a) q;",
          "inputs": [{{{string.Join(',', Enumerable.Repeat("{\"a\": 0.5}", 200))}}}]}}
        """;
}
