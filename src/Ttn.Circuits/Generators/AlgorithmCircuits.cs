namespace Ttn.Circuits.Generators;

/// <summary>Circuits of known algorithms and experiments, as OpenQASM 2.</summary>
internal static class AlgorithmCircuits
{
    /// <summary>The observable of figure 3b of Kim et al., for five steps of <see cref="KickedIsing"/>.</summary>
    public const string IsingWeightTen = "X13 X29 X31 Y9 Y30 Z8 Z12 Z17 Z28 Z32";

    /// <summary>The sum of Z over all qubits: 127 times the magnetization of their figure 3a.</summary>
    public static string IsingMagnetization =>
        string.Join(" + ", Enumerable.Range(0, Graphs.HeavyHexagonVertices).Select(q => $"Z{q}"));

    /// <summary>QAOA for Max-Cut on a graph whose edges all weigh 1.</summary>
    public static void MaxCut(TextWriter text, IReadOnlyList<(int A, int B)> edges, int rounds, int seed) =>
        MaxCut(text, Unweighted(edges), rounds, seed);

    /// <summary>QAOA for Max-Cut: each round is RZZ(γ · weight) on all edges, then RX(β), with random γ and β.</summary>
    public static void MaxCut(TextWriter text, IReadOnlyList<WeightedEdge> edges, int rounds, int seed)
    {
        var circuit = new CircuitWriter(text, edges.Max(edge => Math.Max(edge.A, edge.B)) + 1, seed);
        for (int qubit = 0; qubit < circuit.Qubits; qubit++)
            circuit.Gate("h", qubit);
        for (int round = 0; round < rounds; round++)
            IsingStep(circuit, edges, circuit.Uniform(0.4, 0.9), circuit.Uniform(0.4, 0.9), fieldFirst: false);
    }

    /// <summary>The Fourier transform, with its final swaps, of the state that two layers of brickwork make.</summary>
    public static void Fourier(TextWriter text, int qubits, int seed)
    {
        var circuit = new CircuitWriter(text, qubits, seed);
        RandomCircuits.Brickwork(circuit, 2, shuffled: false);
        for (int target = 0; target < qubits; target++)
        {
            circuit.Gate("h", target);
            for (int control = target + 1; control < qubits; control++)
                circuit.Rotation("cu1", Math.ScaleB(Math.PI, target - control), control, target);
        }
        for (int qubit = 0; qubit < qubits / 2; qubit++)
            circuit.Gate("swap", qubit, qubits - 1 - qubit);
    }

    /// <summary>
    /// Kim et al., Nature 618, 500 (2023): each step is RX(angle) on all 127 qubits, then RZZ(-π/2) on all couplers.
    /// </summary>
    public static void KickedIsing(TextWriter text, int steps, double angle)
    {
        var circuit = new CircuitWriter(text, Graphs.HeavyHexagonVertices, seed: 0);
        for (int step = 0; step < steps; step++)
            IsingStep(circuit, Unweighted(Graphs.HeavyHexagon()), -Math.PI / 2, angle, fieldFirst: true);
    }

    private static WeightedEdge[] Unweighted(IEnumerable<(int A, int B)> edges) =>
        [.. edges.Select(edge => new WeightedEdge(edge.A, edge.B, 1))];

    private static void IsingStep(CircuitWriter circuit, IReadOnlyList<WeightedEdge> edges, double zz, double x, bool fieldFirst)
    {
        if (fieldFirst)
            Field();
        foreach ((int a, int b, double weight) in edges)
            circuit.Rotation("rzz", zz * weight, a, b);
        if (!fieldFirst)
            Field();

        void Field()
        {
            for (int qubit = 0; qubit < circuit.Qubits; qubit++)
                circuit.Rotation("rx", x, qubit);
        }
    }
}
