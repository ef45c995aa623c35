using System.Text;
using System.Text.Json;
using Ttn.Circuits.Text;

namespace Ttn.Planning.Trees;

/// <summary>
/// A tree as nested JSON lists: a list is a node, a number in it is a qubit of that node, a list in it is a child.
/// </summary>
internal static class TreeJson
{
    private const string Example = "a tree is nested lists of qubit numbers, such as [[0, 1], [2, [3, 4]]]";

    private static readonly JsonReaderOptions Options =
        new() { MaxDepth = int.MaxValue, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>Reads a tree that holds each of the qubits 0 to <paramref name="qubitCount"/> - 1 once.</summary>
    /// <exception cref="InputException">The text is not such a tree.</exception>
    public static Tree Read(string name, string text, int qubitCount)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF'));
        var reader = new Utf8JsonReader(bytes, Options);
        List<int> parents = [];
        List<List<int>> qubits = [];
        var seenAt = new Dictionary<int, long>();
        (int node, long opened) = (-1, 0);

        InputException Fault(string problem, long offset, string? hint = null) => new(problem, Place(name, bytes, offset), hint);

        try
        {
            while (reader.Read())
            {
                long at = reader.TokenStartIndex;
                if (reader.TokenType == JsonTokenType.StartArray)
                {
                    parents.Add(node);
                    qubits.Add([]);
                    (node, opened) = (parents.Count - 1, at);
                }
                else if (reader.TokenType == JsonTokenType.EndArray)
                {
                    if (node == parents.Count - 1 && qubits[node].Count == 0 && (node != Tree.Root || qubitCount > 0))
                        throw Fault("this leaf holds no qubit", opened, "remove the empty list");
                    node = parents[node];
                }
                else if (node < 0)
                    throw Fault("expected a list", at, Example);
                else if (reader.TokenType != JsonTokenType.Number || reader.ValueSpan.ContainsAny(".eE"u8))
                    throw Fault("expected a whole qubit number or a list", at, Example);
                else if (!reader.TryGetInt32(out int qubit) || qubit < 0 || qubit >= qubitCount)
                {
                    string number = Encoding.UTF8.GetString(reader.ValueSpan);
                    throw Fault($"qubit {number} is out of range", at, $"the circuit has {qubitCount} qubits, numbered from 0");
                }
                else if (!seenAt.TryAdd(qubit, at))
                {
                    SourcePlace first = Place(name, bytes, seenAt[qubit]);
                    throw Fault($"qubit {qubit} is repeated", at, $"it is also at line {first.Line}, column {first.Column}");
                }
                else
                    qubits[node].Add(qubit);
            }
        }
        catch (JsonException error)
        {
            long offset = LineStart(bytes, error.LineNumber ?? 0) + (error.BytePositionInLine ?? 0);
            throw Fault(offset < bytes.Length ? "this is not valid JSON" : "the tree ends too early", offset, Example);
        }

        if (parents.Count == 0)
            throw Fault("the tree ends too early", bytes.Length, Example);
        if (seenAt.Count < qubitCount)
        {
            int missing = qubitCount - seenAt.Count;
            string listed = string.Join(", ", Enumerable.Range(0, qubitCount).Where(qubit => !seenAt.ContainsKey(qubit)).Take(8));
            string more = missing > 8 ? $" and {missing - 8} more" : "";
            string problem = missing == 1 ? $"qubit {listed} is missing" : $"qubits {listed}{more} are missing";
            throw Fault(problem, Array.LastIndexOf(bytes, (byte)']'), $"the tree must hold all {qubitCount} qubits");
        }

        return new Tree(parents, [.. qubits.Select(own => own.ToArray())]);
    }

    /// <summary>The tree on one line, each node's qubits before its children.</summary>
    public static string Write(Tree tree)
    {
        var text = new StringBuilder();
        for (int node = 0; node < tree.NodeCount; node++)
        {
            if (node != Tree.Root && text[^1] != '[')
                text.Append(',');
            text.Append('[').AppendJoin(',', tree.Qubits(node));
            text.Append(']', tree.Depth(node) + 1 - (node + 1 < tree.NodeCount ? tree.Depth(node + 1) : 0));
        }

        return text.ToString();
    }

    private static int LineStart(ReadOnlySpan<byte> bytes, long linesBefore)
    {
        int start = 0;
        for (long line = 0; line < linesBefore; line++)
            start += bytes[start..].IndexOf((byte)'\n') + 1;
        return start;
    }

    private static SourcePlace Place(string name, ReadOnlySpan<byte> bytes, long offset)
    {
        ReadOnlySpan<byte> before = bytes[..(int)Math.Min(offset, bytes.Length)];
        int start = before.LastIndexOf((byte)'\n') + 1;
        int length = bytes[start..].IndexOfAny("\r\n"u8);
        string line = Encoding.UTF8.GetString(length < 0 ? bytes[start..] : bytes.Slice(start, length));
        return new SourcePlace(name, before.Count((byte)'\n') + 1, Encoding.UTF8.GetCharCount(before[start..]) + 1, line);
    }
}
