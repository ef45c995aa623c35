using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;

namespace Ttn.Circuits.Cliffords;

/// <summary>
/// The pass that puts a circuit's Clifford gates into a frame. What is left for the tree depends on the output, so each has a
/// pass of its own.
/// </summary>
internal sealed class CliffordFrame
{
    private readonly Census census;
    private readonly Circuit circuit;
    private readonly SignProgram signs;
    private readonly FramedState state;
    private readonly int forks;

    private CliffordFrame(Census census, int bitCount)
    {
        (this.census, circuit, signs) = (census, census.Circuit, new SignProgram(bitCount));
        state = new FramedState(circuit.QubitCount, signs);
        for (int qubit = 0; qubit < circuit.QubitCount; qubit++)
            Tableau.ZOf(qubit).Power = circuit.Initial?[qubit] == true ? 2 : 0;
        for (int bit = 0; bit < circuit.BitCount; bit++)
        {
            if (circuit.Bits[bit])
                signs.Xor(bit, signs.One);
        }

        Follow(circuit.Opening, null);
        Follow(circuit.Instructions, circuit.Instructions.Conditional());
        forks = signs.Steps.Count(step => step is Toss or TreeOutcome);
    }

    private Tableau Tableau => state.Tableau;

    public static FramedCircuit ForObservables(Census census, PauliSum[] sums)
    {
        var frame = new CliffordFrame(census, census.Circuit.BitCount);
        PauliRow[] before = [.. sums.SelectMany(sum => sum.Terms, (_, term) => frame.Tableau.RowOf(term.Factors))];
        frame.state.Settle(before);
        Array.ForEach(before, row => frame.signs.Return(row.Slot));
        return frame.Finish(Array.ConvertAll(sums, sum => sum.Terms.Select(frame.OnTree).OfType<FramedTerm>().ToArray()));
    }

    /// <param name="census">Of the circuit.</param>
    /// <param name="oneByOne">
    /// Whether rotations wait through the final measurements too. Fewer qubits are then awake at once, but shots share no state.
    /// </param>
    public static FramedCircuit ForShots(Census census, bool oneByOne)
    {
        var frame = new CliffordFrame(census, census.Circuit.BitCount);
        frame.Follow(census.FinalTurns(), null);
        (int Bit, int Qubit)[] finals = [.. census.Circuit.FinalMeasurements.Select(pair => (pair.Key, pair.Value)).Order()];
        PauliRow[] rows = Array.ConvertAll(finals, final => frame.Tableau.ZOf(final.Qubit));
        if (!oneByOne)
        {
            frame.state.Settle(rows);
            frame.state.MeasureLast(rows);
        }

        foreach ((int bit, int qubit) in finals)
        {
            frame.Measure(qubit, bit);
            frame.Misread(new Misread(bit, census.Circuit.MeasureErrors.GetValueOrDefault(qubit)?.Final ?? default));
        }

        return frame.Finish(null);
    }

    /// <summary>For a unitary circuit. The i-th of the qubits is measured into bit i.</summary>
    public static FramedCircuit ForProbabilities(Census census, IReadOnlyList<int> qubits)
    {
        var frame = new CliffordFrame(census, Math.Max(census.Circuit.BitCount, qubits.Count));
        frame.state.Settle(qubits.Select(frame.Tableau.ZOf));
        foreach ((int bit, int qubit) in qubits.Index())
            frame.Measure(qubit, bit);
        return frame.Finish(null);
    }

    private FramedCircuit Finish(FramedTerm[][]? terms) =>
        Residue.Of(circuit, state.OnTree, signs, terms) with { Forks = forks };

    private FramedTerm? OnTree(PauliTerm term)
    {
        PauliRow row = Tableau.RowOf(term.Factors);
        if (state.OnAwake(row) is not { } awake)
            return null;
        var own = new PauliTerm(awake.IsNegative ? -term.Coefficient : term.Coefficient, awake.Factors());
        return new FramedTerm(own, signs.Varies(row.Slot) ? row.Slot : null);
    }

    private void Follow(IReadOnlyList<Instruction> all, bool[]? conditional)
    {
        Dictionary<int, int> waitingAt = [];
        for (int at = 0; at < all.Count; at++)
        {
            if (waitingAt.Count > 0 && waitingAt.Remove(at, out int arriving))
            {
                signs.Xor(signs.Active, arriving);
                signs.Return(arriving);
            }

            switch (all[at])
            {
                case Measure measure:
                    Measure(measure.Qubit, measure.Bit);
                    break;
                case Reset reset:
                    state.Measure(Tableau.ZOf(reset.Qubit));
                    signs.Clear(Tableau.ZOf(reset.Qubit).Slot);
                    Tableau.ZOf(reset.Qubit).Power = 0;
                    break;
                case Misread misread:
                    Misread(misread);
                    break;
                case Compute compute:
                    signs.Add(new Calculate(compute), compute.Writes);
                    break;
                case Jump jump:
                    if (!waitingAt.TryGetValue(jump.Target, out int waiting))
                        waitingAt[jump.Target] = waiting = signs.Rent();
                    signs.Add(new Skip(jump, waiting), waiting, signs.Active);
                    break;
                default:
                    bool isConditional = conditional?[at] == true;
                    Move[] moves = census.Reader.Read(all, ref at, isConditional, out Instruction on)!;
                    int[] qubits = on.QubitsTouched();
                    foreach (Move move in moves)
                        Make(move, qubits, isConditional);
                    break;
            }
        }
    }

    private void Make(Move move, int[] qubits, bool isConditional)
    {
        switch (move)
        {
            case Conjugate(CliffordGate gate, int[] places):
                Span<int> on = stackalloc int[places.Length];
                for (int i = 0; i < on.Length; i++)
                    on[i] = qubits[places[i]];
                Tableau.Apply(gate, on);
                break;
            case Rotate(var factors, double angle):
                Rotate(Move.Placed(factors, qubits), angle, isConditional);
                break;
            case Flip(var factors):
                foreach (int row in Tableau.RowsAgainst(Move.Placed(factors, qubits)))
                    signs.Xor(Tableau[row].Slot, signs.Active);
                break;
            case PauliErrors { Chance: > 0 } errors:
                int[] slots = new int[2 * qubits.Length];
                for (int row = 0; row < slots.Length; row++)
                    slots[row] = Tableau[2 * qubits[row / 2] + row % 2].Slot;
                signs.Add(new DrawErrors(errors, slots), slots);
                break;
        }
    }

    /// <summary>Under a condition it is two halves, of which the second undoes the first in the shots that skip it.</summary>
    private void Rotate((int, Pauli)[] factors, double angle, bool isConditional)
    {
        state.Rotate(Tableau.RowOf(factors), isConditional ? angle / 2 : angle);
        if (!isConditional)
            return;
        PauliRow second = Tableau.RowOf(factors);
        signs.Xor(second.Slot, signs.Active);
        state.Rotate(second, -angle / 2);
    }

    private void Measure(int qubit, int bit)
    {
        PauliRow row = Tableau.ZOf(qubit);
        state.Measure(row);
        signs.Clear(bit);
        signs.Xor(bit, row.Slot);
        if (row.Power == 2)
            signs.Xor(bit, signs.One);
    }

    private void Misread(Misread misread)
    {
        if (misread.Chances != default)
            signs.Add(new DrawMisreading(misread), misread.Bit);
    }
}
