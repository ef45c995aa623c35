using Ttn.Circuits.Model;
using static Ttn.Circuits.Gates.Matrices;

namespace Ttn.Circuits.Gates;

/// <summary>A gate that needs no definition. Its qubits are its controls, then its targets.</summary>
/// <param name="Name">As written in OpenQASM.</param>
/// <param name="Parameters">How many angles it takes.</param>
/// <param name="Controls">How many controls.</param>
/// <param name="Targets">How many qubits the matrix acts on.</param>
/// <param name="Matrix">The matrix on the targets, given the angles.</param>
internal sealed record StandardGate(string Name, int Parameters, int Controls, int Targets, Func<double[], Complex[]> Matrix)
{
    /// <summary>Qiskit's extended qelib1.inc, its other standard gates, and their common other names.</summary>
    public static readonly IReadOnlyDictionary<string, StandardGate> ByName = Table(
        Family(0, 1, _ => Identity, "id"),
        Family(1, 1, _ => Identity, "u0 delay"),
        Family(0, 1, _ => X, "x", "cx CX cnot", "ccx toffoli", "c3x", "c4x"),
        Family(0, 1, _ => Y, "y", "cy"),
        Family(0, 1, _ => Z, "z", "cz", "ccz"),
        Family(0, 1, _ => H, "h", "ch"),
        Family(0, 1, _ => S, "s", "cs"),
        Family(0, 1, _ => Sdg, "sdg", "csdg"),
        Family(0, 1, _ => T, "t"),
        Family(0, 1, _ => Tdg, "tdg"),
        Family(0, 1, _ => Sx, "sx", "csx", "", "c3sqrtx c3sx"),
        Family(0, 1, _ => Sxdg, "sxdg"),
        Family(1, 1, a => Phase(a[0]), "p u1 phase", "cp cu1 cphase"),
        Family(2, 1, a => U(Math.PI / 2, a[0], a[1]), "u2"),
        Family(3, 1, a => U(a[0], a[1], a[2]), "u u3 U", "cu3"),
        Family(4, 1, a => U(a[0], a[1], a[2], a[3]), "", "cu"),
        Family(1, 1, a => Rotation(X, a[0]), "rx", "crx"),
        Family(1, 1, a => Rotation(Y, a[0]), "ry", "cry"),
        Family(1, 1, a => Rotation(Z, a[0]), "rz", "crz"),
        Family(2, 1, a => R(a[0], a[1]), "r"),
        Family(0, 2, _ => Swap, "swap", "cswap fredkin"),
        Family(0, 2, _ => ISwap, "iswap"),
        Family(0, 2, _ => Dcx, "dcx"),
        Family(0, 2, _ => Ecr, "ecr"),
        Family(0, 2, _ => RelativeCx, "", "rccx"),
        Family(0, 2, _ => RelativeCxTimesI, "", "", "rc3x rcccx"),
        Family(1, 2, a => Rotation(X, X, a[0]), "rxx"),
        Family(1, 2, a => Rotation(Y, Y, a[0]), "ryy"),
        Family(1, 2, a => Rotation(Z, Z, a[0]), "rzz"),
        Family(1, 2, a => Rotation(Z, X, a[0]), "rzx"),
        Family(2, 2, a => XxPlusYy(a[0], a[1]), "xx_plus_yy"),
        Family(2, 2, a => XxMinusYy(a[0], a[1]), "xx_minus_yy"));

    public int Qubits => Controls + Targets;

    public Gate On(ReadOnlySpan<int> qubits, params double[] angles)
    {
        Control[] controls = Controls == 0 ? [] : new Control[Controls];
        for (int i = 0; i < controls.Length; i++)
            controls[i] = new Control(qubits[i]);
        return new Gate(qubits[Controls..].ToArray(), Matrix(angles), controls);
    }

    /// <summary>
    /// One matrix under no control, one control, and so on; each entry of the names lists that gate's spellings.
    /// </summary>
    private static List<StandardGate> Family(int parameters, int targets, Func<double[], Complex[]> matrix, params string[] names)
    {
        List<StandardGate> family = [];
        for (int controls = 0; controls < names.Length; controls++)
        {
            foreach (string name in names[controls].Split(' ', StringSplitOptions.RemoveEmptyEntries))
                family.Add(new StandardGate(name, parameters, controls, targets, matrix));
        }

        return family;
    }

    private static Dictionary<string, StandardGate> Table(params List<StandardGate>[] families) =>
        families.SelectMany(family => family).ToDictionary(gate => gate.Name);
}
