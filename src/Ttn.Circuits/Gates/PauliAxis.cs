using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Gates;

/// <summary>Gates of the form P₊ ⊗ plus + P₋ ⊗ minus, where P± = (1 ± axis) / 2 on the first qubit.</summary>
internal static class PauliAxis
{
    private static readonly Complex HalfI = new(0, 0.5);

    private static readonly Complex[][] Projectors =
    [
        [0.5, 0.5, 0.5, 0.5], [0.5, -0.5, -0.5, 0.5],
        [0.5, -HalfI, HalfI, 0.5], [0.5, HalfI, -HalfI, 0.5],
        [1, 0, 0, 0], [0, 0, 0, 1],
    ];

    public static Complex[] Projector(Pauli axis, bool plus) => Projectors[2 * (int)axis + (plus ? 0 : 1)];

    /// <summary>The axis on its first qubit with which a gate commutes, if any.</summary>
    public static Pauli? Of(Complex[] matrix) =>
        Commutes(matrix, Pauli.Z) ? Pauli.Z : Commutes(matrix, Pauli.X) ? Pauli.X : Commutes(matrix, Pauli.Y) ? Pauli.Y : null;

    public static bool Commutes(Complex[] matrix, Pauli axis)
    {
        for (int i = 0; i < matrix.Length / 4; i++)
        {
            (Complex a, Complex b, Complex c, Complex d) = Corners(matrix, i);
            (Complex one, Complex other) = axis switch
            {
                Pauli.X => (a - d, b - c),
                Pauli.Y => (a - d, b + c),
                _ => (b, c),
            };
            if (!IsNegligible(one) || !IsNegligible(other))
                return false;
        }

        return true;
    }

    /// <summary>What a gate that commutes with the axis does to its other qubits; for a one-qubit gate, two phases.</summary>
    public static (Complex[] Plus, Complex[] Minus) Branches(Complex[] matrix, Pauli axis)
    {
        Complex[] plus = new Complex[matrix.Length / 4], minus = new Complex[matrix.Length / 4];
        for (int i = 0; i < plus.Length; i++)
        {
            (Complex a, Complex b, Complex c, Complex d) = Corners(matrix, i);
            Complex even = (a + d) / 2, odd = axis == Pauli.X ? (b + c) / 2 : (b - c) * HalfI;
            (plus[i], minus[i]) = axis == Pauli.Z ? (a, d) : (even + odd, even - odd);
        }

        return (plus, minus);
    }

    /// <summary>The matrix of one target of a fan, on the centre and then the target's qubits.</summary>
    public static Complex[] Joined(Pauli axis, FanTarget target)
    {
        Complex[] sum = Kronecker(Projector(axis, true), target.WhenPlus);
        Complex[] minus = Kronecker(Projector(axis, false), target.WhenMinus);
        for (int i = 0; i < sum.Length; i++)
            sum[i] += minus[i];
        return sum;
    }

    /// <summary>The 2 × 2 matrix on the first qubit at one entry of the matrix on the others.</summary>
    private static (Complex A, Complex B, Complex C, Complex D) Corners(Complex[] matrix, int entry)
    {
        int half = Side(matrix) / 2, top = entry + (entry & -half), bottom = top + matrix.Length / 2;
        return (matrix[top], matrix[top + half], matrix[bottom], matrix[bottom + half]);
    }
}
