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
    private readonly SortedSet<string> called = new(StringComparer.Ordinal);

    /// <summary>Of each gate on several qubits, the first call that has no rule.</summary>
    private readonly SortedDictionary<string, string> cleanPairs = new(StringComparer.Ordinal);

    private bool isTouched;

    public NoiseRules Rules => rules;

    /// <summary>A model that misses the circuit would silently give a clean result.</summary>
    public IEnumerable<string> Notes => rules.Notes.Concat(
        !isTouched && ModelGates is { Length: > 0 } gates ?
        [
            $"The noise model touches no gate of the circuit. It has errors for {List(gates)}, and the circuit has "
            + $"{(called.Count == 0 ? "no gates" : List(called.Select(name => cleanPairs.GetValueOrDefault(name, name))))}.",
        ]
        : rules.CoversPairs && cleanPairs.Count > 0 ? [$"The noise model has no error for {List(cleanPairs.Values)}."]
        : Array.Empty<string>());

    private string[] ModelGates =>
    [
        .. rules.Names.Except([NoiseRules.Measure, NoiseRules.Readout]),
        .. rules.ByWidth.Zip(["gates on one qubit", "gates on two qubits"]).Where(pair => pair.First.Length > 0)
            .Select(pair => pair.Second),
    ];

    /// <summary>Whether a gate that the file defines is one gate to the model. Otherwise the gates in its body are.</summary>
    public bool IsOneGate(string name) => KnownAs(name) is not null;

    public IEnumerable<Noise> After(string written, int[] qubits)
    {
        string name = KnownAs(written) ?? written;
        IReadOnlyList<Rule> found = rules.For(name, qubits);
        called.Add(name);
        isTouched |= found.Count > 0;
        if (found.Count == 0 && qubits.Length > 1 && !cleanPairs.ContainsKey(name))
            cleanPairs[name] = rules.Names.Contains(name) ? $"{name} on qubits ({string.Join(", ", qubits)})" : name;
        foreach (Rule rule in found)
            rule.CheckWidth(name, qubits.Length);
        return found.SelectMany(rule => rule.Errors, (_, error) => error.On(qubits));
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostListed)) + (items.Count() > MostListed ? " and more" : "");

    /// <summary>The model's or Qiskit's name for a gate; null for one that neither knows.</summary>
    private string? KnownAs(string written)
    {
        if (names.TryGetValue(written, out string? known))
            return known;

        // Qiskit numbers the definitions of a gate that it exports with several values, as in rzx_0 or unitary_1402.
        string stem = written.AsSpan().TrimEnd("0123456789") is [.. var start, '_'] ? start.ToString() : written;
        string plain = InQiskit.GetValueOrDefault(stem, stem.Replace("ctrl @ ", "c", StringComparison.Ordinal));
        return names[written] = rules.Names.Contains(written) ? written
            : plain == "unitary" || StandardGate.ByName.ContainsKey(plain) ? plain
            : null;
    }
}
