using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>Spells a gate as rotations about Pauli strings, up to its global phase.</summary>
/// <param name="tolerance">A term of a gate's expansion under this is rounding.</param>
internal sealed class GateRotations(double tolerance)
{
    public const int MostQubits = 5;

    /// <summary>A gate without structure takes hundreds of rotations on this many qubits.</summary>
    private const int MostDenseQubits = 3;

    /// <summary>In the order of acting; null if the gate is too large.</summary>
    public List<Rotate>? Of(Gate gate) => IfCommuting(gate)
        ?? (gate.Targets.Length == 1 ? [.. EulerFactors(gate).SelectMany(factor => IfCommuting(factor)!)]
            : gate.Qubits.Length <= MostDenseQubits ? [.. TwoLevelFactors(gate).SelectMany(factor => Of(factor)!)]
            : null);

    /// <summary>diag(p, q) · Ry · diag(1, r), each under the gate's controls.</summary>
    private static Gate[] EulerFactors(Gate gate)
    {
        static Complex Unit(Complex number) => Matrices.Cis(SmallMatrix.IsNegligible(number) ? 0 : number.Phase);
        Complex[] u = gate.Matrix;
        (double cos, double sin, Complex p, Complex q) = (u[0].Magnitude, u[2].Magnitude, Unit(u[0]), Unit(u[2]));
        Complex r = Unit(cos > sin ? u[3] / q : -u[1] / p);
        return Array.ConvertAll<Complex[], Gate>(
            [[1, 0, 0, r], [cos, -sin, sin, cos], [p, 0, 0, q]], matrix => gate with { Matrix = matrix });
    }

    /// <summary>A diagonal gate, and then Givens rotations between basis states that are neighbours in Gray's code.</summary>
    private static List<Gate> TwoLevelFactors(Gate gate)
    {
        static int Gray(int index) => index ^ index >> 1;
        (int side, Complex[] rest, List<Gate> factors) = (SmallMatrix.Side(gate.Matrix), gate.Matrix, []);
        for (int column = 0; column < side; column++)
        {
            for (int row = side - 1; row > column; row--)
            {
                (int upper, int lower) = (Gray(row - 1), Gray(row));
                (Complex a, Complex b) = (rest[upper * side + Gray(column)], rest[lower * side + Gray(column)]);
                if (SmallMatrix.IsNegligible(b))
                    continue;
                (Complex aBar, Complex bBar) = (Complex.Conjugate(a), Complex.Conjugate(b));
                Complex[] turn = SmallMatrix.Scaled(
                    upper < lower ? [a, -bBar, b, aBar] : [aBar, b, -bBar, a], 1 / double.Hypot(a.Magnitude, b.Magnitude));
                int target = gate.Targets[int.Log2(side / (upper ^ lower)) - 1];
                Control[] others = [.. gate.Targets.Select((qubit, at) => new Control(qubit, (upper & side >> 1 >> at) != 0))
                    .Where(control => control.Qubit != target)];
                rest = SmallMatrix.Product(Unitaries.Of([new([target], Unitaries.Adjoint(turn), others)], gate.Targets), rest);
                factors.Add(new Gate([target], turn, [.. gate.Controls, .. others]));
            }
        }

        factors.Add(gate with { Matrix = [.. rest.Select((entry, i) => i % (side + 1) == 0 ? entry : 0)] });
        factors.Reverse();
        return factors;
    }

    /// <summary>The Walsh-Hadamard transform, at one index.</summary>
    private static Complex Walsh(Complex[] values, int index) =>
        values.Select((value, i) => int.PopCount(i & index) % 2 == 0 ? value : -value).Aggregate(Complex.Add);

    /// <summary>
    /// If the strings of a gate's expansion commute, it is diagonal where they all are, and the angles are the transform of its
    /// phases there. That covers controlled rotations, the Toffoli gate and most gates on pairs.
    /// </summary>
    private List<Rotate>? IfCommuting(Gate gate)
    {
        Complex[] matrix = SmallMatrix.Dense(gate);
        (int side, List<SmallPauli> group) = (SmallMatrix.Side(matrix), [default]);
        for (int index = 1; index < matrix.Length; index++)
        {
            var next = SmallPauli.Of(index / side, index % side);
            if (next.ShareOf(matrix).Magnitude <= tolerance || group.Exists(known => (known.X, known.Z) == (next.X, next.Z)))
                continue;
            if (!group.TrueForAll(next.CommutesWith))
                return null;
            group.AddRange(group.ConvertAll(next.Times));
        }

        Complex[] shares = [.. group.Select(member => member.ShareOf(matrix))];
        Complex[] phases = [.. group.Select((_, signs) => (Walsh(shares, signs) / Walsh(shares, 0)).Phase)
            .Select(phase => (Complex)(phase < 1e-9 - Math.PI ? phase + Math.Tau : phase))];
        double AngleOf(int member) => (group[member].IsNegative ? 2 : -2) * Walsh(phases, member).Real / group.Count;
        return [.. group.Select((member, index) => new Rotate(member.FactorsOn(gate.Qubits), AngleOf(index))).Skip(1)];
    }
}
