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

    public static Complex[] Matrix(Pauli axis) => axis == Pauli.X ? Matrices.X : axis == Pauli.Y ? Matrices.Y : Matrices.Z;

    /// <summary>The axis and the sign of a one-qubit matrix that is a Pauli matrix or its negative.</summary>
    public static (Pauli Axis, bool Plus)? SignedOf(Complex[] matrix)
    {
        if (Of(matrix) is not { } axis)
            return null;
        (Complex[] plus, Complex[] minus) = Branches(matrix, axis);
        return IsNegligible(plus[0] + minus[0]) && IsNegligible(plus[0] * plus[0] - 1) ? (axis, plus[0].Real > 0) : null;
    }

    /// <summary>A rotation about a short string, as a matrix.</summary>
    public static Gate AsGate(PauliRotation rotation)
    {
        Complex[] matrix = rotation.Factors.Aggregate(
            new[] { rotation.Turned }, (product, factor) => Kronecker(product, Matrix(factor.Pauli)));
        for (int i = 0; i < matrix.Length; i += Side(matrix) + 1)
            matrix[i] += rotation.Still;
        return new Gate(rotation.Qubits, matrix);
    }

    /// <summary>A rotation as a ladder of CX along its factors in their order, between changes of basis.</summary>
    public static IEnumerable<Gate> AsLadder(PauliRotation rotation)
    {
        // (P + Z) / √2 exchanges the axes P and Z, and undoes itself.
        static Complex[] ToZ(Pauli axis) => [.. Matrix(axis).Zip(Matrices.Z, (p, z) => (p + z) / Math.Sqrt(2))];

        int[] qubits = rotation.Qubits;
        Gate[] half =
        [
            .. rotation.Factors.Where(one => one.Pauli != Pauli.Z).Select(one => new Gate([one.Qubit], ToZ(one.Pauli))),
            .. qubits.Zip(qubits[1..], (control, target) => new Gate([target], Matrices.X, [new Control(control)])),
        ];
        return [.. half, new Gate([qubits[^1]], [rotation.Plus, 0, 0, rotation.Minus]), .. Enumerable.Reverse(half)];
    }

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
