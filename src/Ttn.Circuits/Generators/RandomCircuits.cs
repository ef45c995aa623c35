namespace Ttn.Circuits.Generators;

/// <summary>
/// Families of random circuits as OpenQASM 2. The first three are those of Seitz et al., Quantum 7, 964 (2023).
/// </summary>
internal static class RandomCircuits
{
    public const int ClusterQubits = 9;

    /// <summary>Lines of four qubits, each joined by one gate to a hub, the last of the 4 · units + 1 qubits.</summary>
    public static void TreeLike(TextWriter text, int units, int seed)
    {
        var circuit = new CircuitWriter(text, 4L * units + 1, seed);
        foreach (int link in (int[])[0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 0, 1])
        {
            circuit.RandomRoots();
            for (int qubit = link; qubit < 4 * units; qubit += 4)
                circuit.Gate("cx", qubit, link == 3 ? 4 * units : qubit + 1);
        }
    }

    /// <summary>
    /// Layers of √iSWAP on a grid, whose four sets of couplers take turns as ABCDCDAB: A and B down, C and D across.
    /// </summary>
    public static void Lattice(TextWriter text, int rows, int columns, int layers, int seed)
    {
        var circuit = new CircuitWriter(text, (long)rows * columns, seed);
        for (int layer = 0; layer < layers; layer++)
        {
            circuit.RandomRoots();
            bool down = layer % 8 is < 2 or >= 6;
            for (int qubit = 0; qubit < circuit.Qubits; qubit++)
            {
                (int row, int column) = Math.DivRem(qubit, columns);
                if ((row + column) % 2 == layer % 2 && (down ? row + 1 < rows : column + 1 < columns))
                    circuit.Gate("can(-pi/4,-pi/4,0)", qubit, qubit + (down ? columns : 1));
            }
        }
    }

    /// <summary>
    /// 3^levels scrambled clusters of nine qubits. At each level, three parts are joined pairwise at their corners.
    /// </summary>
    public static void Triangles(TextWriter text, int levels, int seed)
    {
        var circuit = new CircuitWriter(text, long.CreateSaturating(ClusterQubits * Math.Pow(3, levels)), seed);
        Scramble(circuit);
        Join(circuit, 0, circuit.Qubits);
        Scramble(circuit);
    }

    /// <summary>
    /// Layers of random gates on the even, then the odd links of a line, whose qubits may be numbered at random.
    /// </summary>
    public static void Brickwork(TextWriter text, int qubits, int layers, bool shuffled, int seed) =>
        Brickwork(new CircuitWriter(text, qubits, seed), layers, shuffled);

    public static void Brickwork(CircuitWriter circuit, int layers, bool shuffled)
    {
        int[] line = [.. Enumerable.Range(0, circuit.Qubits)];
        if (shuffled)
            circuit.Random.Shuffle(line);
        for (int layer = 0; layer < layers; layer++)
        {
            for (int i = layer % 2; i + 1 < line.Length; i += 2)
                circuit.RandomPair(line[i], line[i + 1]);
        }
    }

    private static void Scramble(CircuitWriter circuit)
    {
        foreach (int[] cluster in Enumerable.Range(0, circuit.Qubits).Chunk(ClusterQubits))
        {
            for (int layer = 0; layer < 4; layer++)
            {
                circuit.Random.Shuffle(cluster);
                for (int i = 1; i < cluster.Length; i += 2)
                    circuit.RandomPair(cluster[i - 1], cluster[i]);
            }
        }
    }

    /// <summary>Returns the triangle's three corners.</summary>
    private static int[] Join(CircuitWriter circuit, int first, int qubits)
    {
        if (qubits == ClusterQubits)
            return [first, first + ClusterQubits / 2, first + ClusterQubits - 1];
        int[][] parts = [.. Enumerable.Range(0, 3).Select(part => Join(circuit, first + part * (qubits / 3), qubits / 3))];
        for (int part = 0; part < 3; part++)
            circuit.RandomPair(parts[part][(part + 1) % 3], parts[(part + 1) % 3][part]);
        return [parts[0][0], parts[1][1], parts[2][2]];
    }
}
