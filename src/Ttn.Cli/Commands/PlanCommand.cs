using System.CommandLine;
using System.Text;
using Ttn.Circuits.Text;
using Ttn.Cli.Options;
using Ttn.Cli.Printing;
using Ttn.Jobs.DryRuns;
using Ttn.Jobs.Files;
using Ttn.Numerics.Memory;
using Ttn.Planning.Placing;
using Ttn.Planning.Trees;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn plan</c>: the paper's dry run.</summary>
internal sealed class PlanCommand : ICommand
{
    private const int MostWorkers = 1024;
    private const double SecondsWorthAPilot = 1;

    private readonly RequestOptions options = new();
    private readonly ResourceOptions resources = new();
    private readonly PrintOptions print;

    private readonly Option<string> workers =
        Flag.Text("--workers", "N", "Place the tree on N workers, each with --memory and --threads. Default: 1");

    private readonly Option<string> writeTree =
        Flag.Text("--write-tree", "FILE", "Write the tree: FILE.json for --tree, or FILE.dot for Graphviz");

    public PlanCommand(PrintOptions print)
    {
        this.print = print;
        IEnumerable<Option> costly =
            options.All.Where(
                option => option.Name is "--shots" or "--input" or "--noise" or "--max-bond" or "--tree" or "--clusters");
        Syntax = new Command("plan", "Predict a circuit's tree, bonds, memory and time, from bounds and a short pilot")
        {
            options.Circuit,
        }.With([.. costly, workers, .. resources.All, writeTree, print.Json]);
    }

    public Command Syntax { get; }

    public string Examples => """
          ttn plan circuit.qasm
          ttn plan circuit.qasm --max-bond 64 --workers 4 --memory 16GB
          ttn plan circuit.qasm --write-tree tree.json && ttn run circuit.qasm --tree tree.json
        """;

    public async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int count = (int)(parsed.GetWhole(workers, 1, MostWorkers) ?? 1);
        var capacity = new Capacity(
            resources.Threads(parsed) ?? Environment.ProcessorCount, resources.MemoryBytes(parsed) ?? MemoryBudget.Default.Bytes);
        string? path = parsed.GetValue(writeTree);
        Func<Forecast, string>? format = path is null ? null : FormatOf(path);
        using OutputFile? file = path is null ? null : OutputFile.Create(path, cancellation);
        var run = new DryRun(options.Read(parsed), count, capacity);
        if (run.Chosen.Seconds > SecondsWorthAPilot)
            await run.EstimateAsync(cancellation);

        file?.Stream.Write(Encoding.UTF8.GetBytes(format!(run.Chosen) + '\n'));
        file?.Commit();

        using Stream output = Console.OpenStandardOutput();
        bool json = parsed.GetValue(print.Json);
        if (json)
            DryRunJson.Write(run, output);
        output.Write(Encoding.UTF8.GetBytes(json ? "\n" : PlanSummary.Format(run)));
    }

    private static Func<Forecast, string> FormatOf(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".JSON" => forecast => TreeJson.Write(forecast.Tree),
        ".DOT" or ".GV" => ForecastDot.Write,
        _ => throw new InputException($"--write-tree cannot tell the format of '{path}'", hint: "end the name in .json or .dot"),
    };
}
