using System.CommandLine;

namespace Ttn.Cli.Options;

/// <summary>The options that choose what is printed, which all commands share.</summary>
internal sealed class PrintOptions
{
    public Option<bool> Json { get; } = Flag.Bare("--json", "Print one JSON object, and nothing else, on standard output");

    public Option<bool> Verbose { get; } = new("--verbose")
    {
        Arity = ArgumentArity.Zero,
        Recursive = true,
        Description = "Log to standard error, and show stack traces",
    };
}
