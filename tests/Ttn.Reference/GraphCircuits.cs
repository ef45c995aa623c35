using Ttn.Circuits.Generators;

namespace Ttn.Reference;

/// <summary>Circuits on the <see cref="Graphs"/>, as OpenQASM 2.</summary>
internal static class GraphCircuits
{
    /// <summary>The observable of figure 3b of Kim et al., for five steps of <see cref="KickedIsing"/>.</summary>
    public const string IsingWeightTen = "X13 X29 X31 Y9 Y30 Z8 Z12 Z17 Z28 Z32";

    /// <summary>The sum of Z over all qubits: 127 times the magnetization of their figure 3a.</summary>
    public static string IsingMagnetization =>
        string.Join(" + ", Enumerable.Range(0, Graphs.HeavyHexagonVertices).Select(q => $"Z{q}"));

    /// <summary>QAOA for Max-Cut on a graph whose edges all weigh 1.</summary>
    public static void MaxCut(TextWriter text, IReadOnlyList<(int A, int B)> edges, int rounds, int seed) =>
        AlgorithmCircuits.MaxCut(text, [.. edges.Select(edge => new WeightedEdge(edge.A, edge.B, 1))], rounds, seed);

    /// <summary>
    /// Kim et al., Nature 618, 500 (2023): each step is RX(angle) on all 127 qubits, then RZZ(-π/2) on all couplers.
    /// </summary>
    public static void KickedIsing(TextWriter text, int steps, double angle)
    {
        var circuit = new CircuitWriter(text, Graphs.HeavyHexagonVertices, seed: 0);
        for (int step = 0; step < steps; step++)
        {
            for (int qubit = 0; qubit < circuit.Qubits; qubit++)
                circuit.Rotation("rx", angle, qubit);
            foreach ((int a, int b) in Graphs.HeavyHexagon())
                circuit.Rotation("rzz", -Math.PI / 2, a, b);
        }
    }
}
