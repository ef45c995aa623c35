using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Passes;

/// <summary>
/// Turns a circuit that is one channel into gates on its density matrix, as a state of twice the qubits. Qubit q is that qubit of
/// the row, and qubit n + q that of the column. The gates of a channel are not unitary, so no other pass may follow.
/// </summary>
internal static class Doubling
{
    public static bool Suits(Circuit circuit) => circuit.IsOneChannel && !circuit.StartsAnywhere
        && circuit.Instructions.OfType<Noise>().All(noise => noise.Qubits.Length <= Superoperators.MostQubits);

    public static Circuit Apply(Circuit lowered)
    {
        Circuit fused = GateRuns.Rewrite(Compiler.Fuse(lowered), Compiler.Fuse);
        int qubits = fused.QubitCount;
        IEnumerable<Operation> gates = fused.Opening.Concat(fused.Instructions).SelectMany(one => OnBoth(one, qubits));
        return Circuit.Of(2 * qubits, gates) with { Initial = fused.Initial is { } ones ? [.. ones, .. ones] : null };
    }

    /// <summary>U ρ U† is U on the row and its complex conjugate on the column.</summary>
    public static Operation[] OnBoth(Instruction instruction, int qubits) => instruction switch
    {
        Gate gate => [gate, gate.On(qubit => qubits + qubit) with { Matrix = Superoperators.Conjugate(gate.Matrix) }],
        PauliRotation rotation => [rotation, Conjugate(rotation).On(qubit => qubits + qubit)],
        Reset reset => OnBoth(new Noise(Mixtures.Reset, [reset.Qubit]), qubits),
        Noise(var channel, var own) =>
            [new Gate([.. own, .. own.Select(qubit => qubits + qubit)], Superoperators.Of(channel))],
        _ => throw new ArgumentException("This is no channel.", nameof(instruction)),
    };

    private static PauliRotation Conjugate(PauliRotation rotation)
    {
        rotation = rotation with { Plus = Complex.Conjugate(rotation.Plus), Minus = Complex.Conjugate(rotation.Minus) };
        return rotation.Factors.Count(factor => factor.Pauli == Pauli.Y) % 2 == 0 ? rotation : rotation.Negated();
    }
}
