using System.Globalization;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>Reads a real sum of Pauli strings, each sparse (X3 Y7) or dense (XIZI, with qubit 0 rightmost).</summary>
internal sealed class PauliSumReader
{
    private const string Forms = "write it like Z0, X3 Y7, 0.5*Z0 - 2*Z1 X3, or XIZI with one letter for each qubit";

    private readonly string text;
    private readonly int? qubitCount;
    private readonly SourcePlace? line;
    private int at;

    private PauliSumReader(string text, int? qubitCount, SourcePlace? line) =>
        (this.text, this.qubitCount, this.line) = (PastedText.Unquote(text), qubitCount, line);

    private bool AtEnd => at == text.Length;

    private char Next => AtEnd ? '\0' : char.ToUpperInvariant(text[at]);

    private bool AtLetter => Next is 'I' or 'X' or 'Y' or 'Z';

    public static PauliSum Read(string text, int qubitCount) => new PauliSumReader(text, qubitCount, null).ReadSum();

    /// <summary>Throws, with the place, if the text that starts at <paramref name="place"/> suits no circuit.</summary>
    public static void Check(string text, SourcePlace place) => new PauliSumReader(text, null, place).ReadSum();

    private PauliSum ReadSum()
    {
        List<PauliTerm> terms = [];
        do
        {
            terms.Add(ReadTerm());
            if (!AtEnd && Next is not ('+' or '-'))
                throw Unexpected();
        }
        while (!AtEnd);
        return double.IsFinite(terms.Sum(term => Math.Abs(term.Coefficient)))
            ? new PauliSum(terms)
            : throw Error(0, "the coefficients add up to more than a double holds", "scale them down");
    }

    private PauliTerm ReadTerm()
    {
        double coefficient = 1;
        for (SkipSpaces(); Next is '+' or '-'; SkipSpaces())
            coefficient *= text[at++] == '-' ? -1 : 1;
        if (char.IsAsciiDigit(Next) || Next == '.')
        {
            coefficient *= ReadNumber();
            if (text.AsSpan(at) is ['j' or 'J', ..] or ['i'] or ['i', ' ' or '*' or '+' or '-', ..])
                throw Error(at, "coefficients must be real");
            if (!SkipToFactor())
                return new PauliTerm(coefficient, []);
        }

        if (!AtLetter)
            throw Unexpected();
        int start = at;
        while (AtLetter)
            at++;
        bool dense = at - start > 1 || !(char.IsAsciiDigit(Next) || Next == '_');
        return new PauliTerm(coefficient, dense ? DenseFactors(start) : ReadSparseFactors(start));
    }

    private double ReadNumber()
    {
        int start = at;
        while (char.IsAsciiDigit(Next) || Next is '.' or 'E' || (Next is '+' or '-' && text[at - 1] is 'e' or 'E'))
            at++;
        ReadOnlySpan<char> digits = text.AsSpan(start..at);
        bool parsed = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!parsed || !double.IsFinite(value))
            throw Error(start, $"{PastedText.Quote(digits)} is not a finite number");
        return value;
    }

    private (int, Pauli)[] DenseFactors(int start)
    {
        int length = at - start;
        if (char.IsAsciiDigit(Next))
            throw Error(start, "each letter needs its own qubit number");
        if (qubitCount is not null && length != qubitCount && text.AsSpan(start, length) is not ("I" or "i"))
            throw Error(start, $"a dense string needs one letter for each of the {qubitCount} qubits, but this has {length}");
        List<(int, Pauli)> factors = [];
        for (int qubit = 0; qubit < length; qubit++)
        {
            if (PauliOf(text[at - 1 - qubit]) is { } pauli)
                factors.Add((qubit, pauli));
        }

        SkipSpaces();
        return [.. factors];
    }

    private (int, Pauli)[] ReadSparseFactors(int first)
    {
        at = first;
        HashSet<int> seen = [];
        List<(int, Pauli)> factors = [];
        do
        {
            if (!AtLetter)
                throw Unexpected();
            int start = at++;
            if (Next == '_')
                at++;
            int digits = at;
            while (char.IsAsciiDigit(Next))
                at++;
            if (at == digits)
                throw Error(start, $"'{text[start]}' needs a qubit number");
            if (!int.TryParse(text.AsSpan(digits..at), CultureInfo.InvariantCulture, out int qubit) || qubit >= qubitCount)
            {
                string? range = qubitCount is null ? null : $"the qubits are 0 to {qubitCount - 1}";
                throw Error(start, "this qubit is out of range", range);
            }

            if (!seen.Add(qubit))
                throw Error(start, $"qubit {qubit} appears twice in one product", "put + or - between the terms of a sum");
            if (PauliOf(text[start]) is { } pauli)
                factors.Add((qubit, pauli));
        }
        while (SkipToFactor());
        return [.. factors.Order()];
    }

    private static Pauli? PauliOf(char letter) => letter switch
    {
        'X' or 'x' => Pauli.X,
        'Y' or 'y' => Pauli.Y,
        'Z' or 'z' => Pauli.Z,
        _ => null,
    };

    /// <summary>Passes spaces and a multiplication sign, and tells whether the product goes on.</summary>
    private bool SkipToFactor()
    {
        int start = at;
        SkipSpaces();
        if (AtLetter && text.AsSpan(start..at).Contains('\n'))
            throw Error(at, "a new line might start a factor or a term", "put * or + before it, or use --observables FILE");
        if (Next is not ('*' or '·' or '×' or '⊗'))
            return AtLetter;
        at++;
        SkipSpaces();
        return true;
    }

    private void SkipSpaces()
    {
        while (char.IsWhiteSpace(Next))
            at++;
    }

    private InputException Unexpected() => Next switch
    {
        _ when AtEnd => Error(at, "a term is missing"),
        ',' => Error(at, "unexpected ','", "write decimals with a point, and give each observable by itself"),
        _ => Error(at, $"unexpected {PastedText.Quote([text[at]])}"),
    };

    private InputException Error(int offset, string problem, string? hint = Forms) => line is null
        ? new($"observable {PastedText.Quote(text)}, column {offset + 1}: {problem}", hint: hint)
        : new(problem, line with { Column = line.Column + offset }, hint);
}
