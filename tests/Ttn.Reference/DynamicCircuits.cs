using Ttn.Circuits.Generators;

namespace Ttn.Reference;

/// <summary>Circuits that measure on the way.</summary>
internal static class DynamicCircuits
{
    /// <summary>
    /// Rounds of syndrome measurement on 17 qubits, with resets. Every data qubit starts as T|+⟩, so that all eight outcomes of
    /// the first round are random and leave a logical state that is not a stabilizer state; later rounds repeat them.
    /// </summary>
    public static void SurfaceCode(TextWriter text, int rounds) => SurfaceCode(text, 3, rounds, ["h", "t"], []);

    /// <summary>
    /// A logical 0 through as many rounds as the distance, before each of which all data qubits get these gates.
    /// </summary>
    public static void SurfaceMemory(TextWriter text, int distance, params string[] errors) =>
        SurfaceCode(text, distance, distance, [], errors);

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

    /// <summary>The rotated surface code, with the data qubits first and row by row.</summary>
    private static void SurfaceCode(TextWriter text, int distance, int rounds, string[] start, string[] errors)
    {
        (int data, (bool IsX, int[] Data)[] checks) = (distance * distance, [.. Checks(distance).OrderBy(check => !check.IsX)]);
        var circuit = new CircuitWriter(text, data + checks.Length, seed: 0);
        void OnData(string[] gates) => Array.ForEach([.. Enumerable.Range(0, data)], qubit =>
            Array.ForEach(gates, gate => circuit.Gate(gate, qubit)));
        OnData(start);
        for (int round = 0; round < rounds; round++)
        {
            text.Write($"creg round{round}[{checks.Length}];\n");
            OnData(errors);
            foreach ((int index, (bool isX, int[] support)) in checks.Index())
            {
                circuit.Gate("h", data + index);
                foreach (int qubit in support)
                    circuit.Gate(isX ? "cx" : "cz", data + index, qubit);
                circuit.Gate("h", data + index);
            }

            for (int index = 0; index < checks.Length; index++)
                text.Write($"measure q[{data + index}] -> round{round}[{index}];\nreset q[{data + index}];\n");
        }

        text.Write($"creg data[{data}];\n");
        for (int qubit = 0; qubit < data; qubit++)
            text.Write($"measure q[{qubit}] -> data[{qubit}];\n");
    }

    /// <summary>A chequerboard of squares. Of the half squares, X is checked at the top and bottom, and Z at the sides.</summary>
    private static IEnumerable<(bool IsX, int[] Data)> Checks(int distance) =>
        from row in Enumerable.Range(-1, distance + 1)
        from column in Enumerable.Range(-1, distance + 1)
        let isX = (row + column) % 2 == 0
        let across = isX ? column : row
        where across >= 0 && across < distance - 1
        select (isX, (int[])[.. Enumerable.Range(0, 4).Select(corner => (Row: row + corner / 2, Column: column + corner % 2))
            .Where(at => (uint)at.Row < distance && (uint)at.Column < distance).Select(at => at.Row * distance + at.Column)]);
}
