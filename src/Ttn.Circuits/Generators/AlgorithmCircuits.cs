namespace Ttn.Circuits.Generators;

/// <summary>Circuits of known algorithms, as OpenQASM 2.</summary>
internal static class AlgorithmCircuits
{
    /// <summary>QAOA for Max-Cut: each round is RZZ(γ · weight) on all edges, then RX(β), with random γ and β.</summary>
    public static void MaxCut(TextWriter text, IReadOnlyList<WeightedEdge> edges, int rounds, int seed)
    {
        var circuit = new CircuitWriter(text, edges.Max(edge => Math.Max(edge.A, edge.B)) + 1, seed);
        for (int qubit = 0; qubit < circuit.Qubits; qubit++)
            circuit.Gate("h", qubit);
        for (int round = 0; round < rounds; round++)
        {
            (double gamma, double beta) = (circuit.Uniform(0.4, 0.9), circuit.Uniform(0.4, 0.9));
            foreach ((int a, int b, double weight) in edges)
                circuit.Rotation("rzz", gamma * weight, a, b);
            for (int qubit = 0; qubit < circuit.Qubits; qubit++)
                circuit.Rotation("rx", beta, qubit);
        }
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
}
