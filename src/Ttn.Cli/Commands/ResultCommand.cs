using System.CommandLine;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Remote;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn result</c>: prints what a submitted job found.</summary>
internal sealed class ResultCommand : ICommand
{
    private readonly Argument<string> job = ClientOptions.JobArgument();
    private readonly ClientOptions client = new();
    private readonly PrintOptions print;

    private readonly Option<bool> wait = new("--wait")
    {
        Arity = ArgumentArity.Zero,
        Description = "Wait for the job to end. Ctrl-C leaves it running",
    };

    private readonly Option<string> stateVector = new("--statevector")
    {
        HelpName = "FILE.npy",
        Description = "Fetch the dense vector, if the job was submitted with --statevector",
    };

    private readonly Option<string> save = new("--save")
    {
        HelpName = "FILE",
        Description = "Fetch the final state, if the job was submitted with --save",
    };

    private readonly Option<string> report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Write a page about the run, if the job was submitted with --report",
    };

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
        var paths = new ResultPaths(parsed.GetValue(stateVector), parsed.GetValue(save), parsed.GetValue(report));
        using var files = new ResultFiles(paths, [], cancellation);
        string id = parsed.GetRequiredValue(job);
        var follower = new JobFollower(api, id, cancellation);
        JobStatus status = await api.StatusAsync(id, TimeSpan.Zero, cancellation);
        if (!status.HasEnded())
        {
            if (!parsed.GetValue(wait))
                throw new JobErrorException(new JobError(JobError.Failed, $"job {id} has not ended yet", "add --wait"));
            await follower.WaitAsync();
        }

        await follower.PrintAsync(files, status.Name, parsed.GetValue(print.Json));
    }
}
