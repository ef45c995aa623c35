using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>
/// Collects instructions. Gates share their lists of qubits and recent matrices, since a long circuit's reading time goes into
/// keeping small objects alive.
/// </summary>
internal sealed class GateSink(int expected, NoiseSites? noise = null)
{
    private readonly Dictionary<int, int[]> singles = [];
    private readonly Dictionary<long, int[]> pairs = [];
    private readonly Dictionary<int, Control[]> controls = [];
    private readonly Recent[] recent = new Recent[Math.Clamp(expected, 1, 1021)];

    private bool isWithinGate;

    public List<Instruction> Made { get; } = new(expected);

    /// <summary>The call that is being expanded.</summary>
    public GateOrigin? Origin { get; set; }

    /// <summary>The global phase by which the two readings of U differ, over the gates so far.</summary>
    public double DisputedPhase { get; set; }

    /// <summary>Whether a body is being undone, call by call from its end, so that each still has its errors.</summary>
    public bool IsInverting { get; private set; }

    /// <summary>Expands a call. If it is one gate to the noise model, its errors follow it, and its parts have none.</summary>
    public void Call(GateDefinition gate, ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits)
    {
        if (noise is null || isWithinGate || gate is NoiseGate || IsOpen(gate))
            gate.Expand(angles, qubits, this);
        else if (gate is ModifiedGate { Controls: [] } raised && IsOpen(raised.Gate) && raised.WholePower(angles) is { } power)
            Repeat(raised.Gate, power, angles[raised.Powers..], qubits);
        else
            CallAsOne(gate, angles, qubits, noise);
    }

    public void Add(Instruction instruction) =>
        Made.Add(Made.Count < Limit.Gates.Most ? instruction : throw Limit.Gates.Exceeded("the circuit"));

    public void Add(StandardGate gate, ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits) =>
        Add(new Gate(Targets(qubits[gate.Controls..]), Matrix(gate, angles), Controls(qubits[..gate.Controls]), Origin));

    private bool IsOpen(GateDefinition gate) =>
        gate is DefinedGate && !noise!.IsOneGate(gate.Name, gate.ParameterCount, gate.QubitCount);

    private void Repeat(GateDefinition gate, double power, ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits)
    {
        IsInverting ^= power < 0;
        for (int turn = 0, start = Made.Count; turn < Math.Abs(power) && (turn == 0 || Made.Count > start); turn++)
            gate.Expand(angles, qubits, this);
        IsInverting ^= power < 0;
    }

    private void CallAsOne(GateDefinition gate, ReadOnlySpan<double> angles, ReadOnlySpan<int> qubits, NoiseSites sites)
    {
        (bool inverts, int start) = (IsInverting, Made.Count);
        (isWithinGate, IsInverting) = (true, false);
        gate.Expand(angles, qubits, this);
        (isWithinGate, IsInverting) = (false, inverts);
        for (int at = start; inverts && at < Made.Count; at++)
            Made[at] = (Gate)Made[at] with { Matrix = Unitaries.Adjoint(((Gate)Made[at]).Matrix) };
        if (inverts)
            Made.Reverse(start, Made.Count - start);
        if (gate.Name == "gphase" || qubits.IsEmpty)
            return;
        foreach (Noise error in sites.After(inverts ? $"inv @ {gate.Name}" : gate.Name, gate.ParameterCount, qubits.ToArray()))
            Add(error);
    }

    private int[] Targets(ReadOnlySpan<int> qubits) => qubits switch
    {
        [int only] => CollectionsMarshal.GetValueRefOrAddDefault(singles, only, out _) ??= [only],
        [int a, int b] =>
            CollectionsMarshal.GetValueRefOrAddDefault(pairs, (long)a * (Limit.Qubits.Most + 3) + b, out _) ??= [a, b],
        _ => qubits.ToArray(),
    };

    private Control[] Controls(ReadOnlySpan<int> qubits) => qubits switch
    {
        [] => [],
        [int only] => CollectionsMarshal.GetValueRefOrAddDefault(controls, only, out _) ??= [new Control(only)],
        _ => Array.ConvertAll(qubits.ToArray(), qubit => new Control(qubit)),
    };

    private Complex[] Matrix(StandardGate gate, ReadOnlySpan<double> angles)
    {
        if (angles.IsEmpty)
            return gate.Matrix([]);
        int hash = RuntimeHelpers.GetHashCode(gate);
        foreach (double angle in angles)
            hash = hash * 31 + angle.GetHashCode();
        ref Recent slot = ref recent[(uint)hash % (uint)recent.Length];
        if (!ReferenceEquals(slot.Gate, gate) || !angles.SequenceEqual(slot.Angles))
        {
            double[] copy = slot.Angles?.Length == angles.Length ? slot.Angles : new double[angles.Length];
            angles.CopyTo(copy);
            slot = new Recent(gate, copy, gate.Matrix(copy));
        }

        return slot.Matrix;
    }

    private readonly record struct Recent(StandardGate? Gate, double[]? Angles, Complex[] Matrix);
}
