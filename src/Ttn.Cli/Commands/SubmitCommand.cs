using System.CommandLine;
using Ttn.Cli.Exiting;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Requests;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn submit</c>: sends a job to a coordinator.</summary>
internal sealed class SubmitCommand : ICommand
{
    private readonly RequestOptions options = new();
    private readonly ResourceOptions resources = new();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    private readonly Option<bool> wait = Flag.Bare("--wait", "Wait, and print what `ttn run` prints. Ctrl-C cancels the job");

    public SubmitCommand(PrintOptions print)
    {
        this.print = print;
        foreach (Option budget in resources.All)
            budget.Description = "Has no effect here: each worker has its own budget";
        Syntax = new Command("submit", "Send a circuit to a cluster") { options.Circuit }
            .With([wait, .. client.All, .. options.All, .. resources.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn submit circuit.qasm --wait --shots 4000
          ttn submit circuit.qasm --max-bond 256 --coordinator https://head:7411 --credentials secrets
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using ApiClient api = client.Connect(parsed);
        if (resources.Threads(parsed) is not null | resources.MemoryBytes(parsed) is not null)
            StandardError.WriteNote("--threads and --memory have no effect on a cluster, where the workers' own budgets rule");
        Request request = options.Read(parsed);
        if (parsed.GetValue(wait))
        {
            using ResultFiles files = options.CreateFiles(parsed, cancellation);
            Lifetime.Grace = RemoteJob.Cancelling * 1.25;
            await files.DeliverAsync(
                context => RemoteJob.RunAsync(request, api, context, cancellation),
                request.Source.Name,
                parsed.GetValue(print.Json));
            return;
        }

        JobStatus status = await api.SubmitAsync(request, cancellation);
        RunOptions asked = request.Options;
        string fetch = (asked.StateVector ? " --statevector FILE.npy" : "") + (asked.Save ? " --save FILE" : "")
            + (asked.Report ? " --report FILE.html" : "");
        if (fetch.Length > 0)
            StandardError.WriteNote($"no file is written yet; fetch it with `ttn result {status.Id}{fetch}`");
        if (parsed.GetValue(print.Json))
            StatusPrinter.Print(status, json: true);
        else
            Console.WriteLine(SafeText.Line(status.Id));
    }
}
