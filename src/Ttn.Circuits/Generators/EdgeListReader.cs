using System.Globalization;
using System.Text.RegularExpressions;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Generators;

/// <summary>An edge between two vertices, which are numbered from 0.</summary>
internal readonly record struct WeightedEdge(int A, int B, double Weight);

/// <summary>Reads a graph with one edge on each line: two vertex numbers, and perhaps a weight.</summary>
internal static partial class EdgeListReader
{
    private const string Example = "write one edge a line, as in 0 1, or with a weight, as in 0 1 2.5";

    /// <exception cref="InputException">The text is not a list of distinct edges.</exception>
    public static WeightedEdge[] Read(string name, string text)
    {
        var source = new SourceText(name, text.ReplaceLineEndings("\n"));
        List<Word[]> lines = [.. Lines(source)];

        // The heads of a table's columns.
        if (lines is [{ Length: 2 or 3 } heads, _, ..] && heads.All(word => word.Text.Length > 1 && word.Text.All(IsInName)))
            lines.RemoveAt(0);
        if (lines.Count == 0)
            throw new InputException($"'{name}' has no edge", hint: Example);

        WeightedEdge[] edges = [.. lines.Select(Edge)];
        if (lines is [{ Length: 2 } first, { Length: 3 }, ..] && edges[0].B == edges.Length - 1
            && edges.Skip(1).All(edge => Math.Max(edge.A, edge.B) <= edges[0].A))
        {
            throw first[0].At.Error(
                "this looks like the numbers of vertices and edges", "put # before it, or give it a weight if it is an edge");
        }

        var seen = new Dictionary<(int, int), Position>();
        foreach (((int a, int b, _), Position at) in edges.Zip(lines.Select(line => line[0].At)))
        {
            (int, int) ends = (Math.Min(a, b), Math.Max(a, b));
            if (a == b)
                throw at.Error($"this edge joins vertex {a} to itself", "no cut can cross it: remove the line");
            if (!seen.TryAdd(ends, at))
                throw at.Error($"the edge between {a} and {b} is repeated", $"it is also at line {seen[ends].Place.Line}");
        }

        return edges;
    }

    private static bool IsInName(char c) => char.IsLetter(c) || c == '_';

    /// <summary>The words of each line that has any.</summary>
    private static IEnumerable<Word[]> Lines(SourceText source)
    {
        List<Word> words = [];
        for (Match match = Token().Match(source.Text); match.Success; match = match.NextMatch())
        {
            if (match.Groups["word"] is { Success: true } word)
                words.Add(new Word(word.Value, new Position(source, word.Index)));
            else if (match.Groups["end"].Success && words.Count > 0)
            {
                yield return [.. words];
                words.Clear();
            }
        }
    }

    private static WeightedEdge Edge(Word[] words)
    {
        int a = Vertex(words[0]);
        if (words.Length == 1)
            throw words[0].At.Error("an edge needs two vertices", Example);
        var edge = new WeightedEdge(a, Vertex(words[1]), words.Length > 2 ? Weight(words[2]) : 1);
        return words.Length <= 3 ? edge : throw words[3].At.Error("expected the end of the line after the weight", Example);
    }

    private static int Vertex(Word word)
    {
        if (!word.Text.All(char.IsAsciiDigit))
            throw word.At.Error($"expected a vertex number from 0 up, not {PastedText.Quote(word.Text)}", Example);
        return int.TryParse(word.Text, CultureInfo.InvariantCulture, out int vertex) && vertex < Limit.Qubits.Most
            ? vertex
            : throw Limit.Qubits.Exceeded("this vertex", word.At.Place);
    }

    private static double Weight(Word word) =>
        double.TryParse(word.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double weight) && double.IsFinite(weight)
            ? weight
            : throw word.At.Error($"expected a weight, not {PastedText.Quote(word.Text)}", Example);

    /// <summary>
    /// A comment, the end of a line, NetworkX's <c>{}</c> or <c>{'weight': 2}</c>, or a word. What lies between them is spaces,
    /// commas, semicolons and brackets.
    /// </summary>
    [GeneratedRegex(@"(?:#|%|//).*|(?<end>\n|\z)|\{(?:['""]weight['""]: *(?<word>[^\s,}]+))?\}|(?<word>[^\s,;()\[\]#%]+)")]
    private static partial Regex Token();

    private readonly record struct Word(string Text, Position At);
}
