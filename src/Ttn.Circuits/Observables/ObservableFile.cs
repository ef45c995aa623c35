using System.Text.RegularExpressions;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>
/// A file with one observable a line. One goes on over the next line while a bracket is open, if its line ends with an operator,
/// or if the next starts like <c>+ 0.5 * </c> or <c>+ (0.5)</c>, as PennyLane's and older Qiskit's do.
/// </summary>
internal static partial class ObservableFile
{
    [GeneratedRegex(@"^[+-] (-?[0-9][0-9.eE+-]* \* |\()")]
    private static partial Regex FurtherTerm { get; }

    /// <summary>Each observable on one line. The syntax is checked here, where the file's lines are known.</summary>
    public static string[] Split(NamedText file)
    {
        var source = new SourceText(file.Name, PastedText.Tidy(file.Text));
        string[] lines = Array.ConvertAll(source.Text.Split('\n'), line => line.Split('#', 2)[0].PadRight(line.Length));
        List<string> observables = [];
        for (int first = 0, offset = 0; first < lines.Length;)
        {
            int end = string.IsNullOrWhiteSpace(lines[first]) ? first + 1 : EndOf(lines, first);
            string text = string.Join('\n', lines[first..end]);
            if (!string.IsNullOrWhiteSpace(text))
            {
                PauliSumReader.Check(text.TrimEnd(), new Position(source, offset));
                observables.Add(
                    string.Join(' ', text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)));
            }

            (first, offset) = (end, offset + text.Length + 1);
        }

        return observables.Count > 0
            ? [.. observables]
            : throw new InputException($"'{file.Name}' has no observable", hint: "write one a line, such as Z0 Z1");
    }

    /// <summary>The line after the observable that starts at <paramref name="first"/>.</summary>
    private static int EndOf(string[] lines, int first)
    {
        (int depth, int end, bool unfinished) = (0, first, true);
        for (; end < lines.Length; end++)
        {
            ReadOnlySpan<char> line = lines[end].AsSpan().Trim();
            if (!unfinished && !FurtherTerm.IsMatch(line))
                break;
            foreach (char c in line)
                depth += c is '(' or '[' or '{' ? 1 : c is ')' or ']' or '}' ? -1 : 0;
            unfinished = line.IsEmpty || depth > 0 || line[^1] is '+' or '-' or '*' or '@' or ':';
        }

        return end;
    }
}
