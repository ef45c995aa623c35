using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.SmallMatrix;

namespace Ttn.Circuits.Gates;

/// <summary>Inverses and powers of small row-major unitaries.</summary>
internal static class Unitaries
{
    private const int MostSweeps = 100, SweepsOnOneAxis = 8;
    private const double Negligible = 1e-15, Diagonal = 1e-13, BranchCut = 1e-12;

    public static Complex[] Adjoint(Complex[] u)
    {
        int side = Side(u);
        var adjoint = new Complex[u.Length];
        for (int i = 0; i < u.Length; i++)
            adjoint[i] = Complex.Conjugate(u[i % side * side + i / side]);
        return adjoint;
    }

    /// <summary>The largest entry of U†U − 1.</summary>
    public static double Defect(Complex[] u) =>
        Product(Adjoint(u), u).Zip(Identity(Side(u)), (actual, wanted) => (actual - wanted).Magnitude).Max();

    /// <summary>One step of Newton's iteration towards the nearest unitary, U (3 − U†U) / 2, which squares the defect.</summary>
    public static Complex[] Polish(Complex[] u) =>
        Product(u, [.. Product(Adjoint(u), u).Zip(Identity(Side(u)), (gram, one) => (3 * one - gram) / 2)]);

    /// <summary>The principal power: each eigenvalue exp(iθ), with −π &lt; θ ≤ π, becomes exp(ikθ).</summary>
    public static Complex[] Power(Complex[] u, double exponent)
    {
        int side = Side(u);
        Complex[] diagonal = [.. u], vectors = Identity(side);
        for (int sweep = 0; diagonal.Where((entry, i) => i % (side + 1) != 0 && entry.Magnitude > Diagonal).Any(); sweep++)
        {
            if (sweep == MostSweeps)
                throw new InvalidOperationException("the eigenvectors of a gate were not found");
            for (int p = 0; p < side; p++)
            {
                for (int q = p + 1; q < side; q++)
                    Rotate(diagonal, vectors, p, q, sweep < SweepsOnOneAxis);
            }
        }

        Complex[] scaled = [.. vectors.Select((entry, i) =>
        {
            double angle = diagonal[i % side * (side + 1)].Phase;
            return entry * Matrices.Cis(exponent * (angle < BranchCut - Math.PI ? Math.PI : angle) % Math.Tau);
        })];
        return Product(scaled, Adjoint(vectors));
    }

    /// <summary>The matrix of gates on <paramref name="qubits"/>, of which the first is the most significant.</summary>
    public static Complex[] Of(IEnumerable<Gate> gates, int[] qubits)
    {
        int side = 1 << qubits.Length;
        int Mask(int qubit) => side >> 1 >> Array.IndexOf(qubits, qubit);
        Complex[] all = Identity(side);
        foreach (Gate gate in gates)
        {
            int size = 1 << gate.Targets.Length;
            int[] offsets =
                [.. Enumerable.Range(0, size).Select(i => gate.Targets.Where((_, t) => (i & size >> 1 >> t) != 0).Sum(Mask))];
            int held = offsets[^1] | gate.Controls.Sum(control => Mask(control.Qubit));
            int wanted = gate.Controls.Sum(control => control.Value ? Mask(control.Qubit) : 0);
            Complex[] before = [.. all];
            for (int i = 0; i < all.Length; i++)
            {
                for (int row = 0; row < size && (i / side & held) == wanted; row++)
                {
                    Complex sum = 0;
                    for (int column = 0; column < size; column++)
                        sum += gate.Matrix[row * size + column] * before[i + offsets[column] * side];
                    all[i + offsets[row] * side] = sum;
                }
            }
        }

        return all;
    }

    private static Complex[] Identity(int side) =>
        [.. Enumerable.Range(0, side * side).Select(i => new Complex(i % (side + 1) == 0 ? 1 : 0, 0))];

    /// <summary>
    /// Jacobi's rotation for the Hermitian part of exp(−iα) T. One α for all pairs always converges, but cannot part eigenvalues
    /// that mirror each other about it; the α along which a pair's eigenvalues differ (Goldstine and Horwitz) then does.
    /// </summary>
    private static void Rotate(Complex[] t, Complex[] vectors, int p, int q, bool commonAxis)
    {
        int side = Side(t);
        Complex gap = t[p * side + p] - t[q * side + q], upper = t[p * side + q], lower = t[q * side + p];
        Complex axis = Matrices.Cis(commonAxis ? -0.7 : -(gap * gap + 4 * upper * lower).Phase / 2);
        Complex coupling = (axis * upper + Complex.Conjugate(axis * lower)) / 2;
        if (coupling.Magnitude < Negligible)
            return;
        (double sine, double c) = Math.SinCos(Math.Atan(2 * coupling.Magnitude / (axis * gap).Real) / 2);
        Complex s = sine * coupling / coupling.Magnitude, conjugate = Complex.Conjugate(s);
        for (int row = 0; row < t.Length; row += side)
        {
            Mix(ref t[row + p], ref t[row + q], c, conjugate);
            Mix(ref vectors[row + p], ref vectors[row + q], c, conjugate);
        }

        for (int column = 0; column < side; column++)
            Mix(ref t[p * side + column], ref t[q * side + column], c, s);
    }

    private static void Mix(ref Complex x, ref Complex y, double c, Complex s) =>
        (x, y) = (c * x + s * y, c * y - Complex.Conjugate(s) * x);
}
