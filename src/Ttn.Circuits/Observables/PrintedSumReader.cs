using System.Globalization;
using System.Text.RegularExpressions;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>
/// Reads sums and products of Pauli matrices as people type them, and as OpenFermion, PennyLane and Cirq print them:
/// <c>0.5*X0 Z1</c>, <c>XIZI</c>, <c>(0.5+0j) [X0 Z1]</c>, <c>0.5 * (X(0) @ Z(1))</c>, <c>0.5*X(q(0))*Z(q(1))</c>.
/// </summary>
internal sealed partial class PrintedSumReader(ObservableText text)
{
    private long multiplied;

    private bool AtLetter => text.Next is 'I' or 'X' or 'Y' or 'Z';

    /// <summary>What stands before the terms in OpenFermion's files, and around those of Qiskit's SparseObservable.</summary>
    [GeneratedRegex(@"\G\s*(QubitOperator:|(?<open><)SparseObservable with \d+ terms? on \d+ qubits?:)")]
    private static partial Regex Heading { get; }

    [GeneratedRegex(@"\G((cirq|qml|qp)\.)?(Pauli)?(?<letter>[XYZIxyzi])(dentity)?\(")]
    private static partial Regex Call { get; }

    [GeneratedRegex(
        @"\G((wires=)?(?<number>[0-9]+)|(wires=)?\[(?<number>[0-9]+)\]|(q|(cirq\.)?LineQubit)\((?<number>[0-9]+)\))\)")]
    private static partial Regex OneQubit { get; }

    [GeneratedRegex(@"\G(wires=)?(\[[0-9, ]*\])?\)")]
    private static partial Regex ManyQubits { get; }

    [GeneratedRegex(@"\Gnp\.(float|complex)[0-9]+(?=\()")]
    private static partial Regex NumpyScalar { get; }

    public List<WrittenTerm> Read()
    {
        bool enclosed = text.Take(Heading)?.Groups["open"].Success == true;
        List<WrittenTerm> terms = ReadSum();
        bool closed = !enclosed || text.Skip('>');
        text.SkipSpaces();
        return closed && text.AtEnd ? terms : throw text.Unexpected();
    }

    private List<WrittenTerm> ReadSum()
    {
        List<WrittenTerm> terms = [];
        do
        {
            int sign = text.ReadSigns();
            List<List<WrittenTerm>> factors = [ReadFactor()];
            while (SkipToFactor())
                factors.Add(ReadFactor());
            List<WrittenTerm> product = Multiply(factors, 0, factors.Count);
            terms.AddRange(sign > 0 ? product : product.Select(term => term with { Coefficient = -term.Coefficient }));
        }
        while (text.Next is '+' or '-');
        return terms;
    }

    private List<WrittenTerm> ReadFactor()
    {
        int start = text.At;
        if (text.AtNumber)
        {
            Complex number = text.ReadNumber();
            return [new WrittenTerm(number, [], number.Imaginary != 0 ? text.At - 1 : start)];
        }

        if (text.Next == 'N')
            text.Take(NumpyScalar);
        if (text.Next is '(' or '[')
            return text.Nested(ReadBracket);
        if ((!AtLetter || text.Rest is [_, '(' or 'd', ..]) && text.Take(Call) is { } call)
            return [ReadQubitOf(call.Groups["letter"].Value[0], start)];
        return AtLetter ? [ReadLetters()] : throw text.Unexpected();
    }

    private List<WrittenTerm> ReadBracket()
    {
        (int start, char close) = (text.At, text.Next == '(' ? ')' : ']');
        text.At++;
        if (text.Skip(close))
            return [new WrittenTerm(1, [], start)];
        List<WrittenTerm> terms = ReadSum();
        if (!text.Skip(close))
            throw text.Unexpected();
        bool isNumber = terms.TrueForAll(term => term.Factors.Length == 0);
        if (isNumber && (close == ']' || text.Before(start) is 'I' or 'X' or 'Y' or 'Z')
            && !text.Since(start).ContainsAny('I', 'i'))
            throw text.Error(start, "a Pauli matrix and its qubit are written as Z3, Z(3) or [Z3]", null);
        return isNumber
            ? [new WrittenTerm(terms.Aggregate(Complex.Zero, (sum, term) => sum + term.Coefficient), [], start)]
            : terms;
    }

