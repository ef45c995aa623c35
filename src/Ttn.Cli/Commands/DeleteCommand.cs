using System.CommandLine;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn delete</c>: removes a job that has ended, with all its files.</summary>
internal sealed class DeleteCommand : ICommand
{
    private readonly Argument<string> job = ClientOptions.JobArgument();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    public DeleteCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("delete", "Remove a job that has ended, with its result") { job }.With([.. client.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => "  ttn delete 12-4f09c1";

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using ApiClient api = client.Connect(parsed);
        JobStatus status = await api.DeleteAsync(parsed.GetRequiredValue(job), cancellation);
        if (parsed.GetValue(print.Json))
            StatusPrinter.Print(status, json: true);
        else
            Console.WriteLine($"Deleted job {SafeText.Line(status.Id)}.");
    }
}
