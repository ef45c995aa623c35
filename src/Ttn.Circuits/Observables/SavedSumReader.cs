using System.Text.RegularExpressions;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>
/// Reads Hamiltonians that were saved as data: Qiskit's <c>SparsePauliOp(...)</c>, <c>to_list()</c> and <c>to_sparse_list()</c>,
/// OpenFermion's <c>terms</c>, Cirq's <c>repr</c> and JSON, and lists or dictionaries of labels and coefficients.
/// </summary>
internal sealed partial class SavedSumReader(ObservableText text)
{
    private const string Shapes = """write the terms like [["ZZII", 0.5], ["IIXX", -1]]""";

    [GeneratedRegex(@"^\s*(\{|\[\s*[\[('""]|(SparsePauliOp|Pauli|cirq\.PauliSum)\()")]
    private static partial Regex Opening { get; }

    public static bool Recognizes(ReadOnlySpan<char> text) => Opening.IsMatch(text);

    public List<WrittenTerm> Read()
    {
        PythonValue value = PythonValue.Read(text);
        text.SkipSpaces();
        List<WrittenTerm> terms = text.AtEnd ? TermsOf(value) : throw text.Unexpected();
        return terms.Count > 0 ? terms : throw text.Error(value.At, "this has no terms", Shapes);
    }

    private List<WrittenTerm> TermsOf(PythonValue value) => value switch
    {
        PythonList { Called: "Pauli", Items: [PythonText label] } => [Label(label)],
        PythonList { Called: "SparsePauliOp", Items: [PythonList labels, ..] } call =>
            Weighted(labels, call["coeffs"] ?? call.Items.ElementAtOrDefault(1)),
        PythonList { Called: "PauliSum", Items: [var terms] } => TermsOf(terms),
        PythonList json when json["cirq_type"] is not null && json["items"] is { } items => TermsOf(items),
        PythonList { Called: "" } list => [.. list.Items.Select(TermOf)],
        _ => throw text.Error(value.At, "a list of terms is needed here", Shapes),
    };

    private List<WrittenTerm> Weighted(PythonList labels, PythonValue? coefficients) => coefficients switch
    {
        null => [.. labels.Items.Select(StringOf)],
        PythonList list when list.Items.Length == labels.Items.Length =>
            [.. labels.Items.Select(StringOf).Zip(list.Items, Times)],
        _ => throw text.Error(coefficients.At, $"each of the {labels.Items.Length} labels needs one coefficient", null),
    };

    private WrittenTerm TermOf(PythonValue term) => term switch
    {
        PythonEntry entry => Times(StringOf(entry.Key), entry.Value),
        PythonList { Items: [var paulis and not PythonNumber, var coefficient] } => Times(StringOf(paulis), coefficient),
        PythonList { Items: [PythonNumber coefficient, var paulis] } => Times(StringOf(paulis), coefficient),
        PythonList { Items: [PythonText letters, PythonList qubits, var coefficient] } =>
            Times(Sparse(letters, qubits), coefficient),
        _ => throw text.Error(term.At, "a term needs a Pauli string and a coefficient", Shapes),
    };

    private WrittenTerm Sparse(PythonText letters, PythonList qubits) => letters.Value.Length == qubits.Items.Length
        ? new(1, [.. letters.Value.Zip(qubits.Items, (letter, qubit) => Factor(qubit, letter, letters.At))], letters.At)
        : throw text.Error(qubits.At, "each letter needs its own qubit number", null);

    private WrittenTerm StringOf(PythonValue paulis) => paulis switch
    {
        PythonText label => Label(label),
        PythonList pairs => new(1, Array.ConvertAll(pairs.Items, FactorOf), pairs.At),
        _ => throw text.Error(paulis.At, "a Pauli string is needed here", Shapes),
    };

    /// <summary>Qiskit's labels may start with a sign, and then with the phase i.</summary>
    private WrittenTerm Label(PythonText label)
    {
        string signless = label.Value.TrimStart('+', '-'), letters = signless is ['i' or 'j', .. var rest] ? rest : signless;
        if (letters.Length == 0 || letters.AsSpan().ContainsAnyExcept("IXYZ") || label.Value.Length > signless.Length + 1)
            throw text.Error(label.At, "a label has one of I, X, Y and Z for each qubit", Shapes);
        Complex phase = (label.Value[0] == '-' ? -1 : 1) * (letters == signless ? 1 : Complex.ImaginaryOne);
        return WrittenTerm.OfLabel(letters, label.At) with { Coefficient = phase };
    }

    /// <summary>A qubit and its matrix, which is 'X', cirq.X, or an object of Cirq's type _PauliX.</summary>
    private WrittenFactor FactorOf(PythonValue pair) => pair is PythonList { Items: [var qubit, var matrix] }
        && ((matrix as PythonList)?["cirq_type"] ?? matrix) is PythonText { Value: [.. "" or "cirq." or "_Pauli", char letter] }
        ? Factor(qubit, letter, matrix.At)
        : throw text.Error(pair.At, "a qubit and a Pauli matrix are needed here, as in (0, 'X')", null);

    private WrittenFactor Factor(PythonValue qubit, char letter, int letterAt)
    {
        PythonValue? number = qubit switch
        {
            PythonList { Called: "LineQubit", Items: [var only] } => only,
            PythonList json when json["cirq_type"] is PythonText { Value: "LineQubit" } => json["x"],
            _ => qubit,
        };
        double place = number is PythonNumber { Value.Imaginary: 0 } real ? real.Value.Real : -1;
        if (place is < 0 or >= int.MaxValue || !double.IsInteger(place))
            throw text.Error(qubit.At, "a qubit must be one number", "number the qubits as the circuit does");
        return letter is 'I' or 'X' or 'Y' or 'Z'
            ? new WrittenFactor(letter, (int)place, qubit.At)
            : throw text.Error(letterAt, $"{PastedText.Quote([letter])} is none of I, X, Y and Z", null);
    }

    private WrittenTerm Times(WrittenTerm term, PythonValue coefficient)
    {
        Complex value = coefficient switch
        {
            PythonNumber number => number.Value,
            PythonList { Items: [PythonNumber real, PythonNumber imaginary] } =>
                real.Value + Complex.ImaginaryOne * imaginary.Value,
            PythonList json when (json["real"], json["imag"]) is (PythonNumber real, PythonNumber imaginary) =>
                real.Value + Complex.ImaginaryOne * imaginary.Value,
            _ => throw text.Error(coefficient.At, "a coefficient must be a number", null),
        };
        return term with { Coefficient = term.Coefficient * value, At = value.Imaginary != 0 ? coefficient.At : term.At };
    }
}
