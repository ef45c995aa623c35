using System.Collections;
using System.Runtime.InteropServices;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Replaces a dense layer of CX by the few that add up the same bits: a CX between every pair of qubits is one ladder. Layers are
/// found by moving every gate as early as it can go, into stages that hold only CX or none.
/// </summary>
internal static class CxNetworks
{
    /// <summary>A layer is dense with this many gates for each qubit, and is replaced if it shrinks as many times.</summary>
    private const int Density = 3;

    /// <summary>The matrix of so many qubits takes 32 MB.</summary>
    private const int MostQubits = 1 << 14;

    public static Circuit Thin(Circuit circuit)
    {
        (int[] stageOf, List<(int Gates, int Qubits)> stages) = Stages(circuit);
        bool IsDense(int stage) => stage % 2 == 1 && stages[stage] is (var gates, <= MostQubits and var qubits)
            && gates >= Density * qubits;
        if (!Enumerable.Range(0, stages.Count).Any(IsDense))
            return circuit;
        List<Operation>[] layers = [.. stages.Select(stage => new List<Operation>(stage.Gates))];
        for (int at = 0; at < stageOf.Length; at++)
            layers[stageOf[at]].Add(circuit.Opening[at]);
        List<Operation> thinned = [.. layers.SelectMany((layer, stage) => (IsDense(stage) ? Shorter(layer) : null) ?? layer)];
        return thinned.Count < stageOf.Length ? circuit with { Opening = thinned } : circuit;
    }

    /// <summary>The stage of each operation, odd for a CX, and the size of each stage.</summary>
    private static (int[] StageOf, List<(int Gates, int Qubits)> Stages) Stages(Circuit circuit)
    {
        (int[] stageOf, int[] reached) = (new int[circuit.Opening.Count], new int[circuit.QubitCount]);
        List<(int Gates, int Qubits)> stages = [];
        Span<int> pair = stackalloc int[2];
        for (int at = 0; at < stageOf.Length; at++)
        {
            Gate? cx = circuit.Opening[at] is Gate gate && CxSwaps.IsCx(gate) ? gate : null;
            if (cx is not null)
                (pair[0], pair[1]) = (cx.Controls[0].Qubit, cx.Targets[0]);
            ReadOnlySpan<int> qubits = cx is null ? circuit.Opening[at].Qubits : pair;
            (int stage, int entering) = (0, 0);
            foreach (int qubit in qubits)
                stage = Math.Max(stage, reached[qubit]);
            stageOf[at] = stage += (stage + (cx is null ? 0 : 1)) % 2;
            foreach (int qubit in qubits)
                (entering, reached[qubit]) = (entering + (reached[qubit] < stage ? 1 : 0), stage);
            while (stages.Count <= stage)
                stages.Add(default);
            stages[stage] = (stages[stage].Gates + 1, stages[stage].Qubits + entering);
        }

        return (stageOf, stages);
    }

    /// <summary>Either the layer's matrix or its inverse may be the sparse one. Null if neither is.</summary>
    private static List<Operation>? Shorter(List<Operation> layer)
    {
        // With a CX between every pair, the matrix is triangular
        // if the qubits are in the order of how much more often they are a target than a control.
        Dictionary<int, int> places = [];
        foreach (Gate cx in layer.Cast<Gate>())
        {
            CollectionsMarshal.GetValueRefOrAddDefault(places, cx.Controls[0].Qubit, out _)--;
            CollectionsMarshal.GetValueRefOrAddDefault(places, cx.Targets[0], out _)++;
        }

        int[] qubits = [.. places.Keys.OrderBy(qubit => (places[qubit], qubit))];
        for (int place = 0; place < qubits.Length; place++)
            places[qubits[place]] = place;
        (int, int)[] sums = [.. layer.Cast<Gate>().Select(cx => (places[cx.Controls[0].Qubit], places[cx.Targets[0]]))];
        IEnumerable<(int From, int To)>? fewer = Undoing(sums, qubits.Length)?.AsEnumerable().Reverse()
            ?? Undoing([.. Enumerable.Reverse(sums)], qubits.Length);
        return fewer?.Select(Operation (sum) => new Gate([qubits[sum.To]], Matrices.X, [new Control(qubits[sum.From])])).ToList();
    }

    /// <summary>
    /// Sums that undo these, by elimination. Null if they are not few, or if bits must change places: swaps cost nothing as they
    /// are.
    /// </summary>
    private static List<(int From, int To)>? Undoing((int From, int To)[] sums, int bits)
    {
        BitArray[] rows = [.. Enumerable.Range(0, bits).Select(bit => new BitArray(bits) { [bit] = true })];
        foreach ((int from, int to) in sums)
            rows[to].Xor(rows[from]);
        List<(int, int)> undoing = [];
        foreach (int step in (int[])[1, -1])
        {
            for (int pivot = step > 0 ? 0 : bits - 1; (uint)pivot < bits; pivot += step)
            {
                for (int row = pivot + step; (uint)row < bits; row += step)
                {
                    if (!rows[row][pivot])
                        continue;
                    rows[row].Xor(rows[pivot]);
                    undoing.Add((pivot, row));
                }

                if (!rows[pivot][pivot] || Density * undoing.Count > sums.Length)
                    return null;
            }
        }

        return undoing;
    }
}
