using System.Text.Json;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;
using Ttn.Cli.Files;
using Ttn.Jobs.Requests;

namespace Ttn.Cli.Serving;

/// <summary>
/// The paths that go with a job, by the name of its field. They are read and written here, as on the command line, so that large
/// states do not pass through the pipe.
/// </summary>
internal sealed class CallFiles(JsonElement json)
{
    private static readonly string[] OnlyRead = ["source", "inputs", "observables", "tree", "noise"];

    private readonly Dictionary<string, string> paths =
        json.EnumerateObject().ToDictionary(file => file.Name, file => file.Value.GetString()!);

    public bool IsEmpty => paths.Count == 0;

    public Request AddTo(Request request)
    {
        if (paths.TryGetValue("source", out string? path))
        {
            NamedText source = InputFiles.Read(path);
            request = request with
            {
                Source = source,
                Includes = QasmProgram.CollectIncludes(
                    source, name => request.Includes.GetValueOrDefault(name) ?? TextFile.Beside(path)(name)),
            };
        }

        if (paths.TryGetValue("inputs", out string? table))
            request = request.WithRows(InputTable.Read(InputFiles.Read(table)));
        if (paths.TryGetValue("observables", out string? sums))
            request = request.With(options => options with { Observables = InputFiles.ReadObservables(sums) });
        if (paths.TryGetValue("tree", out string? tree))
            request = request.With(options => options with { Tree = new TreeShape(TreeKind.File, file: InputFiles.Read(tree)) });
        if (paths.TryGetValue("noise", out string? noise))
            request = request.With(options => options with { Noise = NoiseModel.Of(InputFiles.Read(noise)) });
        if (paths.TryGetValue("initial_state", out string? state))
            request = request.With(options => options with { InitialState = InitialState.FromFile(state) });
        return request;
    }

    public ResultFiles Create(CancellationToken cancellation) => new(
        option => paths.GetValueOrDefault(option.TrimStart('-').Replace('-', '_')),
        OnlyRead.Select(paths.GetValueOrDefault).OfType<string>(),
        cancellation);
}
