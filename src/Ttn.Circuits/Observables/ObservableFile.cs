using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>
/// A file with one observable a line. One goes on over the next line while a bracket is open, if its line ends with an operator,
/// or if the next starts with a sign and a space, as PennyLane's and older Qiskit's do.
/// </summary>
internal static class ObservableFile
{
    /// <summary>Each observable on one line. The syntax is checked here, where the file's lines are known.</summary>
    public static string[] Split(NamedText file)
    {
        var source = new SourceText(file.Name, PastedText.Tidy(file.Text));
        string[] lines = Array.ConvertAll(source.Text.Split('\n'), line => line.Split('#', 2)[0].PadRight(line.Length));

        // A line such as "- Z0" is an observable of its own, unless the file shows that it is in that style.
        bool signsLead = Array.Exists(lines, line => line.AsSpan().TrimStart() is ['+', ' ', ..]);
        List<string> observables = [];
        for (int first = 0, offset = 0; first < lines.Length;)
        {
            int end = string.IsNullOrWhiteSpace(lines[first]) ? first + 1 : EndOf(lines, first, signsLead);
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
    private static int EndOf(string[] lines, int first, bool signsLead)
    {
        (int depth, int end, bool unfinished) = (0, first, true);
        for (; end < lines.Length; end++)
        {
            ReadOnlySpan<char> line = lines[end].AsSpan().Trim();
            if (!unfinished && !(line is ['+' or '-', ' ', ..] && (signsLead || line.ContainsAny('(', '['))))
                break;
            foreach (char c in line)
                depth += c is '(' or '[' or '{' ? 1 : c is ')' or ']' or '}' ? -1 : 0;
            unfinished = line.IsEmpty || depth > 0 || line[^1] is '+' or '-' or '*' or '@' or ':';
        }

        return end;
    }
}
