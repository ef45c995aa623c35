using Ttn.Circuits.Model;
using static Ttn.Circuits.Simplification.SmallMatrix;

namespace Ttn.Circuits.Simplification;

/// <summary>
/// Multiplies each run of gates on one pair of wires, from its first two-qubit gate to its last, into one gate. A run that
/// comes to one-qubit gates, or to those and a swap, is taken out, and the runs before it can then grow again.
/// </summary>
internal sealed class PairFusion(int qubitCount, bool renameSwaps)
{
    private const int None = -1;

    /// <summary>Each block, null once taken out, and for a pair the blocks before it on its two wires.</summary>
    private readonly List<(Block? Block, int First, int Second)> entries = [];
    private readonly int[] last = [.. Enumerable.Repeat(None, qubitCount)];

    public IEnumerable<Block> Blocks => entries.Where(entry => entry.Block is not null).Select(entry => entry.Block!.Value);

    /// <summary>For each wire, the product of the one-qubit gates since its last block.</summary>
    public Complex[][] Pending { get; } = [.. Enumerable.Repeat(Identity2, qubitCount)];

    public int[] WireOf { get; } = [.. Enumerable.Range(0, qubitCount)];

    /// <summary>The product of the gates on no qubits.</summary>
    public Complex Phase { get; private set; } = 1;

    public void Add(Gate gate)
    {
        switch (gate.Controls.Length + gate.Targets.Length)
        {
            case 0:
                Phase *= gate.Matrix[0];
                break;
            case 1:
                int wire = WireOf[QubitAt(gate, 0)];
                Pending[wire] = Product(Dense(gate), Pending[wire]);
                break;
            case 2:
                AddPair(QubitAt(gate, 0), QubitAt(gate, 1), Dense(gate));
                break;
            default:
                AddWide(gate);
                break;
        }
    }

    private static int QubitAt(Gate gate, int i) =>
        i < gate.Controls.Length ? gate.Controls[i].Qubit : gate.Targets[i - gate.Controls.Length];

    private void AddPair(int firstQubit, int secondQubit, Complex[] matrix)
    {
        int a = WireOf[firstQubit], b = WireOf[secondQubit], at = last[a];
        if (Dissolve(firstQubit, secondQubit, matrix) is var (onA, onB))
        {
            (Pending[a], Pending[b]) = (Product(onA, Pending[a]), Product(onB, Pending[b]));
        }
        else if (at != None && at == last[b] && entries[at].Block is { IsPair: true } run)
        {
            if (run.Gate.Targets[0] == a)
                Extend(at, run, firstQubit, secondQubit, matrix);
            else
                Extend(at, run, secondQubit, firstQubit, Reversed(matrix));
        }
        else
        {
            entries.Add((new Block(new Gate([a, b], matrix), [Take(a), Take(b)]), last[a], last[b]));
            last[a] = last[b] = entries.Count - 1;
        }
    }

    private void Extend(int at, Block run, int firstQubit, int secondQubit, Complex[] matrix)
    {
        int a = WireOf[firstQubit], b = WireOf[secondQubit];
        Complex[] product = Product(matrix, Product(Pair(Take(a), Take(b)), run.Gate.Matrix));
        if (Dissolve(firstQubit, secondQubit, product) is var (onA, onB))
        {
            (Pending[a], Pending[b]) = (Product(onA, run.Before[0]), Product(onB, run.Before[1]));
            (last[a], last[b]) = (entries[at].First, entries[at].Second);
            entries[at] = (null, None, None);
        }
        else
        {
            entries[at] = entries[at] with { Block = run with { Gate = run.Gate with { Matrix = product } } };
        }
    }

    /// <summary>
    /// The one-qubit gates that the matrix comes to, if it does. Where a swap follows them, it renames the two qubits.
    /// </summary>
    private (Complex[] First, Complex[] Second)? Dissolve(int firstQubit, int secondQubit, Complex[] matrix)
    {
        int rank = OperatorRank.Of(matrix);
        if (rank == 1)
            return Factors(matrix);
        if (rank < 4 || !renameSwaps)
            return null;
        Complex[] unswapped = Product(Swap, matrix);
        if (OperatorRank.Of(unswapped) > 1)
            return null;
        (WireOf[firstQubit], WireOf[secondQubit]) = (WireOf[secondQubit], WireOf[firstQubit]);
        return Factors(unswapped);
    }

    private void AddWide(Gate gate)
    {
        Gate renamed = gate.On(qubit => WireOf[qubit]);
        int[] wires = renamed.Qubits;
        entries.Add((new Block(renamed, Array.ConvertAll(wires, Take)), None, None));
        foreach (int wire in wires)
            last[wire] = entries.Count - 1;
    }

    private Complex[] Take(int wire)
    {
        (Complex[] taken, Pending[wire]) = (Pending[wire], Identity2);
        return taken;
    }
}
