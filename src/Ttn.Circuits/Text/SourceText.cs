namespace Ttn.Circuits.Text;

/// <summary>Text that a user supplied, and the name under which errors mention it.</summary>
internal sealed record NamedText(string Name, string Text);

/// <summary>A named text whose lines end in \n. Readers carry offsets, and only pay for lines when a place is wanted.</summary>
internal sealed class SourceText(string name, string text)
{
    private List<int>? lineStarts;
    private string?[] lines = [];

    public string Name { get; } = name;

    public string Text { get; } = text;

    public SourcePlace PlaceAt(int offset)
    {
        // Conditions report errors while the circuit runs, from any thread.
        lock (this)
        {
            lineStarts ??= FindLines();
            int found = lineStarts.BinarySearch(offset), line = found < 0 ? ~found - 1 : found;
            int start = lineStarts[line], end = line + 1 < lineStarts.Count ? lineStarts[line + 1] - 1 : Text.Length;
            return new SourcePlace(Name, line + 1, offset - start + 1, lines[line] ??= Text[start..end]);
        }
    }

    private List<int> FindLines()
    {
        List<int> starts = [0];
        for (int end = Text.IndexOf('\n'); end >= 0; end = Text.IndexOf('\n', end + 1))
            starts.Add(end + 1);
        lines = new string?[starts.Count];
        return starts;
    }
}

/// <summary>An offset in a text.</summary>
internal readonly record struct Position(SourceText Source, int Offset)
{
    public SourcePlace Place => Source.PlaceAt(Offset);

    public InputException Error(string problem, string? hint = null) => new(problem, Place, hint);
}
