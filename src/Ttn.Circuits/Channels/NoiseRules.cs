using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Channels;

/// <summary>One entry of a noise model.</summary>
/// <param name="Errors">Its channels, in order.</param>
/// <param name="Width">On how many qubits it is written; null if it fits any gate that it is given for.</param>
/// <param name="At">Where it is written.</param>
internal sealed record Rule(GateError[] Errors, int? Width, Position At)
{
    public Misreading Misreading { get; init; }

    public void CheckWidth(string gate, int qubits)
    {
        if (Width is { } width && width != qubits)
        {
            throw At.Error(
                $"this error is on {width} qubit{(width == 1 ? "" : "s")}, and {PastedText.Quote(gate)} acts on {qubits}",
                width < qubits ? "name all of the gate's qubits, with \"id\" for those that stay as they are" : null);
        }
    }
}

/// <summary>
/// A noise model that has been read. As in Aer, the rules for a gate on certain qubits replace those for all qubits, and several
/// rules of one kind all apply, in order.
/// </summary>
internal sealed class NoiseRules
{
    public const string Measure = "measure";

    /// <summary>Readout errors are looked up apart from the channels of a measurement, under a name that no gate has.</summary>
    public const string Readout = "read out";

    private readonly Dictionary<(string Gate, string Qubits), List<Rule>> rules = [];

    /// <summary>The operations that have a rule, in the order of the model.</summary>
    public List<string> Names { get; } = [];

    /// <summary>For every gate on one qubit, and for every gate on two; empty unless the model is the short form.</summary>
    public List<Rule[]> ByWidth { get; } = [];

    /// <summary>What the user should know of the model, a sentence each.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether some rule is for a gate on several qubits.</summary>
    public bool CoversPairs { get; set; }

    /// <summary>Whether some rule gives measurements an error.</summary>
    public bool CoversMeasuring { get; private set; }

    /// <summary>Adds a rule for a gate on these qubits in this order, or with none on any.</summary>
    public void Add(string gate, ReadOnlySpan<int> qubits, Rule rule)
    {
        if (!Names.Contains(gate))
            Names.Add(gate);
        CoversPairs |= (rule.Width ?? qubits.Length) > 1;
        CoversMeasuring |= gate is Measure or Readout && (rule.Errors.Length > 0 || rule.Misreading != default);
        rules.TryAdd((gate, Key(qubits)), []);
        rules[(gate, Key(qubits))].Add(rule);
    }

    public IReadOnlyList<Rule> For(string gate, ReadOnlySpan<int> qubits) =>
        Names.Contains(gate) ? rules.GetValueOrDefault((gate, Key(qubits))) ?? rules.GetValueOrDefault((gate, "")) ?? []
        : qubits.Length <= ByWidth.Count && gate is not (Measure or Readout or "reset" or "delay") ? ByWidth[qubits.Length - 1]
        : [];

    /// <summary>Those of the first so many qubits that have any.</summary>
    public Dictionary<int, MeasureError> MeasureErrors(int qubits)
    {
        Dictionary<int, MeasureError> errors = [];
        for (int qubit = 0; qubit < qubits && (Names.Contains(Measure) || Names.Contains(Readout)); qubit++)
        {
            QuantumChannel[] before = [.. For(Measure, [qubit]).SelectMany(rule => rule.Errors, (_, error) => error.Channel)];
            Misreading after = For(Readout, [qubit]).Aggregate(default(Misreading), (sum, rule) => sum.Then(rule.Misreading));
            if (before.Length > 0 || after != default)
                errors[qubit] = Superoperators.OfMeasuring(before, after);
        }

        return errors;
    }

    private static string Key(ReadOnlySpan<int> qubits) => string.Join(',', qubits.ToArray());
}
