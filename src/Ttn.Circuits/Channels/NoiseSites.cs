using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Channels;

/// <summary>Finds the errors of each call of a gate, and keeps track of those that have none.</summary>
internal sealed class NoiseSites(NoiseRules rules)
{
    private const int MostListed = 12;

    private static readonly Dictionary<string, string> InQiskit = new()
    {
        ["CX"] = "cx",
        ["cnot"] = "cx",
        ["toffoli"] = "ccx",
        ["fredkin"] = "cswap",
        ["U"] = "u",
        ["phase"] = "p",
        ["cphase"] = "cp",
        ["inv @ s"] = "sdg",
        ["inv @ t"] = "tdg",
        ["inv @ sx"] = "sxdg",
    };

    private readonly Dictionary<string, string?> names = [];

    /// <summary>Of each gate, the first call that has no rule.</summary>
    private readonly SortedDictionary<string, string> clean = new(StringComparer.Ordinal);

    /// <summary>Those of them that a user would expect to have errors.</summary>
    private readonly SortedSet<string> missed = new(StringComparer.Ordinal);

    private readonly List<string> renamed = [];
    private bool isTouched;

    public NoiseRules Rules => rules;

    private string[] ModelGates =>
    [
        .. rules.Names.Except([NoiseRules.Measure, NoiseRules.Readout]),
        .. rules.ByWidth.Zip(["gates on one qubit", "gates on two qubits"]).Where(pair => pair.First.Length > 0)
            .Select(pair => pair.Second),
    ];

    /// <summary>A model that misses the circuit would silently give a clean result.</summary>
    public IEnumerable<string> Notes(bool measuringHasErrors)
    {
        string[] gates = ModelGates;
        string?[] own =
        [
            !isTouched && gates.Length > 0
                ? $"The noise model touches no gate of the circuit. It has errors for {List(gates)}, and the circuit has "
                    + $"{(clean.Count == 0 ? "no gates" : List(clean.Values))}."
                : missed.Count > 0 && gates.Length > 0 ? $"The noise model has no error for {List(missed)}."
                : null,
            !measuringHasErrors && rules.CoversMeasuring
                ? "The noise model's errors of measuring are on no qubit of the circuit."
                : null,
            renamed.Count > 0 ? $"The noise model takes {List(renamed)}." : null,
        ];
        return rules.Notes.Concat(own.OfType<string>());
    }

    /// <summary>Whether a gate that the file defines is one gate to the model. Otherwise the gates in its body are.</summary>
    public bool IsOneGate(string name, int parameters, int qubits) => KnownAs(name, parameters, qubits) is not null;

    public IEnumerable<Noise> After(string written, int parameters, int[] qubits)
    {
        string name = KnownAs(written, parameters, qubits.Length) ?? written;
        IReadOnlyList<Rule> found = rules.For(name, qubits);
        isTouched |= found.Count > 0;
        if (found.Count == 0 && !clean.ContainsKey(name))
        {
            clean[name] = !rules.Names.Contains(name) ? name
                : qubits is [int only] ? $"{name} on qubit {only}"
                : $"{name} on qubits ({string.Join(", ", qubits)})";
            if ((qubits.Length > 1 && rules.CoversPairs) || name.Contains('@'))
                missed.Add(clean[name]);
        }

        foreach (Rule rule in found)
            rule.CheckWidth(name, qubits.Length);
        return found.SelectMany(rule => rule.Errors, (_, error) => error.On(qubits));
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostListed)) + (items.Count() > MostListed ? " and more" : "");

    /// <summary>The model's or Qiskit's name for a gate; null for one that neither knows. An inverse goes by its gate.</summary>
    private string? KnownAs(string written, int parameters, int qubits)
    {
        if (names.TryGetValue(written, out string? known))
            return known;
        string plain = InQiskit.GetValueOrDefault(written) ?? written.Replace("inv @ ", "", StringComparison.Ordinal);
        plain = InQiskit.GetValueOrDefault(plain, plain.Replace("ctrl @ ", "c", StringComparison.Ordinal));
        return names[written] = rules.Names.Contains(written) ? written
            : plain == "unitary" || rules.Names.Contains(plain) || StandardGate.ByName.ContainsKey(plain) ? plain
            : Unnumbered(plain, parameters, qubits);
    }

    /// <summary>
    /// Qiskit numbers the definitions of a gate that it exports with several values, as in rzx_0 or unitary_1402.
    /// </summary>
    private string? Unnumbered(string written, int parameters, int qubits)
    {
        if (written.AsSpan().TrimEnd("0123456789") is not [.. var start, '_'])
            return null;
        string stem = start.ToString();
        if (StandardGate.ByName.TryGetValue(stem, out StandardGate? standard)
            ? (standard.Parameters, standard.Qubits) != (parameters, qubits)
            : stem != "unitary" && !rules.Names.Contains(stem))
            return null;
        renamed.Add($"{written} for {stem}");
        return stem;
    }
}
