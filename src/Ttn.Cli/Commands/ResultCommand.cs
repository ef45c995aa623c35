using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn result</c>: prints what a submitted job found.</summary>
internal sealed class ResultCommand : ICommand
{
    private readonly Argument<string> job = ClientOptions.JobArgument();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    private readonly Option<bool> wait = Flag.Bare("--wait", "Wait for the job to end. Ctrl-C leaves it running");

    private readonly Option<string> stateVector =
        Flag.Text("--statevector", "FILE.npy", "Fetch the dense vector, if the job was submitted with --statevector");

    private readonly Option<string> save =
        Flag.Text("--save", "FILE", "Fetch the final state, if the job was submitted with --save");

    private readonly Option<string> report =
        Flag.Text("--report", "FILE.html", "Write a page about the run, if the job was submitted with --report");

    public ResultCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("result", "Print a job's result") { job }
            .With([wait, stateVector, save, report, .. client.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn result 12-4f09c1 --wait --json
          ttn result 12-4f09c1 --statevector state.npy
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using ApiClient api = client.Connect(parsed);
        using var files = new ResultFiles(parsed, [], cancellation);
        string id = parsed.GetRequiredValue(job);
        JobStatus status = await api.StatusAsync(id, TimeSpan.Zero, cancellation);
        if (!status.HasEnded() && !parsed.GetValue(wait))
            throw new JobErrorException(new JobError(JobError.Failed, $"job {id} has not ended yet", "add --wait"));
        await files.DeliverAsync(FetchAsync, status.Name, parsed.GetValue(print.Json));

        async Task<Result> FetchAsync(JobContext context)
        {
            var remote = new RemoteJob(api, id, context, cancellation);
            Result result = await (status.HasEnded() ? remote.FetchAsync() : remote.WaitAsync());
            return files.HasReport && result.Details is null
                ? throw new InputException($"job {id} has no details for a report", hint: "submit it with --report")
                : result;
        }
    }
}
