using System.CommandLine;
using Ttn.Cli.Files;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Jobs.Queries;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn query</c>: asks a saved state for more.</summary>
internal sealed class QueryCommand : ICommand
{
    private readonly Argument<string> state = new("STATE") { Description = "A file that --save wrote" };
    private readonly Flag<QueryOptions>[] flags = OptionFlags.OfQuery();
    private readonly ResourceOptions resources = new();
    private readonly PrintOptions print;

    public QueryCommand(PrintOptions print)
    {
        this.print = print;
        Syntax = new Command("query", "Ask a saved state for more") { state }
            .With([.. flags.Select(flag => flag.Option), .. resources.All, print.Json]);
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
        var simulator = new Simulator(resources.Threads(parsed), resources.MemoryBytes(parsed), checkpoints: null);
        string path = parsed.GetRequiredValue(state);
        (SavedState saved, QueryOptions query) = (SavedState.Open(path), flags.Apply(new(), parsed));
        using var files = new ResultFiles(parsed, [path, query.OverlapWith ?? path], cancellation);
        resources.NoteIfLowered(parsed);
        BackendAdvice.Print();
        await files.DeliverAsync(
            context => simulator.QueryAsync(saved, query, context, cancellation), path, parsed.GetValue(print.Json));
    }
}
