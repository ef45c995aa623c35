using System.CommandLine;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cluster.Api;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn status</c>: shows a cluster, or one job.</summary>
internal sealed class StatusCommand : ICommand
{
    private readonly Argument<string> job = ClientOptions.JobArgument();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    public StatusCommand(PrintOptions print)
    {
        this.print = print;
        job.Arity = ArgumentArity.ZeroOrOne;
        Syntax = new Command("status", "Show a cluster's workers and jobs, or one job") { job }.With([.. client.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn status
          ttn status 12-4f09c1 --json
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using ApiClient api = client.Connect(parsed);
        if (parsed.GetValue(job) is { } id)
            StatusPrinter.Print(await api.StatusAsync(id, TimeSpan.Zero, cancellation), parsed.GetValue(print.Json));
        else
            StatusPrinter.Print(await api.ClusterAsync(cancellation), parsed.GetValue(print.Json));
    }
}
