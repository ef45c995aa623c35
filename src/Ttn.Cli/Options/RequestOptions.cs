using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Jobs.Requests;

namespace Ttn.Cli.Options;

/// <summary>The circuit and the options that decide its result, for every command that makes a <see cref="Request"/>.</summary>
internal sealed class RequestOptions
{
    private const string Example = "such as --input theta=0.5";

    private readonly Flag<RunOptions>[] flags = OptionFlags.OfRun();

    private readonly Option<string[]> input = new("--input")
    {
        HelpName = "NAME=VALUE",
        Description = "The value of an OpenQASM 3 input, such as theta=pi/4. Repeatable",
    };

    private readonly Option<string> sweep =
        Flag.Text("--inputs", "FILE.csv", "One run for each row of a table, whose header names the inputs");

    public Argument<string> Circuit { get; } = new("FILE") { Description = "An OpenQASM file, or - for standard input" };

    public IEnumerable<Option> All => [.. flags.Select(flag => flag.Option), input, sweep];

    /// <summary>Checks the values and reads every file that they name.</summary>
    public Request Read(ParseResult parsed)
    {
        RunOptions options = flags.Apply(new(), parsed);
        Dictionary<string, string> inputs = ReadInputs(parsed.GetValue(input) ?? []);
        List<InputRow>? rows = parsed.GetValue(sweep) is { } table ? InputTable.Read(InputFiles.Read(table)) : null;
        if (rows?[0].Values.Keys.FirstOrDefault(inputs.ContainsKey) is { } both)
            throw new InputException($"--input and --inputs both give {PastedText.Quote(both)}");
        // The circuit comes last, so that a mistyped value is reported without waiting for standard input.
        string path = parsed.GetRequiredValue(Circuit);
        NamedText source = InputFiles.ReadCircuit(path);
        IReadOnlyDictionary<string, string> includes = InputFiles.ReadIncludes(path, source);
        var request = new Request(source) { Includes = includes, Inputs = inputs, Options = options };
        return rows is null ? request : request.WithRows(rows);
    }

    /// <summary>No output may take the place of a file that is read.</summary>
    public ResultFiles CreateFiles(ParseResult parsed, CancellationToken cancellation)
    {
        string?[] read =
        [
            parsed.GetRequiredValue(Circuit), parsed.GetValue(sweep), .. parsed.GetValue<string[]>("--observables") ?? [],
            parsed.GetValue<string>("--noise"),
            parsed.GetValue<string>("--tree") is { } tree and not ("auto" or "paper" or "chain") ? tree : null,
        ];
        return new ResultFiles(parsed, read.OfType<string>(), cancellation);
    }

    private static Dictionary<string, string> ReadInputs(string[] pairs)
    {
        Dictionary<string, string> inputs = [];
        foreach (string pair in pairs)
        {
            string[] sides = PastedText.Tidy(pair).Split('=', 2, StringSplitOptions.TrimEntries);
            if (sides is not [{ Length: > 0 } name, { Length: > 0 } value])
                throw new InputException($"--input needs NAME=VALUE, not {PastedText.Quote(pair)}", hint: Example);
            if (!inputs.TryAdd(name, value))
                throw new InputException($"--input gives {PastedText.Quote(name)} twice");
        }

        return inputs;
    }
}
