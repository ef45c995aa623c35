using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Multiplies each run of gates on one pair of wires, from its first two-qubit gate to its last, into one gate. A run that
/// comes to one-qubit gates, or to those and a swap, is taken out, and the runs before it can then grow again. Gates on one
/// or two wires come out without controls, and each run of one-qubit gates as one, right before the next gate on its wire.
/// </summary>
internal sealed class PairFusion(int qubitCount, bool renameSwaps)
{
    private const int None = -1;

    /// <summary>Each block, null once taken out, and for a pair the blocks before it on its two wires.</summary>
    private readonly List<(Block? Block, int First, int Second)> entries = [];
    private readonly int[] last = [.. Enumerable.Repeat(None, qubitCount)];

    /// <summary>For each wire, the product of the one-qubit gates since its last block.</summary>
    private readonly Complex[][] pending = [.. Enumerable.Repeat(Identity2, qubitCount)];

    private readonly int[] wireOf = [.. Enumerable.Range(0, qubitCount)];

    /// <summary>The product of the gates on no qubits.</summary>
    private Complex phase = 1;

    public static Circuit Fuse(Circuit circuit)
    {
        var fusion = new PairFusion(circuit.QubitCount, renameSwaps: !circuit.KeepsSwaps);
        foreach (Operation operation in circuit.Opening)
        {
            if (operation is Gate gate)
                fusion.Add(gate);
            else
                fusion.AddWide(operation);
        }
        return circuit with { Opening = fusion.Gates(), WireOf = Array.ConvertAll(circuit.WireOf, wire => fusion.wireOf[wire]) };
    }

    private List<Operation> Gates()
    {
        List<Operation> gates = [];
        int[][] singles = [.. Enumerable.Range(0, qubitCount).Select(wire => new[] { wire })];
        void AddSingles(int[] wires, Complex[][] matrices)
        {
            for (int i = 0; i < wires.Length; i++)
            {
                if (matrices[i] != Identity2)
                    gates.Add(new Gate(singles[wires[i]], matrices[i]));
            }
        }

        foreach ((Block? entry, _, _) in entries)
        {
            if (entry is not { } block)
                continue;
            AddSingles(block.Operation.Qubits, block.Before);
            gates.Add(block.Operation);
        }

        AddSingles([.. Enumerable.Range(0, qubitCount)], pending);
        if (phase != 1)
            gates.Add(new Gate([], [phase]));
        return gates;
    }

    private void Add(Gate gate)
    {
        switch (gate.Controls.Length + gate.Targets.Length)
        {
            case 0:
                phase *= gate.Matrix[0];
                break;
            case 1:
                int wire = wireOf[QubitAt(gate, 0)];
                pending[wire] = Product(Dense(gate), pending[wire]);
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
        int a = wireOf[firstQubit], b = wireOf[secondQubit], at = last[a];
        if (Dissolve(firstQubit, secondQubit, matrix) is var (onA, onB))
        {
            (pending[a], pending[b]) = (Product(onA, pending[a]), Product(onB, pending[b]));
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
        int a = wireOf[firstQubit], b = wireOf[secondQubit];
        Complex[] product = Product(matrix, Product(Pair(Take(a), Take(b)), run.Gate.Matrix));
        if (Dissolve(firstQubit, secondQubit, product) is var (onA, onB))
        {
            (pending[a], pending[b]) = (Product(onA, run.Before[0]), Product(onB, run.Before[1]));
            (last[a], last[b]) = (entries[at].First, entries[at].Second);
            entries[at] = (null, None, None);
        }
        else
        {
            entries[at] = entries[at] with { Block = run with { Operation = run.Gate with { Matrix = product } } };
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
        (wireOf[firstQubit], wireOf[secondQubit]) = (wireOf[secondQubit], wireOf[firstQubit]);
        return Factors(unswapped);
    }

    private void AddWide(Operation wide)
    {
        Operation renamed = wide.On(qubit => wireOf[qubit]);
        int[] wires = renamed.Qubits;
        entries.Add((new Block(renamed, Array.ConvertAll(wires, Take)), None, None));
        foreach (int wire in wires)
            last[wire] = entries.Count - 1;
    }

    private Complex[] Take(int wire)
    {
        (Complex[] taken, pending[wire]) = (pending[wire], Identity2);
        return taken;
    }
}
