using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Observables;

/// <summary>Reads a real sum of Pauli strings in any of its forms, and checks it against a circuit's qubits.</summary>
internal sealed class PauliSumReader
{
    /// <summary>An imaginary part under this share of the largest coefficient is the rounding of whoever computed it.</summary>
    private const double Rounding = 1e-12;

    private readonly ObservableText text;
    private readonly int? qubitCount;
    private readonly bool onDevice;
    private bool namesIdleQubits;

    private PauliSumReader(string text, Position? start, int? qubitCount, bool onDevice) =>
        (this.text, this.qubitCount, this.onDevice) = (new ObservableText(PastedText.Unquote(text), start), qubitCount, onDevice);

    /// <param name="text">The observable.</param>
    /// <param name="qubitCount">How many qubits the circuit has.</param>
    /// <param name="onDevice">Whether there may be more, which stay in |0⟩.</param>
    public static PauliSum Read(string text, int qubitCount, bool onDevice = false) =>
        new PauliSumReader(text, null, qubitCount, onDevice).Read();

    /// <summary>Throws, with the place, if the text that starts at <paramref name="start"/> suits no circuit.</summary>
    public static void Check(string text, Position start) => new PauliSumReader(text, start, null, onDevice: false).Read();

    private PauliSum Read()
    {
        List<WrittenTerm> written =
            SavedSumReader.Recognizes(text.Rest) ? new SavedSumReader(text).Read() : new PrintedSumReader(text).Read();
        if (!double.IsFinite(written.Sum(term => term.Coefficient.Magnitude)))
            throw text.Error(0, "the coefficients add up to more than a double holds", "scale them down");
        double largest = written.Max(term => Math.Abs(term.Coefficient.Real));
        if (written.Find(term => Math.Abs(term.Coefficient.Imaginary) > Rounding * largest) is { } complex)
            throw text.Error(
                complex.At, "coefficients must be real", "an observable is Hermitian: simplify it, or take its real part");
        return new PauliSum(written.ConvertAll(Checked), namesIdleQubits);
    }

    private PauliTerm Checked(WrittenTerm term)
    {
        if (term.DenseLength < qubitCount || (term.DenseLength > qubitCount && !onDevice))
        {
            throw text.Error(
                term.Factors[0].At,
                $"a dense string needs one letter for each of the {qubitCount} qubits, but this has {term.DenseLength}");
        }

        (HashSet<int> seen, List<(int, Pauli)> factors, double coefficient) = ([], [], term.Coefficient.Real);
        foreach ((char letter, int qubit, int at) in term.Factors)
        {
            if (qubit >= qubitCount && !onDevice)
                throw text.Error(at, "this qubit is out of range", $"the qubits are 0 to {qubitCount - 1}");
            if (!seen.Add(qubit))
                throw text.Error(at, $"qubit {qubit} appears twice in one product", "put + or - between the terms of a sum");
            if (letter is 'I' or 'i')
                continue;
            var pauli = (Pauli)(char.ToUpperInvariant(letter) - 'X');
            if (qubit >= qubitCount)
                (coefficient, namesIdleQubits) = (pauli == Pauli.Z ? coefficient : 0, true);
            else
                factors.Add((qubit, pauli));
        }

        return new PauliTerm(coefficient, [.. factors.Order()]);
    }
}
