using System.Text.Json;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;
using static System.FormattableString;

namespace Ttn.Circuits.Channels;

/// <summary>Reads Aer's <c>NoiseModel.to_dict(serializable=True)</c>, or the short form with three rates.</summary>
internal sealed class NoiseModelReader
{
    public static readonly string[] ShortFields = ["one_qubit", "two_qubit", "readout"];

    private const string Hint = "write a model with json.dump(model.to_dict(serializable=True), file)";

    private const string NoPauses = "The noise model's errors never follow a barrier, or OpenQASM 3's delay[...].";

    private readonly PlacedJson json;
    private readonly InstructionReader instructions;
    private readonly NoiseRules rules = new();

    private NoiseModelReader(PlacedJson json) => (this.json, instructions) = (json, new InstructionReader(json));

    /// <exception cref="InputException">The text is no noise model.</exception>
    public static NoiseRules Read(NamedText file)
    {
        using var json = new PlacedJson(file, Hint);
        var reader = new NoiseModelReader(json);
        if (json.Root.ValueKind != JsonValueKind.Object || json.Root.GetPropertyCount() == 0)
            throw json.Error(json.Root, "a noise model is an object with \"errors\", or with the rates of the short form", Hint);
        if (json.Optional(json.Root, "errors") is { } errors)
            reader.ReadErrors(errors);
        else
            reader.ReadShortForm();
        return reader.rules;
    }

    private void ReadShortForm()
    {
        json.RefuseOthers(json.Root, [.. ShortFields, "errors"]);
        double[] rates = Array.ConvertAll(ShortFields, name => json.Optional(json.Root, name) is { } rate ? Chance(rate) : 0);
        Position at = json.PositionOf(json.Root);

        // The rate is that of Aer's depolarizing_error: the chance of a Pauli string that may also be the identity.
        for (int qubits = 1; qubits <= 2; qubits++)
        {
            GateError? error = Mixtures.Depolarizing(qubits, rates[qubits - 1] * (1 - Math.Pow(4, -qubits)));
            rules.ByWidth.Add(error is null ? [] : [new Rule([error], qubits, at)]);
        }

        rules.CoversPairs = rates[1] > 0;
        rules.Add(NoiseRules.Readout, [], new Rule([], 1, at) { Misreading = new(rates[2], rates[2]) });
    }

    private void ReadErrors(JsonElement errors)
    {
        json.RefuseOthers(json.Root, ["errors"]);
        if (json.List(errors, error => error) is not { Length: > 0 } all)
            rules.Notes.Add("The noise model has no errors.");
        else
            Array.ForEach(all, ReadError);
    }

    private void ReadError(JsonElement error)
    {
        JsonElement type = json.Field(error, "type");
        (string kind, Position at) = (json.Text(type), json.PositionOf(error));
        string[] own = kind switch
        {
            "qerror" => ["instructions", "probabilities"],
            "plerror" => ["instructions", "rates"],
            "roerror" => ["probabilities"],
            _ => throw json.Error(type, $"unknown type {PastedText.Quote(kind)}", "there are qerror, plerror and roerror"),
        };
        json.RefuseOthers(error, ["type", "id", "operations", "gate_qubits", .. own]);
        Rule rule = kind == "roerror" ? ReadReadout(json.Field(error, "probabilities"), at) : ReadChannels(error, own[1], at);
        JsonElement operations = json.Field(error, "operations");
        foreach (string gate in Some(operations).Select(json.Text).Distinct())
        {
            if (kind == "roerror" && gate != NoiseRules.Measure)
                throw json.Error(operations, "a readout error belongs to \"measure\"");
            if (gate is "delay" or "barrier" && !rules.Notes.Contains(NoPauses))
                rules.Notes.Add(NoPauses);
            Add(error, gate, rule, kind == "roerror" ? NoiseRules.Readout : gate);
        }
    }

