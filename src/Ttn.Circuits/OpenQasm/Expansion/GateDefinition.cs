using Ttn.Circuits.Channels;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>
/// What one application of a gate takes. Counts are doubles, because doubling definitions overflow any integer.
/// </summary>
/// <param name="Instructions">How many it expands to; a power whose exponent is not known yet counts once.</param>
/// <param name="Steps">Calls, operands and operators on the way: they may be many even if no instruction results.</param>
/// <param name="Depth">The levels of definitions below it.</param>
internal readonly record struct ExpansionCost(double Instructions, double Steps, int Depth);

/// <summary>An expression in a gate's body, as a function of the gate's parameters.</summary>
internal delegate Value Formula(ReadOnlySpan<double> parameters);

/// <summary>What a gate's name stands for.</summary>
internal abstract record GateDefinition(string Name, int ParameterCount, int QubitCount, ExpansionCost Cost)
{
    /// <summary>The first opaque gate that applying this one would reach.</summary>
    public string? Opaque { get; init; }

    /// <summary>Whether it resets a qubit, and so is no unitary.</summary>
    public bool Resets { get; init; }

    public abstract void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output);

    /// <summary>Expands a call at the top level, where any fault inside is reported.</summary>
    public void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output, Position at)
    {
        output.Origin = new GateOrigin(Name, at);
        try
        {
            output.Call(this, angles, qubits);
        }
        catch (InputException e)
        {
            string where = e.Place is { } inner ? $", in the definition at {inner.File}:{inner.Line}:{inner.Column}" : "";
            throw at.Error(e.Problem + where, e.Hint);
        }
    }
}

internal sealed record BuiltInGate(StandardGate Gate)
    : GateDefinition(Gate.Name, Gate.Parameters, Gate.Qubits, new ExpansionCost(1, 1, 0))
{
    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output) =>
        output.Add(Gate, angles, qubits[..Gate.Qubits]);
}

/// <summary>OpenQASM 3's U.</summary>
internal sealed record UGate(PhaseOfU Phase) : GateDefinition("U", 3, 1, new ExpansionCost(1, 1, 0))
{
    private static readonly StandardGate Plain = StandardGate.ByName["U"];

    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output)
    {
        output.DisputedPhase += angles[0] / 2;
        output.Add(Phase.IsThere ? Version3Gates.PhasedU : Plain, angles, qubits);
    }
}

/// <summary>A reset in a gate's body, as Qiskit writes for initialize.</summary>
internal sealed record ResetGate() : GateDefinition("reset", 0, 1, new ExpansionCost(1, 1, 0))
{
    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output) =>
        output.Add(new Reset(qubits[0], output.Origin!.At.Place));
}

/// <summary>A channel that the program itself applies; null if it does nothing.</summary>
internal sealed record NoiseGate(string Name, int QubitCount, GateError? Error)
    : GateDefinition(Name, 0, QubitCount, new ExpansionCost(1, 1, 0))
{
    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output)
    {
        if (Error is not null)
            output.Add(Error.On(qubits));
    }
}

/// <summary>A call in a gate's body; <paramref name="Qubits"/> are positions among the qubits of that gate.</summary>
internal sealed record InnerCall(GateDefinition Gate, (Formula Value, Position At)[] Arguments, int[] Qubits);

internal sealed record DefinedGate(string Name, int ParameterCount, int QubitCount, InnerCall[] Body, ExpansionCost Cost)
    : GateDefinition(Name, ParameterCount, QubitCount, Cost)
{
    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output)
    {
        Span<int> inner = QubitCount <= 8 ? stackalloc int[8] : new int[QubitCount];
        Span<double> few = stackalloc double[4];
        foreach (InnerCall call in output.IsInverting ? [.. Enumerable.Reverse(Body)] : Body)
        {
            for (int i = 0; i < call.Qubits.Length; i++)
                inner[i] = qubits[call.Qubits[i]];
            Span<double> values =
                call.Arguments.Length <= few.Length ? few[..call.Arguments.Length] : new double[call.Arguments.Length];
            for (int i = 0; i < values.Length; i++)
                values[i] = Arithmetic.Angle(call.Arguments[i].Value(angles), call.Arguments[i].At);
            output.Call(call.Gate, values, inner[..call.Qubits.Length]);
        }
    }
}
