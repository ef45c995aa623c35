using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;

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
    public static IReadOnlyDictionary<string, string> ReadIncludes(string path, NamedText circuit) =>
        QasmProgram.CollectIncludes(circuit, TextFile.Beside(path));

    /// <summary>One a line, without blank lines and # comments. The syntax is checked here, where the lines are known.</summary>
    public static string[] ReadObservables(string path)
    {
        List<string> observables = [];
        foreach ((int index, string line) in TextFile.Read(path).Split('\n').Index())
        {
            string text = line.Split('#', 2)[0].TrimEnd();
            if (text.Length == 0)
                continue;
            PauliSumReader.Check(text, new SourcePlace(path, index + 1, 1, line));
            observables.Add(text.TrimStart());
        }

        return observables.Count > 0
            ? [.. observables]
            : throw new InputException($"'{path}' has no observable", hint: "write one a line, such as Z0 Z1");
    }
}
