using System.CommandLine;
using Ttn.Cli.Exiting;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Cli.Remote;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn submit</c>: sends a job to a coordinator.</summary>
internal sealed class SubmitCommand : ICommand
{
    private static readonly TimeSpan Cancelling = TimeSpan.FromSeconds(3);

    private readonly JobOptions jobOptions = new();
    private readonly ResourceOptions resources = new();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    private readonly Option<bool> wait = new("--wait")
    {
        Arity = ArgumentArity.Zero,
        Description = "Wait, and print what `ttn run` prints. Ctrl-C cancels the job",
    };

    public SubmitCommand(PrintOptions print)
    {
        this.print = print;
        foreach (Option budget in resources.All)
            budget.Description = "Has no effect here: each worker has its own budget";
        Syntax = new Command("submit", "Send a circuit to a cluster") { jobOptions.Circuit }
            .With([wait, .. client.All, .. jobOptions.All, .. resources.All, print.Json]);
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
        Job job = jobOptions.Read(parsed);
        if (parsed.GetValue(wait))
        {
            using ResultFiles files = jobOptions.CreateFiles(parsed, cancellation);
            var follower = new JobFollower(api, await RunToEndAsync(api, job, cancellation), cancellation);
            await follower.PrintAsync(files, job.Source.Name, parsed.GetValue(print.Json));
            return;
        }

        JobStatus status = await api.SubmitAsync(job, cancellation);
        string fetch = (job.StateVector ? " --statevector FILE.npy" : "") + (job.Save ? " --save FILE" : "")
            + (job.Report ? " --report FILE.html" : "");
        if (fetch.Length > 0)
            StandardError.WriteNote($"no file is written yet; fetch it with `ttn result {status.Id}{fetch}`");
        if (parsed.GetValue(print.Json))
            StatusPrinter.Print(status, json: true);
        else
            Console.WriteLine(SafeText.Line(status.Id));
    }

    private static async Task<string> RunToEndAsync(ApiClient api, Job job, CancellationToken cancellation)
    {
        Lifetime.Grace = Cancelling;
        cancellation.ThrowIfCancellationRequested();
        // Not interrupted, since only the answer tells which job to cancel.
        string id = (await api.SubmitAsync(job, CancellationToken.None)).Id;
        try
        {
            await new JobFollower(api, id, cancellation).WaitAsync();
            return id;
        }
        catch (OperationCanceledException)
        {
            using var patience = new CancellationTokenSource(Cancelling * 0.8);
            Task cancel = api.CancelAsync(id, patience.Token);
            await cancel.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!cancel.IsCompletedSuccessfully)
                StandardError.WriteNote($"the job could not be cancelled; try `ttn cancel {id}`");
            throw;
        }
    }
}
