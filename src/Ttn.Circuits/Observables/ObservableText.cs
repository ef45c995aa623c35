using System.Globalization;
using System.Text.RegularExpressions;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>A place in the text of an observable, and what its readers share: spaces, numbers and errors.</summary>
/// <param name="text">The observable.</param>
/// <param name="start">Where that text starts in a file, if it is from one.</param>
internal sealed class ObservableText(string text, Position? start)
{
    private const string Forms = "write it like Z0, X3 Y7, 0.5*Z0 - 2*Z1 X3, or XIZI with one letter for each qubit";

    private int nesting;

    public int At { get; set; }

    public bool AtEnd => At == text.Length;

    public ReadOnlySpan<char> Rest => text.AsSpan(At);

    /// <summary>In upper case; 0 at the end.</summary>
    public char Next => AtEnd ? '\0' : char.ToUpperInvariant(text[At]);

    public bool AtNumber => char.IsAsciiDigit(Next) || Rest is ['.', not '.', ..];

    public ReadOnlySpan<char> Since(int offset) => text.AsSpan(offset..At);

    /// <summary>The last character before an offset that is no space, in upper case; 0 if there is none.</summary>
    public char Before(int offset) => text.AsSpan(0, offset).TrimEnd() is [.., char last] ? char.ToUpperInvariant(last) : '\0';

    public void SkipSpaces()
    {
        while (char.IsWhiteSpace(Next))
            At++;
    }

    /// <summary>Passes spaces, and then this character if it comes.</summary>
    public bool Skip(char wanted)
    {
        SkipSpaces();
        bool found = Next == wanted;
        At += found ? 1 : 0;
        return found;
    }

    /// <summary>Takes what a pattern that starts with \G matches here.</summary>
    public Match? Take(Regex pattern)
    {
        Match match = pattern.Match(text, At);
        At += match.Length;
        return match.Success ? match : null;
    }

    /// <summary>Passes any signs, and gives their product.</summary>
    public int ReadSigns()
    {
        int sign = 1;
        for (SkipSpaces(); Next is '+' or '-'; SkipSpaces())
            sign *= text[At++] == '-' ? -1 : 1;
        return sign;
    }

    /// <summary>A real number without a sign, or an imaginary one such as 0.5j.</summary>
    public Complex ReadNumber()
    {
        int first = At;
        while (char.IsAsciiDigit(Next) || Next is '.' or 'E' || (Next is '+' or '-' && text[At - 1] is 'e' or 'E'))
            At++;
        if (!double.TryParse(Since(first), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value))
        {
            throw Error(first, $"{PastedText.Quote(Since(first))} is not a finite number");
        }

        if (Rest is not (['j' or 'J', ..] or ['i'] or ['i', ' ' or '*' or '+' or '-' or ')', ..]))
            return value;
        At++;
        return new Complex(0, value);
    }

    /// <summary>Reads something in brackets, of which there is a limit.</summary>
    public T Nested<T>(Func<T> read)
    {
        if (++nesting > Limit.Nesting.Most)
            throw Limit.Nesting.Exceeded("this observable");
        T inner = read();
        nesting--;
        return inner;
    }

    public InputException Unexpected() => Next switch
    {
        _ when AtEnd => Error(At, nesting > 0 ? "a bracket is never closed" : "a term is missing"),
        ',' => Error(At, "unexpected ','", "write decimals with a point, and give each observable by itself"),
        '.' when Rest.StartsWith("...") =>
            Error(At, "'...' stands for terms that were not printed", "write them all, as to_list() does"),
        _ => Error(At, $"unexpected {PastedText.Quote([text[At]])}"),
    };

    public InputException Error(int offset, string problem, string? hint = Forms) => start is { } file
        ? (file with { Offset = file.Offset + offset }).Error(problem, hint)
        : new($"observable {PastedText.Quote(text)}, column {offset + 1}: {problem}", hint: hint);
}
