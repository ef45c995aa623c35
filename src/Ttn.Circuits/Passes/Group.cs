using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>An operation in the making: a lone block, until a second one joins it and makes it a fan.</summary>
internal sealed class Group(Block first)
{
    private Operation lone = first.Operation;
    private List<FanTarget>? targets;
    private int centre;
    private Pauli axis;

    /// <summary>The wires of the first block.</summary>
    public int[] Wires { get; } = first.Operation.Qubits;

    /// <summary>The one-qubit gates on <see cref="Wires"/> that come before the group and are not part of it.</summary>
    public Complex[][] Before { get; } = first.Before;

    /// <summary>
    /// For each of <see cref="Wires"/>, the group before this one, and which of that group's targets holds the wire.
    /// </summary>
    public (Group? Group, int Target)[] Previous { get; } = new (Group?, int)[first.Before.Length];

    /// <summary>Its place in the order of operations.</summary>
    public int Position { get; set; }

    /// <summary>Whether a later group shares a wire with it.</summary>
    public bool IsFollowed { get; set; }

    public int Size => targets?.Count ?? 1;

    /// <summary>The axis with which a gate could be part of a fan around one of its wires.</summary>
    public static Pauli? AxisOf(Operation operation, int wire) => operation switch
    {
        Gate { Controls: [], Targets: [int a, _] } gate => PauliAxis.Of(wire == a ? gate.Matrix : Reversed(gate.Matrix)),
        Gate { Controls: [var control], Targets.Length: 2 } when control.Qubit == wire => Pauli.Z,
        _ => null,
    };

    /// <summary>The axis that a gate needs on this wire in order to join.</summary>
    public Pauli? AxisAt(int wire) => targets is null ? AxisOf(lone, wire) : wire == centre ? axis : null;

    /// <summary>Adds a block as a target, with the one-qubit gates before its qubits, and returns the target's number.</summary>
    public int Join(Block block, int around, Pauli along)
    {
        if (targets is null)
        {
            (centre, axis) = (around, along);
            targets = [TargetOf(new Block(lone, Before))];
            for (int i = 0; i < Wires.Length; i++)
                Before[i] = Wires[i] == centre ? Before[i] : Identity2;
        }

        targets.Add(TargetOf(block));
        return targets.Count - 1;
    }

    /// <summary>Whether a block on the centre and this target's wire can be multiplied into the target.</summary>
    public bool CanExtend(int target) => targets?[target].Qubits.Length == 1;

    public void Extend(int target, Block block)
    {
        FanTarget earlier = targets![target], later = TargetOf(block);
        targets[target] = new FanTarget(
            earlier.Qubits, Product(later.WhenPlus, earlier.WhenPlus), Product(later.WhenMinus, earlier.WhenMinus));
    }

    /// <summary>Takes in whichever of <see cref="Before"/> it can, and leaves the identity in their place.</summary>
    public void AbsorbBefore()
    {
        if (targets is not null)
        {
            int i = Array.IndexOf(Wires, centre);
            Before[i] = TryAbsorbOnCentre(Before[i]) ? Identity2 : Before[i];
        }
        else if (Wires.Length == 2 && lone is Gate gate)
        {
            lone = gate with { Matrix = Product(gate.Matrix, Pair(Before[0], Before[1])) };
            Array.Fill(Before, Identity2);
        }
    }

    /// <summary>Takes in a one-qubit gate that directly follows it, if it can.</summary>
    /// <param name="wire">One of its wires.</param>
    /// <param name="target">The target on that wire, if it has one.</param>
    /// <param name="matrix">The gate.</param>
    public bool TryAbsorbAfter(int wire, int target, Complex[] matrix)
    {
        Complex[] On(int[] wires) =>
            wires.Length == 1 ? matrix : wires[0] == wire ? Pair(matrix, Identity2) : Pair(Identity2, matrix);

        if (targets is null)
        {
            if (Wires.Length == 2 && lone is Gate gate)
                lone = gate with { Matrix = Product(On(Wires), gate.Matrix) };
            return Wires.Length == 2;
        }

        if (wire == centre)
            return TryAbsorbOnCentre(matrix);
        (int[] own, Complex[] plus, Complex[] minus) = targets[target];
        Complex[] later = On(own);
        targets[target] = new FanTarget(own, Product(later, plus), Product(later, minus));
        return true;
    }

    public Operation ToOperation() => targets is null
        ? lone is Gate gate ? gate with { Matrix = Cleaned(gate.Matrix) } : lone
        : new Fan(centre, axis, [.. targets.Select(b => new FanTarget(b.Qubits, Cleaned(b.WhenPlus), Cleaned(b.WhenMinus)))]);

    /// <summary>A gate on the centre that commutes with the axis is a phase on each branch.</summary>
    private bool TryAbsorbOnCentre(Complex[] matrix)
    {
        if (!PauliAxis.Commutes(matrix, axis))
            return false;
        (Complex[] plus, Complex[] minus) = PauliAxis.Branches(matrix, axis);
        FanTarget target = targets![0];
        targets[0] = new FanTarget(target.Qubits, Scaled(target.WhenPlus, plus[0]), Scaled(target.WhenMinus, minus[0]));
        return true;
    }

    private FanTarget TargetOf(Block block)
    {
        (Gate member, Complex[][] before) = (block.Gate, block.Before);
        if (block.IsPair)
        {
            int other = member.Targets[0] == centre ? 1 : 0;
            (Complex[] plus, Complex[] minus) = PauliAxis.Branches(other == 1 ? member.Matrix : Reversed(member.Matrix), axis);
            return new FanTarget([member.Targets[other]], Product(plus, before[other]), Product(minus, before[other]));
        }

        Complex[] idle = Pair(before[1], before[2]), active = Product(member.Matrix, idle);
        return member.Controls[0].Value ? new FanTarget(member.Targets, idle, active) : new(member.Targets, active, idle);
    }
}
