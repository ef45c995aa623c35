using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Engine.Jobs;

namespace Ttn.Cli.Files;

/// <summary>Reads the files of a job here, since the job may run where they are not.</summary>
internal static class InputFiles
{
    private const string StandardInput = "-";
    private const string StandardInputName = "<stdin>";

    public static NamedText Read(string path) => new(path, TextFile.Read(path));

    public static NamedText ReadCircuit(string path)
    {
        if (path != StandardInput)
            return Read(path);
        using Stream input = Console.OpenStandardInput();
        return new NamedText(StandardInputName, TextFile.Read(input, StandardInputName));
    }

    /// <summary>Includes are looked for beside the circuit; for standard input, in the working folder.</summary>
    public static IReadOnlyDictionary<string, string> ReadIncludes(string path, NamedText circuit)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        return QasmReader.CollectIncludes(circuit.Name, circuit.Text, name =>
            Path.Combine(folder, name) is var file && File.Exists(file) ? TextFile.Read(file) : null);
    }

    /// <summary>One a line. Blank lines and those that start with # are passed over.</summary>
    public static string[] ReadObservables(string path)
    {
        string[] lines = TextFile.Read(path).Split(['\r', '\n'], StringSplitOptions.TrimEntries);
        string[] observables = [.. lines.Where(line => line is [not '#', ..])];
        return observables.Length > 0
            ? observables
            : throw new InputException($"'{path}' has no observable", hint: "write one a line, such as Z0 Z1");
    }
}
