using System.Text.RegularExpressions;

namespace Ttn.Circuits.Observables;

/// <summary>A value as Python's repr or JSON writes it. Nothing in it is ever run.</summary>
/// <param name="At">Where it starts.</param>
internal abstract partial record PythonValue(int At)
{
    [GeneratedRegex(@"\G('[^'\n]*'|""[^""\n]*"")")]
    private static partial Regex Quoted { get; }

    [GeneratedRegex(@"\G[A-Za-z_][A-Za-z0-9_.]*")]
    private static partial Regex Name { get; }

    public static PythonValue Read(ObservableText text)
    {
        text.SkipSpaces();
        int at = text.At;
        if (text.Next is '+' or '-' || text.AtNumber)
            return ReadNumber(text);
        if (text.Take(Quoted) is { } quoted)
            return new PythonText(at, quoted.Value[1..^1]);
        string name = text.Take(Name)?.Value ?? "";
        if (text.Next == '(' || (name == "" && text.Next is '[' or '{'))
            return text.Nested(() => ReadItems(text, name, at));
        return name != "" ? new PythonText(at, name) : throw text.Unexpected();
    }

    private static PythonNumber ReadNumber(ObservableText text)
    {
        (int at, Complex sum) = (text.At, 0);
        do
        {
            int sign = text.ReadSigns();
            sum += sign * (text.AtNumber ? text.ReadNumber() : throw text.Unexpected());
            text.SkipSpaces();
        }
        while (text.Next is '+' or '-');
        return new PythonNumber(at, sum);
    }

    /// <summary>A list, a tuple, a set, a dictionary or a call. Brackets and wrappers around one value are that value.</summary>
    private static PythonValue ReadItems(ObservableText text, string name, int at)
    {
        char close = text.Next switch { '(' => ')', '[' => ']', _ => '}' };
        text.At++;
        List<PythonValue> items = [];
        bool comma = false;
        while (!text.Skip(close))
        {
            PythonValue item = items.Count == 0 || comma ? Read(text) : throw text.Unexpected();
            items.Add(text.Skip(':') || text.Skip('=') ? new PythonEntry(item, Read(text)) : item);
            comma = text.Skip(',');
        }

        string called = name[(name.LastIndexOf('.') + 1)..];
        bool wraps = name.StartsWith("np.", StringComparison.Ordinal) || called is "array" or "frozenset" or "LinearDict";
        return items is [var first, ..] && (wraps || (name == "" && close == ')' && items.Count == 1 && !comma))
            ? first
            : new PythonList(at, called, [.. items]);
    }
}

internal sealed record PythonNumber(int At, Complex Value) : PythonValue(At);

/// <summary>A string, or a bare name.</summary>
internal sealed record PythonText(int At, string Value) : PythonValue(At);

/// <summary>An entry of a dictionary, or an argument with its keyword.</summary>
internal sealed record PythonEntry(PythonValue Key, PythonValue Value) : PythonValue(Key.At);

/// <summary>The items of any bracket, or the arguments of what <paramref name="Called"/> names.</summary>
internal sealed record PythonList(int At, string Called, PythonValue[] Items) : PythonValue(At)
{
    public PythonValue? this[string key] =>
        Items.OfType<PythonEntry>().FirstOrDefault(entry => (entry.Key as PythonText)?.Value == key)?.Value;
}
