using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>
/// A gate under controls and powers, which commute with each other. Its parameters are the exponents, outermost first, and then
/// the gate's own; its qubits are the controls, and then the gate's own.
/// </summary>
internal sealed record ModifiedGate(
    string Name, GateDefinition Gate, bool[] Controls, int Powers, ExpansionCost Cost, PhaseOfU PhaseOfU)
    : GateDefinition(Name, Powers + Gate.ParameterCount, Controls.Length + Gate.QubitCount, Cost)
{
    /// <summary>The cost of a power. An exponent that is not known yet is given as 1.</summary>
    public static ExpansionCost Raise(ExpansionCost cost, double exponent, int qubits)
    {
        double entries = Math.Pow(4, Math.Min(qubits, Limit.DenseQubits.Most));
        if (!double.IsInteger(exponent))
            return cost with { Steps = cost.Steps + (cost.Instructions + 20) * entries };
        double count = cost.Instructions * (cost.Instructions > 1 ? Math.Max(1, Math.Abs(exponent)) : 1);
        return cost with { Instructions = count, Steps = cost.Steps + count };
    }

    /// <summary>The product of its exponents, if all are whole numbers.</summary>
    public double? WholePower(ReadOnlySpan<double> angles) =>
        angles[..Powers].ToArray() is var exponents && Array.TrueForAll(exponents, double.IsInteger)
            ? exponents.Aggregate(1.0, (product, exponent) => product * exponent)
            : null;

    public override void Expand(ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, GateSink output)
    {
        int start = output.Made.Count;
        (double disputedBefore, output.DisputedPhase) = (output.DisputedPhase, 0);
        Gate.Expand(angles[Powers..], qubits[Controls.Length..], output);
        output.DisputedPhase = disputedBefore + StillGlobal(output.DisputedPhase, angles[..Powers], output.Origin!.At);
        List<Gate> gates = [.. output.Made.GetRange(start, output.Made.Count - start).Cast<Gate>()];
        output.Made.RemoveRange(start, gates.Count);
        for (int i = Powers - 1; i >= 0 && gates.Count > 0; i--)
            gates = Power(gates, angles[i], start);
        var controls = new Control[Controls.Length];
        for (int i = 0; i < controls.Length; i++)
            controls[i] = new Control(qubits[i], Controls[i]);
        foreach (Gate gate in gates)
            output.Add((controls.Length == 0 ? gate : Controlled(gate, controls)) with { Origin = output.Origin });
    }

    /// <summary>
    /// What these modifiers leave of a global phase. A control makes it relative, and a root may pick another branch.
    /// </summary>
    private double StillGlobal(double phase, ReadOnlySpan<double> exponents, Position at)
    {
        bool shows = Controls.Length > 0;
        for (int i = exponents.Length - 1; i >= 0 && double.IsFinite(phase); i--)
        {
            shows |= !double.IsInteger(exponents[i]);
            phase *= double.IsInteger(exponents[i]) ? exponents[i] : 1;
        }

        if (shows && !PhaseOfU.IsWholeTurns(phase))
            PhaseOfU.ShowsAt(at);
        return shows ? 0 : phase;
    }

    /// <summary>A phase under controls becomes a gate on the last of them.</summary>
    private static Gate Controlled(Gate gate, Control[] controls) => gate.Targets.Length > 0
        ? gate with { Controls = gate.Controls.Length == 0 ? controls : [.. controls, .. gate.Controls] }
        : new([controls[^1].Qubit], controls[^1].Value ? [1, 0, 0, gate.Matrix[0]] : [gate.Matrix[0], 0, 0, 1], controls[..^1]);

    private static List<Gate> Power(List<Gate> gates, double exponent, int before)
    {
        if (double.IsInteger(exponent) && (gates.Count > 1 || Math.Abs(exponent) <= 1))
        {
            if (before + gates.Count * Math.Abs(exponent) > Limit.Gates.Most)
                throw Limit.Gates.Exceeded("this power");
            if (exponent < 0)
                gates = [.. Enumerable.Reverse(gates).Select(gate => gate with { Matrix = Unitaries.Adjoint(gate.Matrix) })];
            return [.. Enumerable.Repeat(gates, (int)Math.Abs(exponent)).SelectMany(turn => turn)];
        }

        if (Math.Abs(exponent) > Limit.Exponent.Most)
            throw Limit.Exponent.Exceeded("this power");
        if (gates is not [var whole])
        {
            int[] qubits = [.. gates.SelectMany(gate => gate.Qubits).Distinct()];
            whole = qubits.Length <= Limit.DenseQubits.Most
                ? new Gate(qubits, Unitaries.Of(gates, qubits))
                : throw Limit.DenseQubits.Exceeded("this fractional power");
        }

        return [whole with { Matrix = Unitaries.Power(whole.Matrix, exponent) }];
    }
}
