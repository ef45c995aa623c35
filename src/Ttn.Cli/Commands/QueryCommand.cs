using System.CommandLine;
using System.Globalization;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Engine.Hosting;
using Ttn.Engine.Jobs;
using Ttn.Engine.Queries;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn query</c>: asks a saved state for more.</summary>
internal sealed class QueryCommand : ICommand
{
    private readonly Argument<string> state = new("STATE") { Description = "A file that --save wrote" };
    private readonly QuestionOptions questions = new();
    private readonly ResourceOptions resources = new();
    private readonly PrintOptions print;

    private readonly Option<string> density = new("--density")
    {
        HelpName = "Q,Q,...",
        Description = $"Reduced density matrix of up to {Densities.MostQubits} qubits; the first is the lowest bit of an index",
    };

    private readonly Option<string> overlap = new("--overlap")
    {
        HelpName = "OTHER",
        Description = "The overlap <STATE|OTHER> with another saved state on the same tree",
    };

    public QueryCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("query", "Ask a saved state for more") { state }
            .With([.. questions.All, density, overlap, .. resources.All, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn query state.ttn --shots 100000 --observable "Z0 Z1"
          ttn query state.ttn --density 0,5 --json
          ttn query exact.ttn --overlap capped.ttn
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // First, so that the actor system starts while the files are read. It is left to end with the process.
        var host = new LocalHost(resources.Threads(parsed), resources.MemoryBytes(parsed));
        (string path, string? other) = (parsed.GetRequiredValue(state), parsed.GetValue(overlap));
        var saved = SavedState.Open(path);
        Query query = questions.Fill(new Query { Seed = 0 }, parsed) with
        {
            Density = parsed.GetValue(density) is { } list ? ReadQubits(list) : [],
            Overlap = other is null ? null : SavedState.Open(other),
        };
        var paths = new ResultPaths(questions.StateVectorPath(parsed));
        using var files = new ResultFiles(paths, [path, other ?? path], cancellation);
        BackendAdvice.Print();

        JobResult result;
        using (ProgressBar? progress = ProgressBar.Start())
        {
            var context = new JobContext
            {
                Progress = progress,
                StateVector = files.StateVector?.Stream,
                Notify = StandardError.WriteNote,
            };
            result = await saved.AnswerAsync(query, host, context, cancellation);
        }

        files.Commit(result, path);
        ResultPrinter.Print(result, parsed.GetValue(print.Json));
    }

    private static int[] ReadQubits(string list) => Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), text =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int qubit)
            ? qubit
            : throw new InputException($"--density needs qubit numbers, not '{list}'", hint: "write them as 0,3,4"));
}
