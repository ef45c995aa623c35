namespace Ttn.Circuits.Text;

/// <summary>Reads a basis state.</summary>
internal static class BitString
{
    /// <summary>
    /// The value of each qubit; the rightmost character is qubit 0. Spaces, underscores and a ket's brackets are
    /// ignored.
    /// </summary>
    public static bool[] Read(string text, int qubitCount)
    {
        ReadOnlySpan<char> digits = PastedText.Unquote(text).AsSpan().Trim();
        if (digits is ['|', .., '>' or '⟩'])
            digits = digits[1..^1];
        List<bool> bits = [];
        foreach (char c in digits)
        {
            if (c is '0' or '1')
                bits.Add(c == '1');
            else if (c is not (' ' or '\t' or '_'))
                throw new InputException($"the bit string {PastedText.Quote(text)} has {PastedText.Quote([c])}, not 0 or 1");
        }

        if (bits.Count != qubitCount)
        {
            throw new InputException(
                $"the bit string {PastedText.Quote(text)} has length {bits.Count}, but the circuit has {qubitCount} qubits",
                hint: "give one 0 or 1 for each qubit; the rightmost is qubit 0");
        }

        bits.Reverse();
        return [.. bits];
    }
}
