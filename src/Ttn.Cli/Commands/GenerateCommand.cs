using System.CommandLine;
using Ttn.Cli.Options;
using Ttn.Jobs.Files;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn generate</c>: writes a circuit of a known family.</summary>
internal sealed class GenerateCommand : ICommand
{
    private const int BufferSize = 1 << 16;

    private readonly FamilyOptions family = new();

    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Write to this file. Default: standard output",
    };

    public GenerateCommand() =>
        Syntax = new Command("generate", "Write a circuit of the paper, or another benchmark, as OpenQASM 2") { family.Name }
            .With([.. family.All, output]);

    public Command Syntax { get; }

    public string Examples => """
          ttn generate treelike --qubits 37 | ttn run -
          ttn generate lattice --rows 5 --layers 8 --seed 3 -o lattice.qasm
          ttn generate triangles --levels 2
          ttn generate qaoa --edges graph.txt --layers 2
        """;

    public Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Action<TextWriter> write = family.Read(parsed);
        using OutputFile? file = parsed.GetValue(output) is { } path and not "-" ? OutputFile.Create(path, cancellation) : null;

        // A rehearsal meets any limit before a pipe has been given the start of a circuit, which would pass for a whole one.
        write(TextWriter.Null);
        using (var text = new StreamWriter(file?.Stream ?? Console.OpenStandardOutput(), bufferSize: BufferSize, leaveOpen: true))
            write(text);
        file?.Commit();
        return Task.CompletedTask;
    }
}
