namespace Ttn.Circuits.Text;

/// <summary>Recognises the kinds of text that are given by mistake.</summary>
internal static class ForeignFile
{
    private const string ExportHint =
        "ttn runs no Python; to export a circuit from Qiskit, use qiskit.qasm2.dump(circuit, \"circuit.qasm\")";

    /// <summary>Throws if the text is a Python script, a notebook, a web page or a rich text document.</summary>
    public static void Refuse(string name, string text)
    {
        ReadOnlySpan<char> start = text.AsSpan().TrimStart();
        if (start.StartsWith(@"{\rtf"))
            throw new InputException($"{name} is a rich text document", hint: "save it as plain text");
        if (start.StartsWith('{') && (start.Contains("\"nbformat\"", StringComparison.Ordinal)
            || start.Contains("\"cells\"", StringComparison.Ordinal)))
        {
            throw new InputException($"{name} is a Jupyter notebook", hint: ExportHint);
        }

        if (start.StartsWith("<!doctype html", StringComparison.OrdinalIgnoreCase)
            || start.StartsWith("<html", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{name} is a web page", hint: "download the raw file instead of the page that shows it");
        }

        if (IsPython(start) || (name.EndsWith(".py", StringComparison.OrdinalIgnoreCase) && !start.StartsWith("OPENQASM")))
            throw new InputException($"{name} is a Python script", hint: ExportHint);
    }

    /// <summary>
    /// Judges by the first line that is neither blank nor a # comment, since a script may hold OpenQASM further on.
    /// </summary>
    private static bool IsPython(ReadOnlySpan<char> text)
    {
        foreach (ReadOnlySpan<char> whole in text.EnumerateLines())
        {
            ReadOnlySpan<char> line = whole.Trim();
            if (line.StartsWith("#!") && line.Contains("python", StringComparison.Ordinal))
                return true;
            if (line.IsEmpty || line[0] == '#')
                continue;
            return line.StartsWith("import ") || line.StartsWith("\"\"\"") || line.StartsWith("'''")
                || (line.StartsWith("from ") && line.Contains(" import ", StringComparison.Ordinal))
                || (line.StartsWith("def ") && line.EndsWith(':'))
                || (line[0] != '/' && line.Contains("= QuantumCircuit(", StringComparison.Ordinal));
        }

        return false;
    }
}
