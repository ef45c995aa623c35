using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// What one application of a gate takes. Counts are doubles, because doubling definitions overflow any integer.
/// </summary>
/// <param name="Instructions">How many it expands to.</param>
/// <param name="Steps">Calls, operands and operators on the way: they may be many even if no instruction results.</param>
/// <param name="Depth">The levels of definitions below it.</param>
internal readonly record struct ExpansionCost(double Instructions, double Steps, int Depth);

/// <summary>What a gate's name stands for.</summary>
internal abstract record GateDefinition(int ParameterCount, int QubitCount, ExpansionCost Cost)
{
    /// <summary>The first opaque gate that applying this one would reach.</summary>
    public string? Opaque { get; init; }

    public abstract void Expand(double[] angles, ReadOnlySpan<int> qubits, List<Instruction> output);
}

internal sealed record BuiltInGate(StandardGate Gate) : GateDefinition(Gate.Parameters, Gate.Qubits, new ExpansionCost(1, 1, 0))
{
    public override void Expand(double[] angles, ReadOnlySpan<int> qubits, List<Instruction> output) =>
        output.Add(Gate.On(qubits, angles));
}

/// <summary>A call in a gate's body; <paramref name="Qubits"/> are positions among the qubits of that gate.</summary>
internal sealed record InnerCall(GateDefinition Gate, Expression[] Arguments, int[] Qubits);

internal sealed record DefinedGate(Dictionary<string, int> Parameters, int QubitCount, InnerCall[] Body, ExpansionCost Cost)
    : GateDefinition(Parameters.Count, QubitCount, Cost)
{
    public override void Expand(double[] angles, ReadOnlySpan<int> qubits, List<Instruction> output)
    {
        var scope = new GateScope(Parameters, angles);
        Span<int> inner = QubitCount <= 8 ? stackalloc int[8] : new int[QubitCount];
        foreach (InnerCall call in Body)
        {
            for (int i = 0; i < call.Qubits.Length; i++)
                inner[i] = qubits[call.Qubits[i]];
            call.Gate.Expand(scope.Angles(call.Arguments), inner[..call.Qubits.Length], output);
        }
    }
}