    private WrittenTerm ReadQubitOf(char letter, int start)
    {
        if (text.Take(OneQubit) is { } qubit)
            return Single(letter, qubit.Groups["number"].ValueSpan, start);
        return letter is 'I' or 'i' && text.Take(ManyQubits) is not null
            ? new WrittenTerm(1, [], start)
            : throw text.Error(
                text.At, "a qubit must be one number, as in Z(3) or Z(q(3))", "number the qubits as the circuit does");
    }

    /// <summary>A dense label, or one letter and its qubit.</summary>
    private WrittenTerm ReadLetters()
    {
        int start = text.At;
        while (AtLetter)
            text.At++;
        string letters = text.Since(start).ToString();
        bool numbered = char.IsAsciiDigit(text.Next) || text.Next == '_';
        if (!numbered)
            return WrittenTerm.OfLabel(letters, start);
        if (letters.Length > 1)
            throw text.Error(start, "each letter needs its own qubit number");
        int digits = text.At += text.Next == '_' ? 1 : 0;
        while (char.IsAsciiDigit(text.Next))
            text.At++;
        return text.At > digits
            ? Single(letters[0], text.Since(digits), start)
            : throw text.Error(start, $"'{letters}' needs a qubit number");
    }

    private WrittenTerm Single(char letter, ReadOnlySpan<char> digits, int start) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out int qubit)
            ? new WrittenTerm(1, [new WrittenFactor(letter, qubit, start)], start)
            : throw text.Error(start, "this qubit is out of range", null);

    /// <summary>Passes spaces and a multiplication sign, and tells whether the product goes on.</summary>
    private bool SkipToFactor()
    {
        int start = text.At;
        text.SkipSpaces();
        if (text.Next is '*' or '@' or '·' or '×' or '⊗')
        {
            text.At++;
            text.SkipSpaces();
            return true;
        }

        bool goesOn = AtLetter || text.Next is '(' or '[';
        return goesOn && text.Since(start).Contains('\n')
            ? throw text.Error(
                text.At, "a new line might start a factor or a term", "put * or + before it, or use --observables FILE")
            : goesOn;
    }

    /// <summary>By halves, so that a string of many qubits is not copied for each of them.</summary>
    private List<WrittenTerm> Multiply(List<List<WrittenTerm>> factors, int from, int to)
    {
        if (to - from == 1)
            return factors[from];
        List<WrittenTerm> left = Multiply(factors, from, (from + to) / 2), right = Multiply(factors, (from + to) / 2, to);
        List<WrittenTerm> terms = [];
        foreach (WrittenTerm a in left)
        {
            foreach (WrittenTerm b in right)
            {
                if ((a.DenseLength ?? b.DenseLength) is not null && a.Factors.Length > 0 && b.Factors is [var next, ..])
                {
                    throw b.DenseLength == 1
                        ? text.Error(next.At, $"'{next.Letter}' needs a qubit number")
                        : text.Error(
                            next.At, "a dense string is the only factor of its term", "put + or - between the terms of a sum");
                }

                multiplied += Math.Min(left.Count, right.Count) > 1 ? 1 + a.Factors.Length + b.Factors.Length
                    : left.Count > 1 ? b.Factors.Length
                    : right.Count > 1 ? a.Factors.Length : 0;
                if (multiplied > Limit.Products.Most)
                    throw Limit.Products.Exceeded("this observable");
                int at = b.Coefficient.Imaginary != 0 ? b.At : a.At;
                terms.Add(new(a.Coefficient * b.Coefficient, [.. a.Factors, .. b.Factors], at, a.DenseLength ?? b.DenseLength));
            }
        }

        return terms;
    }
}
