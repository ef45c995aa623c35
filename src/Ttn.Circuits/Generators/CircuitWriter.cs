using Ttn.Circuits.Text;

namespace Ttn.Circuits.Generators;

/// <summary>
/// Writes an OpenQASM 2 program on one register, gate by gate, drawing its random gates from one seeded sequence.
/// It throws an <see cref="InputException"/> rather than write more than the reader takes.
/// </summary>
internal sealed class CircuitWriter
{
    /// <summary>exp(-i (x XX + y YY + z ZZ) / 2), which with one-qubit gates makes any gate on two qubits.</summary>
    private const string Canonical = "gate can(x,y,z) a,b { rxx(x) a,b; s a; s b; rxx(y) a,b; sdg a; sdg b; rzz(z) a,b; }";

    /// <summary>The gates in the body of <see cref="Canonical"/>.</summary>
    private const int CanonicalGates = 7;

    /// <summary>The square roots of X, Y and (X + Y) / √2.</summary>
    private static readonly string[] Roots = ["u3(pi/2,-pi/2,pi/2)", "u3(pi/2,0,0)", "u3(pi/2,-pi/4,pi/4)"];

    private readonly TextWriter text;
    private long characters, gates;

    public CircuitWriter(TextWriter text, long qubits, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(qubits);
        this.text = text;
        Qubits = (int)Within(Limit.Qubits, qubits);
        Random = new Random(seed);
        Write(FormattableString.Invariant($"OPENQASM 2.0;\ninclude \"qelib1.inc\";\n{Canonical}\nqreg q[{qubits}];\n"));
    }

    public int Qubits { get; }

    public Random Random { get; }

    public double Uniform(double from, double to) => from + (to - from) * Random.NextDouble();

    public void Gate(string gate, params int[] qubits)
    {
        gates = Within(Limit.Gates, gates + (gate.StartsWith("can(", StringComparison.Ordinal) ? CanonicalGates : 1));
        Write($"{gate} q[{string.Join("],q[", qubits)}];\n");
    }

    public void Rotation(string gate, double angle, params int[] qubits) =>
        Gate(FormattableString.Invariant($"{gate}({angle})"), qubits);

    public void RandomRoots()
    {
        for (int qubit = 0; qubit < Qubits; qubit++)
            Gate(Roots[Random.Next(Roots.Length)], qubit);
    }

    /// <summary>A random gate of operator rank 4, written as three gates.</summary>
    public void RandomPair(int a, int b)
    {
        foreach (int qubit in (int[])[a, b])
        {
            double polar = Math.Acos(Uniform(-1, 1));
            Gate(FormattableString.Invariant($"u3({polar:F6},{Uniform(0, Math.Tau):F6},{Uniform(0, Math.Tau):F6})"), qubit);
        }
        Gate(FormattableString.Invariant($"can({Uniform(0.2, 1.5):F6},{Uniform(0.2, 1.5):F6},{Uniform(0.2, 1.5):F6})"), a, b);
    }

    private static long Within(Limit limit, long count) => count <= limit.Most ? count : throw limit.Exceeded("this circuit");

    private void Write(string line)
    {
        characters = Within(Limit.FileSize, characters + line.Length);
        text.Write(line);
    }
}
