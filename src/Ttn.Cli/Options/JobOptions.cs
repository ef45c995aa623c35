using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Options;

/// <summary>The circuit and the options that decide its result, for every command that makes a <see cref="Job"/>.</summary>
internal sealed class JobOptions
{
    private readonly QuestionOptions questions = new();

    private readonly Option<string> save = new("--save")
    {
        HelpName = "FILE",
        Description = "Keep the final state, for `ttn query`",
    };

    private readonly Option<string> report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Write a page about the run: its tree, its fidelity and memory, and its outputs",
    };

    private readonly Option<string> initial = new("--initial")
    {
        HelpName = "BITS",
        Description = "Start from this basis state, qubit 0 rightmost",
    };

    private readonly Option<string[]> input = new("--input")
    {
        HelpName = "NAME=VALUE",
        Description = "The value of an OpenQASM 3 input, such as theta=pi/4. Repeatable",
    };

    private readonly Option<string> maxBond = new("--max-bond")
    {
        HelpName = "D",
        Description = "Cap every bond at D, trading fidelity for time and memory. Default: no cap",
    };

    private readonly Option<string> cutoff = new("--cutoff")
    {
        HelpName = "W",
        Description = "Largest share of squared Schmidt values dropped at one cut. Default: 1e-16",
    };

    private readonly Option<string> minFidelity = new("--min-fidelity")
    {
        HelpName = "F",
        Description = "Double the cap until the fidelity estimate reaches F, and show how the results converged",
    };

    private readonly Option<string> tree = new("--tree")
    {
        HelpName = "TREE",
        Description = "auto (default), paper, chain (a matrix product state), or a file of nested JSON lists",
    };

    private readonly Option<string> clusters = new("--clusters")
    {
        HelpName = "C",
        Description = "Number of clusters for --tree paper",
    };

    public Argument<string> Circuit { get; } = new("FILE") { Description = "An OpenQASM file, or - for standard input" };

    public IEnumerable<Option> All =>
        [.. questions.All, save, report, initial, input, maxBond, cutoff, minFidelity, tree, clusters];

    /// <summary>Checks the values and reads every file that they name.</summary>
    public Job Read(ParseResult parsed)
    {
        TreeKind kind = ReadTreeKind(parsed.GetValue(tree));
        int? clusterCount = parsed.GetCount(clusters);
        if (clusterCount is not null && kind != TreeKind.Paper)
            throw new InputException("--clusters applies to the paper's tree only", hint: "add --tree paper");
        string path = parsed.GetRequiredValue(Circuit);
        var job = new Job
        {
            Source = new NamedText(path, ""),
            Seed = 0,
            Save = parsed.GetValue(save) is not null,
            Report = parsed.GetValue(report) is not null,
            Initial = parsed.GetValue(initial),
            Inputs = ReadInputs(parsed.GetValue(input) ?? []),
            MaxBond = parsed.GetCount(maxBond),
            Cutoff = parsed.GetShare(cutoff) ?? Job.DefaultCutoff,
            MinFidelity = parsed.GetFidelity(minFidelity),
            Tree = kind,
            Clusters = clusterCount,
            TreeFile = kind == TreeKind.File ? InputFiles.Read(parsed.GetRequiredValue(tree)) : null,
        };

        // The circuit comes last, so that a mistyped value is reported without waiting for standard input.
        job = questions.Fill(job, parsed) with { Source = InputFiles.ReadCircuit(path) };
        return job with { Includes = InputFiles.ReadIncludes(path, job.Source) };
    }

    public ResultFiles CreateFiles(ParseResult parsed, CancellationToken cancellation) => new(
        new ResultPaths(questions.StateVectorPath(parsed), parsed.GetValue(save), parsed.GetValue(report)),
        [parsed.GetRequiredValue(Circuit)],
        cancellation);

    private static Dictionary<string, string> ReadInputs(string[] pairs)
    {
        Dictionary<string, string> inputs = [];
        foreach (string pair in pairs)
        {
            if (PastedText.Tidy(pair)
                .Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
                throw new InputException(
                    $"--input needs NAME=VALUE, not {PastedText.Quote(pair)}", hint: "such as --input theta=0.5");
            if (!inputs.TryAdd(name, value))
                throw new InputException($"--input gives {PastedText.Quote(name)} twice");
        }

        return inputs;
    }

    private static TreeKind ReadTreeKind(string? text) => text switch
    {
        null or "auto" => TreeKind.Auto,
        "paper" => TreeKind.Paper,
        "chain" => TreeKind.Chain,
        _ when Path.Exists(text) => TreeKind.File,
        _ => throw new InputException(
            $"--tree needs auto, paper, chain or a file, and there is no file '{text}'",
            hint: Spelling.Nearest(text, ["auto", "paper", "chain"]) is { } near ? $"did you mean --tree {near}?" : null),
    };
}
