using System.Globalization;

namespace Ttn.Reference;

/// <summary>Seeded programs of Clifford gates in many spellings, with other gates among them.</summary>
/// <param name="random">Decides them.</param>
/// <param name="qubits">The size of the register q.</param>
/// <param name="others">The share of the gates that are no Clifford gates.</param>
internal sealed class CliffordCircuits(Random random, int qubits, double others)
{
    /// <summary>Clifford gates that are defined by others, and a gate without structure.</summary>
    public const string Definitions = """
        gate half(t) a, b { h b; cx a, b; rz(t) b; cx a, b; h b; }
        gate echo a, b { half(pi/4) a, b; x a; half(-pi/4) a, b; }
        gate twice a { t a; t a; }
        """;

    private static readonly string[][] Cliffords =
    [
        ["h", "s", "sdg", "x", "y", "z", "sx", "sxdg", "id", "twice", "rz(R)", "ry(R)", "rx(R)", "u3(R,R,R)", "p(R)"],
        ["cx", "cx", "cz", "cy", "swap", "iswap", "ecr", "dcx", "echo", "rzz(R)", "rxx(R)", "ryy(R)", "cp(pi)", "crz(pi)"],
    ];

    private static readonly string[][] Others =
    [
        ["t", "tdg", "rz(A)", "rx(A)", "ry(A)", "u3(A,A,A)", "u3(R,A,R)"],
        ["rzz(A)", "cp(A)", "ch", "crx(A)", "cu3(A,A,A)", "half(A)", "xx_plus_yy(A,A)", "csx"],
        ["ccx", "cswap", "rccx"],
    ];

    public string Gate()
    {
        string[][] kinds = random.NextDouble() < others ? Others : Cliffords;
        int width = Math.Min(qubits, 1 + random.Next(kinds == Others && random.Next(4) > 0 ? 2 : kinds.Length));
        string Angle(char kind) => kind == 'R' ? $"{random.Next(-4, 5)}*pi/2"
            : kind == 'A' ? (6 * random.NextDouble() - 3).ToString(CultureInfo.InvariantCulture)
            : $"{kind}";
        return $"{string.Concat(random.GetItems(kinds[width - 1], 1)[0].Select(Angle))} {Operands(width)};";
    }

    public string Gates(int count) => string.Concat(Enumerable.Range(0, count).Select(_ => Gate()));

    public string Operands(int count)
    {
        int[] all = [.. Enumerable.Range(0, qubits)];
        random.Shuffle(all);
        return string.Join(',', all.Take(count).Select(qubit => $"q[{qubit}]"));
    }
}