    private void Add(JsonElement error, string gate, Rule rule, string name)
    {
        int? size = gate is NoiseRules.Measure or "reset" ? 1 : StandardGate.ByName.GetValueOrDefault(gate)?.Qubits;
        if (json.Optional(error, "gate_qubits") is not { } lists)
        {
            rule.CheckWidth(gate, size ?? rule.Width ?? 0);
            rules.Add(name, [], rule);
            return;
        }

        foreach (JsonElement list in Some(lists))
        {
            int[] qubits = instructions.Qubits(list);
            if (rule.Width > qubits.Length || (name == NoiseRules.Readout && rule.Width != qubits.Length))
                throw json.Error(list, $"the error is on {rule.Width} qubits, and this lists {qubits.Length}");
            if (gate == NoiseRules.Measure && qubits.Length > 1)
                rules.Notes.Add(
                    $"The noise model's joint error of measuring qubits ({string.Join(", ", qubits)}) never applies.");
            else if (qubits.Length != (size ?? qubits.Length))
                throw json.Error(list,
                    $"{PastedText.Quote(gate)} acts on {size} qubit{(size == 1 ? "" : "s")}, and this lists {qubits.Length}");
            else
                rules.Add(name, qubits, rule with { Width = null });
        }
    }

    private Rule ReadChannels(JsonElement error, string weighedBy, Position at)
    {
        (Effect[] Effects, int Width)[] lists = json.List(json.Field(error, "instructions"), instructions.ReadList);
        JsonElement given = json.Field(error, weighedBy);
        bool isLindblad = weighedBy == "rates";
        double[] weights = isLindblad ? json.List(given, Rate) : Chances(given);
        if (weights.Length != lists.Length)
            throw json.Error(given, $"there are {weights.Length} of these, for {lists.Length} lists of instructions");

        // Each generator of a Pauli-Lindblad error acts on its own.
        IEnumerable<ChannelCase> cases = weights.Zip(lists, (weight, list) => new ChannelCase(weight, list.Effects));
        IEnumerable<GateError?> errors = isLindblad
            ? cases.Select(one => one with { Chance = (1 - Math.Exp(-2 * one.Chance)) / 2 })
                .Select(one => Mixtures.Of([one, new(1 - one.Chance, [])]))
            : [Mixtures.Of(cases)];
        int width = lists.Aggregate(0, (most, list) => Math.Max(most, list.Width));
        return new Rule([.. errors.OfType<GateError>()], width > 0 ? width : null, at);
    }

    private Rule ReadReadout(JsonElement matrix, Position at)
    {
        double[][] rows = json.List(matrix, Chances);
        if (rows.Length < 2 || !int.IsPow2(rows.Length) || Array.Exists(rows, row => row.Length != rows.Length))
            throw json.Error(matrix, "this needs a row for each true value, with the chance of each value that is read: 2 by 2");
        return new Rule([], int.Log2(rows.Length), at) { Misreading = new(rows[0][1], rows[1][0]) };
    }

    private JsonElement[] Some(JsonElement list) =>
        json.List(list, one => one) is { Length: > 0 } items
            ? items
            : throw json.Error(list, "with none here, the error never applies");

    private double[] Chances(JsonElement list) =>
        json.List(list, Chance) is var chances && Math.Abs(chances.Sum() - 1) <= Kraus.LargestDefect
            ? chances
            : throw json.Error(list, Invariant($"these probabilities add up to {chances.Sum():G8}, not to 1"));

    /// <summary>Rounding may have taken it a little out of its range.</summary>
    private double Chance(JsonElement value) => json.Number(value) is > -1e-12 and < 1 + 1e-12 and var chance
        ? Math.Clamp(chance, 0, 1)
        : throw json.Error(value, "a probability must be from 0 to 1");

    private double Rate(JsonElement value) =>
        json.Number(value) is >= 0 and var rate ? rate : throw json.Error(value, "a rate cannot be negative");
}
