using Ttn.Circuits.Model;

namespace Ttn.Circuits.Channels;

/// <summary>A noise pragma of Braket's. All its parameters are from 0 to 1.</summary>
/// <param name="Parameters">How many it takes.</param>
/// <param name="Qubits">How many it acts on.</param>
/// <param name="Make">Gives the channel; null if it does nothing.</param>
internal sealed record BraketChannel(int Parameters, int Qubits, Func<double[], GateError?> Make)
{
    public static readonly IReadOnlyDictionary<string, BraketChannel> ByName = new Dictionary<string, BraketChannel>
    {
        ["bit_flip"] = new(1, 1, p => Mixtures.OfPaulis(("X", p[0]))),
        ["phase_flip"] = new(1, 1, p => Mixtures.OfPaulis(("Z", p[0]))),
        ["pauli_channel"] = new(3, 1, p => Mixtures.OfPaulis(("X", p[0]), ("Y", p[1]), ("Z", p[2]))),
        ["depolarizing"] = new(1, 1, p => Mixtures.Depolarizing(1, p[0])),
        ["two_qubit_depolarizing"] = new(1, 2, p => Mixtures.Depolarizing(2, p[0])),
        ["two_qubit_dephasing"] = new(1, 2, p => Mixtures.OfPaulis(("IZ", p[0] / 3), ("ZI", p[0] / 3), ("ZZ", p[0] / 3))),
        ["amplitude_damping"] = new(1, 1, p => Damping(p[0], 1)),
        ["generalized_amplitude_damping"] = new(2, 1, p => Damping(p[0], p[1])),
        ["phase_damping"] = new(1, 1, p => Mixtures.OfPaulis(("Z", (1 - Math.Sqrt(1 - p[0])) / 2))),
    };

    /// <summary>Towards |0⟩ with the given chance, and else towards |1⟩.</summary>
    private static GateError? Damping(double gamma, double downward)
    {
        (Complex stays, Complex falls) = (Math.Sqrt(1 - gamma), Math.Sqrt(gamma));
        return Mixtures.Of(
        [
            new ChannelCase(downward, [Kraus.Of([0], [[1, 0, 0, stays], [0, falls, 0, 0]])]),
            new ChannelCase(1 - downward, [Kraus.Of([0], [[stays, 0, 0, 1], [0, 0, falls, 0]])]),
        ]);
    }
}
