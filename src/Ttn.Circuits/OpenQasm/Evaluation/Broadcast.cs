using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// A gate call with everything looked up. It applies the gate once for each element of the registers among its
/// operands.
/// </summary>
internal readonly record struct Broadcast(Position At, GateDefinition Gate, double[] Angles, Operand[] Operands, int Turns)
{
    public static Broadcast Of(GateCall call, GateDefinition gate, GlobalScope scope)
    {
        if (gate.Opaque is { } opaque)
            throw call.At.Error($"the gate {PastedText.Quote(opaque)} is opaque", "to simulate it, define it with 'gate'");
        double[] angles = scope.Angles(call.Arguments);
        var operands = new Operand[call.Operands.Length];
        int? turns = null;
        for (int i = 0; i < operands.Length; i++)
        {
            Operand operand = operands[i] = scope.Qubits(call.Operands[i]);
            if (operand.Whole && (turns ??= operand.Size) != operand.Size)
                throw call.Operands[i].At.Error($"registers in one gate must have the same size, not {turns} and {operand.Size}");
        }

        if (FindRepeat(operands) is >= 0 and int repeat)
            throw GateLibrary.RepeatedQubit(call, repeat);
        return new Broadcast(call.At, gate, angles, operands, turns ?? 1);
    }

    public void Expand(List<Instruction> output)
    {
        Span<int> qubits = Operands.Length <= 8 ? stackalloc int[Operands.Length] : new int[Operands.Length];
        try
        {
            for (int turn = 0; turn < Turns; turn++)
            {
                for (int i = 0; i < qubits.Length; i++)
                    qubits[i] = Operands[i][turn];
                Gate.Expand(Angles, qubits, output);
            }
        }
        catch (InputException e) when (e.Place is { } inner)
        {
            throw At.Error($"{e.Problem}, in the definition at {inner.File}:{inner.Line}:{inner.Column}", e.Hint);
        }
    }

    /// <summary>An operand that shares a qubit with another, or -1. Operands that overlap always meet in some turn.</summary>
    private static int FindRepeat(Operand[] operands)
    {
        if (operands.Length < 2)
            return -1;
        Span<long> order = operands.Length <= 8 ? stackalloc long[operands.Length] : new long[operands.Length];
        for (int i = 0; i < order.Length; i++)
            order[i] = (long)operands[i].Start << 32 | (uint)i;
        order.Sort();
        for (int i = 1; i < order.Length; i++)
        {
            int before = (int)order[i - 1], after = (int)order[i];
            if (operands[before].Start + operands[before].Size > operands[after].Start)
                return Math.Max(before, after);
        }

        return -1;
    }
}
