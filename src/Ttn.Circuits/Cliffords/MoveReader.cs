using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>Tells from their matrices what gates and channels are to a frame.</summary>
internal sealed class MoveReader
{
    /// <summary>
    /// A gate that is this near to a Clifford gate is one, and all such differences add up to no more than the second.
    /// </summary>
    private const double MostTolerance = 1e-10, AllTolerance = 1e-7;

    /// <summary>
    /// So many gates in a row on one pair are multiplied out, to see whether together they are a Clifford gate.
    /// </summary>
    private const int LongestRun = 16;

    private static readonly Move[] OneRotation = [new Rotate([], 1)], Toffolis = [.. Enumerable.Repeat(OneRotation[0], 7)];

    private readonly Dictionary<Kind, Move[]?> cliffords = [], others = [];
    private readonly Dictionary<QuantumChannel, Move[]?> channels = [];
    private readonly GateRotations rotations;
    private readonly double tolerance;

    public MoveReader(int gateCount)
    {
        tolerance = Math.Clamp(AllTolerance / Math.Max(1, gateCount), SmallMatrix.Tolerance, MostTolerance);
        rotations = new GateRotations(tolerance);
    }

    /// <summary>
    /// The moves of the gate or noise at a place, which may take in later gates. Null if a frame cannot take it.
    /// </summary>
    /// <param name="all">The instructions.</param>
    /// <param name="at">The place, and afterwards that of the last instruction that was taken.</param>
    /// <param name="isConditional">Whether some shots may skip it.</param>
    /// <param name="on">What the moves' places are of.</param>
    /// <param name="isGlance">Whether a guess at the number of rotations will do, which is far quicker.</param>
    public Move[]? Read(IReadOnlyList<Instruction> all, ref int at, bool isConditional, out Instruction on, bool isGlance = false)
    {
        on = all[at];
        if (on is Noise(var channel, _))
            return Of(channel, isConditional);
        if (on is not Gate gate || gate.Controls.Length + gate.Targets.Length > GateRotations.MostQubits)
            return null;
        if (!isConditional && Cached(cliffords, gate, false, AsClifford) is { } known)
            return known;
        if (isConditional || CliffordRun(all, ref at) is not var (pair, whole))
            return !isGlance ? Cached(others, gate, isConditional, Spell) : isConditional ? [] : Guess(gate);
        on = pair;
        return [new Conjugate(whole, pair.Targets.Length == 1 ? [0] : [0, 1])];
    }

    private static Move[] Guess(Gate gate) => gate.Controls.Length + gate.Targets.Length > 2 ? Toffolis : OneRotation;

    private static Move[]? Cached(
        Dictionary<Kind, Move[]?> known, Gate gate, bool isConditional, Func<Gate, bool, Move[]?> read)
    {
        int controls = 1;
        foreach (Control control in gate.Controls)
            controls = 2 * controls + (control.Value ? 1 : 0);
        var kind = new Kind(gate.Matrix, controls, isConditional);
        return known.TryGetValue(kind, out Move[]? moves) ? moves : known[kind] = read(gate, isConditional);
    }

    private Move[]? AsClifford(Gate gate, bool isConditional) =>
        !isConditional && CliffordGate.Of(SmallMatrix.Dense(gate), tolerance) is { } whole
            ? [new Conjugate(whole, [.. Enumerable.Range(0, gate.Qubits.Length)])]
            : null;

    private Move[]? Spell(Gate gate, bool isConditional) => rotations.Of(gate.On(qubit => Array.IndexOf(gate.Qubits, qubit)))
        ?.Select(rotate => Simplest(rotate, isConditional)).OfType<Move>().ToArray();

    private Move? Simplest(Rotate rotate, bool isConditional)
    {
        double quarters = Math.Round(rotate.Angle / (Math.PI / 2));
        if (Math.Abs(rotate.Angle - quarters * Math.PI / 2) > tolerance)
            return rotate;
        if (quarters % 4 == 0)
            return null;
        if (isConditional)
            return quarters % 2 == 0 ? new Flip(rotate.Factors) : rotate;
        Gate exact = PauliAxis.AsGate((rotate with { Angle = quarters * Math.PI / 2 }).AsOperation());
        return new Conjugate(CliffordGate.Of(exact.Matrix, MostTolerance)!, exact.Targets);
    }

    /// <summary>The shortest run of gates from here, within two qubits, whose product is a Clifford gate.</summary>
    private (Gate Pair, CliffordGate Whole)? CliffordRun(IReadOnlyList<Instruction> all, ref int at)
    {
        var product = new PairProduct();
        for (int end = at; end < Math.Min(all.Count, at + LongestRun) && all[end] is Gate gate && product.TryAdd(gate); end++)
        {
            if (end > at && CliffordGate.Of(product.Gate.Matrix, tolerance) is { } whole)
            {
                at = end;
                return (product.Gate, whole);
            }
        }

        return null;
    }

    /// <summary>A channel is a mixture of Pauli strings, or else may be one unitary.</summary>
    private Move[]? Of(QuantumChannel channel, bool isConditional)
    {
        if (!channels.TryGetValue(channel, out Move[]? known))
            known = channels[channel] = AsPauliErrors(channel) is { } errors ? [errors] : null;
        if (known is not null || channel.Cases is not [{ Effects: var effects }])
            return known;
        List<Move> moves = [];
        foreach (Effect effect in effects)
        {
            if (effect.Operators is not [var unitary]
                || Cached(others, new Gate(effect.Places, unitary), isConditional, Spell) is not { } own)
                return null;
            moves.AddRange(own.Select(move => move.On(effect.Places)));
        }

        return [.. moves];
    }

    private PauliErrors? AsPauliErrors(QuantumChannel channel)
    {
        (List<double> chances, List<int[]> rows) = ([], []);
        foreach ((double chance, Effect[] effects) in channel.Cases)
        {
            List<int> flipped = [];
            foreach (Effect effect in effects)
            {
                if (effect.Operators is not [var unitary] || SmallPauli.Matching(unitary, tolerance) is not { } error)
                    return null;
                flipped.AddRange(Tableau.RowsAgainst(error.FactorsOn(effect.Places)));
            }

            if (flipped.Count == 0)
                continue;
            chances.Add(chance);
            rows.Add([.. flipped]);
        }

        return new PauliErrors([.. chances], [.. rows]);
    }

    /// <summary>A gate apart from its qubits. The values of its controls are the bits that follow a leading 1.</summary>
    private readonly record struct Kind(Complex[] Matrix, int Controls, bool IsConditional);
}
