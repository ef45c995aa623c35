using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>A part of a gate, as the frame takes it. Its qubits are places among the gate's.</summary>
internal abstract record Move
{
    /// <summary>The same move of a gate that stands on these places of a wider one.</summary>
    public Move On(int[] places) => this switch
    {
        Conjugate own => own with { Places = Array.ConvertAll(own.Places, place => places[place]) },
        Rotate own => own with { Factors = Placed(own.Factors, places) },
        _ => new Flip(Placed(((Flip)this).Factors, places)),
    };

    public static (int Qubit, Pauli Pauli)[] Placed((int Qubit, Pauli Pauli)[] factors, int[] qubits) =>
        Array.ConvertAll(factors, factor => (qubits[factor.Qubit], factor.Pauli));
}

/// <summary>A Clifford gate, which changes only the tableau.</summary>
internal sealed record Conjugate(CliffordGate Gate, int[] Places) : Move;

/// <summary>exp(−i · angle · P / 2).</summary>
internal sealed record Rotate((int Qubit, Pauli Pauli)[] Factors, double Angle) : Move
{
    public PauliRotation AsOperation() =>
        new(Factors, Complex.FromPolarCoordinates(1, -Angle / 2), Complex.FromPolarCoordinates(1, Angle / 2));
}

/// <summary>A Pauli string, in the shots that meet a condition.</summary>
internal sealed record Flip((int Qubit, Pauli Pauli)[] Factors) : Move;

/// <summary>
/// A mixture of Pauli strings. One of them acts with the sum of the chances, and flips the signs of some rows, which are numbered
/// as in <see cref="CliffordGate"/>.
/// </summary>
internal sealed record PauliErrors(double[] Chances, int[][] Rows) : Move
{
    public double Chance { get; } = Math.Min(1, Chances.Sum());
}
