using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Channels;

/// <summary>A channel on some of a gate's qubits, which are given by their places among those.</summary>
internal sealed record GateError(QuantumChannel Channel, int[] Places)
{
    public Noise On(ReadOnlySpan<int> operands)
    {
        int[] qubits = new int[Places.Length];
        for (int i = 0; i < qubits.Length; i++)
            qubits[i] = operands[Places[i]];
        return new Noise(Channel, qubits);
    }
}

/// <summary>Makes channels in their simplest form.</summary>
internal static class Mixtures
{
    public static readonly QuantumChannel Reset = Of([new(1, [Kraus.Reset(0)])])!.Channel;

    /// <summary>On just the places that some case acts on; null if none does. The chances are scaled to add up to 1.</summary>
    public static GateError? Of(IEnumerable<ChannelCase> written)
    {
        ILookup<bool, ChannelCase> acts = written
            .Select(one => one with { Effects = Array.FindAll(one.Effects, Acts) })
            .SelectMany(AsUnitaries)
            .Where(one => one.Chance > 0)
            .ToLookup(one => one.Effects.Length > 0);
        int[] places = [.. acts[true].SelectMany(one => one.Effects).SelectMany(effect => effect.Places).Distinct().Order()];
        if (places.Length == 0)
            return null;
        ChannelCase[] cases = [new(acts[false].Sum(one => one.Chance), []), .. acts[true]];
        double total = cases.Sum(one => one.Chance);
        Effect Renumbered(Effect effect) => places[^1] == places.Length - 1
            ? effect
            : effect with { Places = Array.ConvertAll(effect.Places, place => Array.BinarySearch(places, place)) };
        return new GateError(
            new QuantumChannel(places.Length, [.. cases.Where(one => one.Chance > 0).OrderByDescending(one => one.Chance)
                .Select(one => new ChannelCase(one.Chance / total, Array.ConvertAll(one.Effects, Renumbered)))]),
            places);
    }

    /// <summary>Pauli strings with their chances, and otherwise nothing. The i-th letter acts on place i.</summary>
    public static GateError? OfPaulis(params (string Letters, double Chance)[] errors) => Of(
    [
        new(1 - errors.Sum(error => error.Chance), []),
        .. errors.Select(error => new ChannelCase(
            error.Chance, EffectsOf(error.Letters, [.. Enumerable.Range(0, error.Letters.Length)]))),
    ]);

    /// <summary>With this chance, any Pauli string on one or two qubits but the identity.</summary>
    public static GateError? Depolarizing(int qubits, double chance)
    {
        string[] strings = qubits == 1 ? ["X", "Y", "Z"] : [.. "IXYZ".SelectMany(_ => "IXYZ", (a, b) => $"{a}{b}").Skip(1)];
        return OfPaulis(Array.ConvertAll(strings, letters => (letters, chance / strings.Length)));
    }

    /// <summary>Of a string of I, X, Y and Z, whose i-th letter acts on the i-th place.</summary>
    public static Effect[] EffectsOf(string letters, int[] places) =>
    [
        .. letters.Zip(places).Where(pair => pair.First != 'I')
            .Select(pair => Kraus.Unitary([pair.Second], PauliAxis.Matrix((Pauli)(pair.First - 'X')))),
    ];

    /// <summary>What a channel of one-qubit effects does to the qubits that are kept, whatever becomes of the others.</summary>
    public static GateError? Marginal(QuantumChannel channel, Predicate<int> isKept) => Of(
        channel.Cases.Select(one => one with { Effects = Array.FindAll(one.Effects, effect => isKept(effect.Places[0])) }));

    private static bool Acts(Effect effect) => !Array.TrueForAll(effect.Operators, one => SmallMatrix.IsScalar(one, one[0]));

    /// <summary>Kraus operators that are all multiples of unitaries have fixed chances, and so need no reading.</summary>
    private static IEnumerable<ChannelCase> AsUnitaries(ChannelCase written)
    {
        if (written.Effects is not [{ Operators.Length: > 1 } effect] || effect.Strains.Max() > 0)
            return [written];
        return effect.Operators.Select(kraus =>
        {
            double chance = kraus.Sum(SmallMatrix.Weight) / SmallMatrix.Side(kraus);
            Complex[] unitary = SmallMatrix.Scaled(kraus, 1 / Math.Sqrt(chance));
            return new ChannelCase(written.Chance * chance, Array.FindAll([Kraus.Unitary(effect.Places, unitary)], Acts));
        });
    }
}
