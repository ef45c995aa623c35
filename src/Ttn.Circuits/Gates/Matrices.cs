namespace Ttn.Circuits.Gates;

/// <summary>
/// The matrices of the standard gates, with Qiskit's phases. They are row-major, and the gate's first qubit is the most
/// significant bit of the index, where Qiskit prints it as the least.
/// </summary>
internal static class Matrices
{
    private static readonly Complex J = Complex.ImaginaryOne;
    private static readonly double Root = Math.Sqrt(0.5);

    public static readonly Complex[] Identity = [1, 0, 0, 1];
    public static readonly Complex[] X = [0, 1, 1, 0];
    public static readonly Complex[] Y = [0, -J, J, 0];
    public static readonly Complex[] Z = [1, 0, 0, -1];
    public static readonly Complex[] H = [Root, Root, Root, -Root];
    public static readonly Complex[] S = [1, 0, 0, J];
    public static readonly Complex[] Sdg = [1, 0, 0, -J];
    public static readonly Complex[] T = [1, 0, 0, new(Root, Root)];
    public static readonly Complex[] Tdg = [1, 0, 0, new(Root, -Root)];
    public static readonly Complex[] Sx = [new(0.5, 0.5), new(0.5, -0.5), new(0.5, -0.5), new(0.5, 0.5)];
    public static readonly Complex[] Sxdg = [new(0.5, -0.5), new(0.5, 0.5), new(0.5, 0.5), new(0.5, -0.5)];
    public static readonly Complex[] Swap = [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1];
    public static readonly Complex[] ISwap = [1, 0, 0, 0, 0, 0, J, 0, 0, J, 0, 0, 0, 0, 0, 1];

    /// <summary>|a, b⟩ → |b, a ⊕ b⟩.</summary>
    public static readonly Complex[] Dcx = [1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0];

    /// <summary>(X ⊗ 1 − Y ⊗ X) / √2.</summary>
    public static readonly Complex[] Ecr =
        [0, 0, Root, J * Root, 0, 0, J * Root, Root, Root, -J * Root, 0, 0, -J * Root, Root, 0, 0];

    /// <summary>Z ⊕ Y: what the relative-phase Toffoli does to its last two qubits when the first is 1.</summary>
    public static readonly Complex[] RelativeCx = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, -J, 0, 0, J, 0];

    /// <summary>iZ ⊕ iY: the same for the gate with three controls, when the first two are 1.</summary>
    public static readonly Complex[] RelativeCxTimesI = [J, 0, 0, 0, 0, -J, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0];

    /// <summary>exp(i(γ + (φ + λ)/2)) Rz(φ) Ry(θ) Rz(λ).</summary>
    public static Complex[] U(double theta, double phi, double lambda, double gamma = 0)
    {
        (double s, double c) = Math.SinCos(theta / 2);
        Complex phase = Cis(gamma), row = Cis(phi), column = Cis(lambda);
        return [c * phase, -s * phase * column, s * phase * row, c * phase * row * column];
    }

    public static Complex[] Phase(double lambda) => [1, 0, 0, Cis(lambda)];

    /// <summary>exp(−iθ (X cos φ + Y sin φ) / 2).</summary>
    public static Complex[] R(double theta, double phi)
    {
        (double s, double c) = Math.SinCos(theta / 2);
        return [c, -J * s * Cis(-phi), -J * s * Cis(phi), c];
    }

    /// <summary>exp(−iθ P / 2).</summary>
    public static Complex[] Rotation(Complex[] p, double theta)
    {
        (double s, double c) = Math.SinCos(theta / 2);
        var minusIS = new Complex(0, -s);
        return [c + minusIS * p[0], minusIS * p[1], minusIS * p[2], c + minusIS * p[3]];
    }

    /// <summary>exp(−iθ P ⊗ Q / 2).</summary>
    public static Complex[] Rotation(Complex[] p, Complex[] q, double theta)
    {
        (double s, double c) = Math.SinCos(theta / 2);
        var matrix = new Complex[16];
        for (int row = 0; row < 4; row++)
        {
            for (int column = 0; column < 4; column++)
                matrix[4 * row + column] = new Complex(0, -s) * p[row / 2 * 2 + column / 2] * q[row % 2 * 2 + column % 2];
            matrix[5 * row] += c;
        }

        return matrix;
    }

    /// <summary>R(θ, −β) between |01⟩ and |10⟩.</summary>
    public static Complex[] XxPlusYy(double theta, double beta)
    {
        Complex[] r = R(theta, -beta);
        return [1, 0, 0, 0, 0, r[0], r[1], 0, 0, r[2], r[3], 0, 0, 0, 0, 1];
    }

    /// <summary>R(θ, β) between |00⟩ and |11⟩.</summary>
    public static Complex[] XxMinusYy(double theta, double beta)
    {
        Complex[] r = R(theta, beta);
        return [r[0], 0, 0, r[1], 0, 1, 0, 0, 0, 0, 1, 0, r[2], 0, 0, r[3]];
    }

    public static Complex Cis(double angle) => Complex.FromPolarCoordinates(1, angle);
}
