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

    public static string[] ReadObservables(string path) => ObservableFile.Split(Read(path));
}
