using Ttn.Circuits.Model;
using Ttn.Circuits.Passes;

namespace Ttn.Planning.Costs;

/// <summary>Counted seconds of the two ways through a noisy circuit.</summary>
internal static class NoiseCosts
{
    /// <summary>A density matrix of this many takes 256 MB.</summary>
    public const int MostDensityQubits = 12;

    /// <summary>Handing a gate to a node, and the round trips at the end of a branch.</summary>
    private const double Gate = 1e-6, BranchEnd = 1e-4;

    /// <summary>Infinite if the circuit cannot be run that way.</summary>
    public static double OfDensityMatrix(Circuit circuit) => circuit.QubitCount > MostDensityQubits || !Doubling.Suits(circuit)
        ? double.PositiveInfinity
        : Rates.Size(2 * circuit.QubitCount) * (Rates.StoredEntry + Rates.GateEntry
            * (2 * circuit.Opening.Count + circuit.Instructions.Sum(one => one is Noise noise ? 2 << noise.Qubits.Length : 2)));

    /// <summary>If the arithmetic of one shot takes so long.</summary>
    public static double OfShots(Circuit circuit, long shots, double each) =>
        Branches(circuit, shots) * (each + BranchEnd + Gate * circuit.Instructions.Count);

    /// <summary>About how many branches the noise makes: one for the shots without an error, and one for each other.</summary>
    public static double Branches(Circuit circuit, long shots) => Math.Min(shots, 1 + shots * circuit.Instructions.OfType<Noise>()
        .Sum(noise => noise.Channel.Unusual + noise.Channel.Cases[0].Effects.Sum(effect => effect.MostUnusual)));

    /// <summary>The arithmetic of a circuit on a state vector.</summary>
    public static double OfStateVector(int qubits, int gates) =>
        Rates.Size(qubits) * (Rates.StoredEntry + Rates.GateEntry * gates / 2);
}
