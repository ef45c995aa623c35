using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Numerics.Kernels;
using Ttn.Planning.Trees;

namespace Ttn.Planning.Steps;

/// <summary>Turns operations into the steps that the nodes of a tree carry out.</summary>
internal static class Scheduler
{
    /// <summary>Each child that a rotation touches doubles a node's tensor on the way. With more, a ladder is cheaper.</summary>
    private const int MostChildrenOfRotation = 3;

    /// <summary>The steps, each of them unitary, whose product is the operation. A gate is always one step.</summary>
    public static IEnumerable<Step> Steps(Tree tree, Operation operation) => operation switch
    {
        Fan fan => StepsOf(tree, fan),
        PauliRotation rotation => StepsOf(tree, rotation),
        _ => [StepOf(tree, (Gate)operation)],
    };

    /// <summary>Carries the identity, which restores the canonical form, through connected nodes given in preorder.</summary>
    public static Step Identity(Tree tree, int[] span) => new StepBuilder(tree, span, 1).Build();

    private static Step StepOf(Tree tree, Gate gate)
    {
        int[] qubits = gate.Qubits;
        if (LocalOperators.NodeHolding(tree, qubits) is int node)
            return Local(node, [LocalOperators.Of(tree, gate)]);
        if (qubits is [int a, int b] && ChainChildOf(tree, a, b) is int child)
            return WithChild(tree, child, qubits, SmallMatrix.Dense(gate));
        var builder = new StepBuilder(tree, tree.Span(qubits), gate.Controls.Length == 0 ? 1 : 2);
        if (gate.Controls.Length == 0)
            builder.Add(0, gate.Targets, gate.Matrix);
        else
            AddControlled(builder, tree, gate.Targets.Length == 0 ? WithTarget(gate) : gate);
        return builder.Build();
    }

    /// <summary>
    /// The node of one of two qubits, if it is the first child of the other's node, and has only that qubit and at most one
    /// child. Its tensor is then at most four times as tall as it is wide, so a QR would save little.
    /// </summary>
    private static int? ChainChildOf(Tree tree, int a, int b)
    {
        int parent = Math.Min(tree.NodeOf(a), tree.NodeOf(b)), child = Math.Max(tree.NodeOf(a), tree.NodeOf(b));
        return tree.Parent(child) == parent && tree.Slot(child) == 0 && tree.Qubits(child).Count == 1
            && tree.Children(child).Count <= 1 ? child : null;
    }

    private static Step WithChild(Tree tree, int child, int[] qubits, Complex[] matrix)
    {
        int[] bits = Array.ConvertAll(qubits, qubit => tree.NodeOf(qubit) == child ? 0 : tree.BitOf(qubit) + 1);
        return new Step([(tree.Parent(child), new GateWithChild(new BitOperator(bits, matrix))), (child, new SendTensor())]);
    }

    /// <summary>A controlled phase as a diagonal gate on its last control.</summary>
    private static Gate WithTarget(Gate phase) =>
        new([phase.Controls[^1].Qubit], SmallMatrix.Dense(phase with { Controls = [phase.Controls[^1]] }), phase.Controls[..^1]);

    /// <summary>P₀ ⊗ 1 + P₁ ⊗ U if only one control is away from the targets' node, else 1 + P ⊗ … ⊗ P ⊗ (U − 1).</summary>
    private static void AddControlled(StepBuilder builder, Tree tree, Gate gate)
    {
        void Project(int branch, int qubit, bool value) => builder.Add(branch, [qubit], PauliAxis.Projector(Pauli.Z, !value));

        int? home = LocalOperators.NodeHolding(tree, gate.Targets);
        if (Array.FindAll(gate.Controls, control => tree.NodeOf(control.Qubit) != home) is [Control away])
        {
            Project(0, away.Qubit, !away.Value);
            Project(1, away.Qubit, away.Value);
            Control[] near = Array.FindAll(gate.Controls, control => control != away);
            if (home is int node && near.Length > 0)
                builder.Add(1, node, LocalOperators.Of(tree, gate with { Controls = near }));
            else
                builder.Add(1, gate.Targets, gate.Matrix);
            return;
        }

        foreach (Control control in gate.Controls)
            Project(1, control.Qubit, control.Value);
        Complex[] change = [.. gate.Matrix];
        for (int i = 0; i < change.Length; i += SmallMatrix.Side(change) + 1)
            change[i] -= 1;
        builder.Add(1, gate.Targets, change);
    }

    private static IEnumerable<Step> StepsOf(Tree tree, Fan fan)
    {
        int home = tree.NodeOf(fan.Centre);
        ILookup<bool, FanTarget> atHome = fan.Targets.ToLookup(target => LocalOperators.NodeHolding(tree, target.Qubits) == home);
        BitOperator[] local = [.. atHome[true].SelectMany(target => LocalOperators.Of(tree, fan, target))];
        if (local.Length > 0)
            yield return Local(home, local);
        foreach (FanSection section in FanSection.Split(tree, home, atHome[false]))
        {
            if (section.Targets is [{ Qubits: [int only] } lone] && ChainChildOf(tree, fan.Centre, only) is int child)
            {
                yield return WithChild(tree, child, [fan.Centre, only], PauliAxis.Joined(fan.Axis, lone));
                continue;
            }

            var builder = new StepBuilder(tree, section.Span(), 2);
            builder.Add(0, [fan.Centre], PauliAxis.Projector(fan.Axis, true));
            builder.Add(1, [fan.Centre], PauliAxis.Projector(fan.Axis, false));
            foreach (FanTarget target in section.Targets)
            {
                builder.Add(0, target.Qubits, target.WhenPlus);
                builder.Add(1, target.Qubits, target.WhenMinus);
            }

            yield return builder.Build();
        }
    }

    private static IEnumerable<Step> StepsOf(Tree tree, PauliRotation rotation)
    {
        int[] span = tree.Span(rotation.Qubits);
        if (span is [int node])
            return [Step.At(node, LocalOperators.Of(tree, rotation))];
        if (Array.Exists(StepBuilder.ChildrenWithin(tree, span), children => children.Length > MostChildrenOfRotation))
        {
            rotation = rotation with { Factors = [.. rotation.Factors.OrderBy(factor => tree.NodeOf(factor.Qubit))] };
            return PauliAxis.AsLadder(rotation).Select(gate => StepOf(tree, gate));
        }
        var builder = new StepBuilder(tree, span, 2);
        builder.Add(0, span[0], new BitOperator([], [rotation.Still]));
        builder.Add(1, span[0], new BitOperator([], [rotation.Turned]));
        foreach ((int qubit, Pauli pauli) in rotation.Factors)
            builder.Add(1, [qubit], PauliAxis.Matrix(pauli));
        return [builder.Build()];
    }

    private static Step Local(int node, BitOperator[] operators) => new([(node, new LocalGates(operators))]);
}
