using System.CommandLine;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn cancel</c>: stops a job that is queued or running.</summary>
internal sealed class CancelCommand : ICommand
{
    private readonly Argument<string> job = ClientOptions.JobArgument();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    public CancelCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("cancel", "Stop a job that is queued or running") { job }.With([.. client.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => "  ttn cancel 12-4f09c1";

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using ApiClient api = client.Connect(parsed);
        JobStatus status = await api.CancelAsync(parsed.GetRequiredValue(job), cancellation);
        if (status.State != JobState.Cancelled)
            StandardError.WriteNote($"job {status.Id} had already ended");
        StatusPrinter.Print(status, parsed.GetValue(print.Json));
    }
}
