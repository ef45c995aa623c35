using Ttn.Circuits.Model;
using Ttn.Planning.Costs;
using Ttn.Reference;

namespace Ttn.Planning.Tests.Costs;

/// <summary>Circuits whose best trees are known.</summary>
internal static class Layouts
{
    private static readonly Complex[] Generic = RandomGates.Unitary(new Random(1), 4);

    public static Gate Pair(int first, int second) => new([first, second], Generic);

    public static IEnumerable<Gate> Brickwork(int qubits, int depth, int start = 0) =>
        from layer in Enumerable.Range(0, depth)
        from qubit in Enumerable.Range(0, qubits - 1)
        where qubit % 2 == layer % 2
        select Pair(start + qubit, start + qubit + 1);

    /// <summary>The new number of each qubit.</summary>
    public static int[] Shuffle(int qubits, int seed)
    {
        int[] labels = [.. Enumerable.Range(0, qubits)];
        new Random(seed).Shuffle(labels);
        return labels;
    }

    public static IEnumerable<Gate> Renumbered(this IEnumerable<Gate> gates, int[] labels) => gates.Select(gate => new Gate(
        [.. gate.Targets.Select(qubit => labels[qubit])],
        gate.Matrix,
        [.. gate.Controls.Select(control => control with { Qubit = labels[control.Qubit] })]));

    /// <summary>A model of the gates just as they are, without simplification.</summary>
    public static CostModel Model(int qubits, IEnumerable<Operation> operations, int? cap = null, long shots = 0) =>
        new(Circuit.Of(qubits, operations), cap, shots);
}
