using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm;

/// <summary>The files being read, each included by the one before. Paths are relative to the main file's folder.</summary>
internal sealed class IncludeStack(SourceText main, Func<string, string?> load)
{
    private readonly string folder = main.Name[..(main.Name.AsSpan().LastIndexOfAny('/', '\\') + 1)];
    private readonly List<string> open = [];
    private long length = main.Text.Length;
    private int visits;

    /// <summary>Every file loaded so far, by path.</summary>
    public Dictionary<string, string> Files { get; } = [];

    public bool HasQuantinuumLibrary { get; private set; }

    /// <summary>Opens an included file until <see cref="Leave"/>; null for a standard one, which is built in.</summary>
    public SourceText? Enter(Include include)
    {
        if (include.Path is "qelib1.inc" or "stdgates.inc")
            return null;
        string path = Resolve(include.Path);
        if (include.Path is "hqslib1.inc" or "hqslib1_dev.inc")
        {
            // A copy beside the program is read as any other file. It declares the native gates opaque, which keeps their
            // meaning.
            HasQuantinuumLibrary = true;
            if (!Files.ContainsKey(path) && load(path) is null)
                return null;
        }

        if (open.Contains(path) || folder + path == main.Name)
        {
            string[] chain = [main.Name[folder.Length..], .. open, path];
            throw include.At.Error($"the includes form a cycle: {string.Join(" -> ", chain)}");
        }

        if (open.Count == Limit.IncludeDepth.Most)
            throw Limit.IncludeDepth.Exceeded("this", include.At.Place);
        if (++visits > Limit.Includes.Most)
            throw Limit.Includes.Exceeded("the program", include.At.Place);
        if (!Files.TryGetValue(path, out string? text))
        {
            Files[path] = text = (path.Length == 0 ? null : load(path)) ?? throw include.At.Error(
                $"cannot find the included file {PastedText.Quote(path)}",
                Spelling.Suggestion(include.Path, ["qelib1.inc"]) ?? "paths start from the folder of the including file");
        }

        if ((length += text.Length) > Limit.FileSize.Most)
            throw Limit.FileSize.Exceeded("the program with its includes", include.At.Place);
        open.Add(path);
        return new SourceText(IsAbsolute(path) ? path : folder + path, PastedText.Tidy(text));
    }

    public void Leave() => open.RemoveAt(open.Count - 1);

    private static bool IsAbsolute(string path) => path is ['/', ..] or [_, ':', '/', ..];

    private string Resolve(string written)
    {
        string path = written.Replace('\\', '/');
        if (!IsAbsolute(path) && open is [.., string includer])
            path = includer[..(includer.LastIndexOf('/') + 1)] + path;
        List<string> parts = [];
        foreach (string part in path.Split('/'))
        {
            if (part == ".." && parts is [.., not ".."])
                parts.RemoveAt(parts.Count - 1);
            else if (part is not ("" or "."))
                parts.Add(part);
        }

        return (path.StartsWith('/') ? "/" : "") + string.Join('/', parts);
    }
}
