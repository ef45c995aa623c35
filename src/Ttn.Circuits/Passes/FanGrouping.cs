using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Gathers gates that commute with one axis of a shared wire into fans of at least two targets, and absorbs the one-qubit gates
/// left over.
/// </summary>
internal sealed class FanGrouping(int wireCount)
{
    /// <summary>The groups in order, with a gap wherever one has moved later.</summary>
    private readonly List<Group?> order = [];

    /// <summary>For each wire, the last group on it, and which of that group's targets holds it.</summary>
    private readonly (Group? Group, int Target)[] last = new (Group?, int)[wireCount];

    /// <summary>For each wire, the one-qubit gates that have commuted through the fan around it.</summary>
    private readonly Complex[][] carried = [.. Enumerable.Repeat(Identity2, wireCount)];

    public static Circuit Gather(Circuit circuit)
    {
        var grouping = new FanGrouping(circuit.QubitCount);
        Complex[][] singles = [.. Enumerable.Repeat(Identity2, circuit.QubitCount)];
        Complex phase = 1;
        foreach (Operation operation in circuit.Opening)
        {
            (int[] wires, var gate) = (operation.Qubits, operation as Gate);
            if (wires.Length == 0)
            {
                phase *= gate!.Matrix[0];
            }
            else if (wires is [int wire])
            {
                singles[wire] = Product(Dense(gate!), singles[wire]);
            }
            else
            {
                var before = new Complex[wires.Length][];
                for (int i = 0; i < wires.Length; i++)
                    (before[i], singles[wires[i]]) = (singles[wires[i]], Identity2);
                grouping.Add(new Block(wires.Length == 2 ? new Gate(wires, Dense(gate!)) : operation, before));
            }
        }

        return circuit with { Opening = grouping.Finish(singles, phase) };
    }

    /// <summary>Adds the next block, whose <see cref="Block.Before"/> it takes over.</summary>
    private void Add(Block block)
    {
        int[] wires = block.Operation.Qubits;
        for (int i = 0; i < wires.Length; i++)
            (block.Before[i], carried[wires[i]]) = (Product(block.Before[i], carried[wires[i]]), Identity2);

        // Either end of a pair can be the centre: the larger fan is asked first.
        int preferred = block.IsPair && last[wires[1]].Group?.Size > last[wires[0]].Group?.Size ? 1 : 0;
        if (!TryJoin(block, wires, preferred) && !(block.IsPair && TryJoin(block, wires, 1 - preferred)))
            Open(block);
    }

    /// <summary>The operations, ending with these one-qubit gates on each wire and this global phase.</summary>
    private List<Operation> Finish(Complex[][] trailing, Complex phase)
    {
        var operations = new List<Operation>(order.Count);
        void Emit(int wire, Complex[] matrix)
        {
            if (IsScalar(matrix, matrix[0]))
                phase *= matrix[0];
            else
                operations.Add(new Gate([wire], Cleaned(matrix)));
        }

        for (int wire = 0; wire < wireCount; wire++)
            carried[wire] = HandBack(last[wire], wire, Product(trailing[wire], carried[wire]));
        foreach (Group group in order.OfType<Group>())
        {
            group.AbsorbBefore();
            for (int i = 0; i < group.Wires.Length; i++)
                group.Before[i] = HandBack(group.Previous[i], group.Wires[i], group.Before[i]);
        }

        foreach (Group group in order.OfType<Group>())
        {
            for (int i = 0; i < group.Wires.Length; i++)
                Emit(group.Wires[i], group.Before[i]);
            operations.Add(group.ToOperation());
        }

        for (int wire = 0; wire < wireCount; wire++)
            Emit(wire, carried[wire]);
        return WithPhase(operations, phase);
    }

    /// <summary>Offers a one-qubit gate to the group before it, and returns what is left of it.</summary>
    private static Complex[] HandBack((Group? Group, int Target) previous, int wire, Complex[] matrix) =>
        matrix != Identity2 && previous.Group?.TryAbsorbAfter(wire, previous.Target, matrix) == true ? Identity2 : matrix;

    private static List<Operation> WithPhase(List<Operation> operations, Complex phase)
    {
        if (IsNegligible(phase - 1))
            return operations;
        int at = operations.FindIndex(operation => operation is Gate { Controls: [] });
        if (at >= 0 && operations[at] is Gate gate)
            operations[at] = gate with { Matrix = Scaled(gate.Matrix, phase) };
        else
            operations.Add(new Gate([], [phase]));
        return operations;
    }

    private bool TryJoin(Block block, int[] wires, int end)
    {
        int centre = wires[end];
        if (last[centre].Group is not { } fan || fan.AxisAt(centre) is not { } axis
            || Group.AxisOf(block.Operation, centre) != axis || !PauliAxis.Commutes(block.Before[end], axis))
        {
            return false;
        }

        bool overlaps = false, mustMove = false;
        foreach (int wire in wires)
        {
            overlaps |= wire != centre && last[wire].Group == fan;
            mustMove |= last[wire].Group?.Position > fan.Position;
        }

        if (overlaps)
        {
            if (!block.IsPair || !fan.CanExtend(last[wires[1 - end]].Target))
                return false;
            fan.Extend(last[wires[1 - end]].Target, block);
        }
        else
        {
            if (mustMove && fan.IsFollowed)
                return false;
            if (mustMove)
            {
                order[fan.Position] = null;
                Append(fan);
            }

            int target = fan.Join(block, centre, axis);
            foreach (int wire in wires)
                Occupy(wire, fan, target);
        }

        carried[centre] = block.Before[end];
        return true;
    }

    private void Open(Block block)
    {
        var group = new Group(block);
        Append(group);
        for (int i = 0; i < group.Wires.Length; i++)
        {
            group.Previous[i] = last[group.Wires[i]];
            Occupy(group.Wires[i], group, 0);
        }
    }

    private void Append(Group group)
    {
        group.Position = order.Count;
        order.Add(group);
    }

    private void Occupy(int wire, Group group, int target)
    {
        if (last[wire].Group is { } earlier && earlier != group)
            earlier.IsFollowed = true;
        last[wire] = (group, target);
    }
}
