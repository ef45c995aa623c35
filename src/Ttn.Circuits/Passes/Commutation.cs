using Ttn.Circuits.Channels;
using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Passes;

/// <summary>The Pauli axes with which something commutes on one qubit, as a bit for each.</summary>
internal static class Commutation
{
    private const int None = 0, All = 7;

    /// <summary>On each of its qubits.</summary>
    public static int[] Of(Operation operation) => operation is PauliRotation rotation
        ? Array.ConvertAll(rotation.Factors, factor => 1 << (int)factor.Pauli)
        : [.. Enumerable.Range(0, operation.Qubits.Length).Select(pin => Of((Gate)operation, pin))];

    /// <summary>On each of its qubits, for all its Kraus operators.</summary>
    public static int[] Of(QuantumChannel channel) => OverEffects(channel, (effect, pin) =>
        effect.Operators.Aggregate(All, (axes, kraus) => axes & Of(new Gate(effect.Places, kraus), pin)));

    /// <summary>
    /// An observable that commutes with such an axis after the channel did so before. Null unless it acts qubit by qubit.
    /// </summary>
    public static int[]? KeptBy(QuantumChannel channel) => channel.Effects.Any(effect => effect.Places.Length > 1)
        ? null
        : OverEffects(channel, (effect, _) =>
            Enum.GetValues<Pauli>().Sum(axis => Of(Kraus.Before(effect, PauliAxis.Matrix(axis))) & 1 << (int)axis));

    /// <summary>What an axis is before a one-qubit gate: another axis if U† P U is one, as for a Hadamard gate.</summary>
    public static int Before(Complex[] u, int axes) => axes is 1 or 2 or 4
        ? Of(Product(Unitaries.Adjoint(u), Product(PauliAxis.Projector((Pauli)(axes / 2), plus: true), u)))
        : None;

    /// <summary>On its first qubit.</summary>
    private static int Of(Complex[] matrix) =>
        (PauliAxis.Commutes(matrix, Pauli.X) ? 1 : 0) | (PauliAxis.Commutes(matrix, Pauli.Y) ? 2 : 0)
        | (PauliAxis.Commutes(matrix, Pauli.Z) ? 4 : 0);

    private static int Of(Gate gate, int pin) => (pin - gate.Controls.Length, gate.Targets.Length) switch
    {
        ( < 0, _) => 1 << (int)Pauli.Z,
        (0, _) => Of(gate.Matrix),
        (1, 2) => Of(Reversed(gate.Matrix)),
        _ => None,
    };

    private static int[] OverEffects(QuantumChannel channel, Func<Effect, int, int> axesOf)
    {
        int[] axes = [.. Enumerable.Repeat(All, channel.Width)];
        foreach (Effect effect in channel.Effects)
        {
            for (int pin = 0; pin < effect.Places.Length; pin++)
                axes[effect.Places[pin]] &= axesOf(effect, pin);
        }

        return axes;
    }
}
