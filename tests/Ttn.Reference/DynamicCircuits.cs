using Ttn.Circuits.Generators;

namespace Ttn.Reference;

/// <summary>Circuits that measure on the way.</summary>
internal static class DynamicCircuits
{
    /// <summary>The checks of the rotated surface code of distance 3, on data qubits 0 to 8 row by row.</summary>
    private static readonly (bool IsX, int[] Data)[] Checks =
    [
        (true, [1, 2]), (true, [0, 1, 3, 4]), (true, [4, 5, 7, 8]), (true, [6, 7]),
        (false, [0, 3]), (false, [1, 2, 4, 5]), (false, [3, 4, 6, 7]), (false, [5, 8]),
    ];

    /// <summary>
    /// Rounds of syndrome measurement on 17 qubits, with resets. Every data qubit starts as T|+⟩, so that all eight outcomes of
    /// the first round are random and leave a logical state that is not a stabilizer state; later rounds repeat them.
    /// </summary>
    public static void SurfaceCode(TextWriter text, int rounds)
    {
        var circuit = new CircuitWriter(text, 17, seed: 0);
        for (int data = 0; data < 9; data++)
        {
            circuit.Gate("h", data);
            circuit.Gate("t", data);
        }

        for (int round = 0; round < rounds; round++)
        {
            text.Write($"creg round{round}[8];\n");
            foreach ((int index, (bool isX, int[] support)) in Checks.Index())
            {
                circuit.Gate("h", 9 + index);
                foreach (int data in support)
                    circuit.Gate(isX ? "cx" : "cz", 9 + index, data);
                circuit.Gate("h", 9 + index);
            }

            for (int index = 0; index < Checks.Length; index++)
                text.Write($"measure q[{9 + index}] -> round{round}[{index}];\nreset q[{9 + index}];\n");
        }

        text.Write("creg data[9];\n");
        for (int data = 0; data < 9; data++)
            text.Write($"measure q[{data}] -> data[{data}];\n");
    }

    /// <summary>
    /// Teleports Ry(1)|0⟩ along 2 · hops + 1 qubits and turns it back, so that the register "arrived" always reads 0.
    /// </summary>
    public static void Teleportation(TextWriter text, int hops)
    {
        var circuit = new CircuitWriter(text, 2 * hops + 1, seed: 0);
        circuit.Rotation("ry", 1, 0);
        for (int from = 0; from < 2 * hops; from += 2)
        {
            circuit.Gate("h", from + 1);
            circuit.Gate("cx", from + 1, from + 2);
            circuit.Gate("cx", from, from + 1);
            circuit.Gate("h", from);
            text.Write(
                $"creg z{from}[1];\ncreg x{from}[1];\nmeasure q[{from}] -> z{from}[0];\nmeasure q[{from + 1}] -> x{from}[0];\n");
            circuit.Gate($"if(x{from}==1) x", from + 2);
            circuit.Gate($"if(z{from}==1) z", from + 2);
        }

        circuit.Rotation("ry", -1, 2 * hops);
        text.Write($"creg arrived[1];\nmeasure q[{2 * hops}] -> arrived[0];\n");
    }
}
