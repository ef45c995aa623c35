using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Evaluation;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm;

/// <summary>Reads OpenQASM. It never touches the disk, and reports every fault as an <see cref="InputException"/>.</summary>
internal static class QasmReader
{
    /// <summary>The circuit that a program describes.</summary>
    /// <param name="name">What errors call the file.</param>
    /// <param name="text">The program.</param>
    /// <param name="include">
    /// Gives the text of an included file, or null if there is none. The path has forward slashes and is relative to the main
    /// file's folder; it starts with ../ or is absolute if the program says so.
    /// </param>
    /// <param name="inputs">The value of each <c>input</c> of the program, as typed.</param>
    public static Circuit Read(
        string name, string text, Func<string, string?> include, IReadOnlyDictionary<string, string>? inputs = null)
    {
        SourceText source = Open(name, text);
        var includes = new IncludeStack(source, include);
        return new Evaluator(includes, inputs ?? new Dictionary<string, string>(), LanguageVersion.Is3(source)).Read(source);
    }

    /// <summary>
    /// Every file that <see cref="Read"/> would ask for, by path. A missing file or a cycle is the same error as
    /// there.
    /// </summary>
    public static Dictionary<string, string> CollectIncludes(string name, string text, Func<string, string?> include)
    {
        SourceText source = Open(name, text);
        var includes = new IncludeStack(source, include);
        Collect(source, includes);
        return includes.Files;
    }

    private static SourceText Open(string name, string text) =>
        text.Length > Limit.FileSize.Most ? throw Limit.FileSize.Exceeded(name) : new SourceText(name, PastedText.Tidy(text));

    /// <summary>Lexes only as far as the last place where the word appears, which is usually the second line.</summary>
    private static void Collect(SourceText source, IncludeStack includes)
    {
        int last = source.Text.LastIndexOf("include", StringComparison.Ordinal);
        var tokens = new TokenReader(source);
        while (tokens.Position is var at && at.Offset <= last)
        {
            if (!tokens.Skip("include"))
                tokens.Advance();
            else if (tokens.Kind == TokenKind.String)
                includes.Visit(new Include(at, tokens.Text[1..^1].ToString()), file => Collect(file, includes));
        }
    }
}
