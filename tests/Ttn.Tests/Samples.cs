namespace Ttn.Tests;

internal static class Samples
{
    /// <summary>Far more shots than any test waits for.</summary>
    public static readonly RunOptions Endless = new() { Shots = 1_000_000_000, Seed = 1, Tree = TreeShape.Chain };

    public static QuantumCircuit Ghz(int qubits) => Enumerable.Range(1, qubits - 1)
        .Aggregate(new CircuitBuilder(qubits).H(0), (builder, qubit) => builder.CX(qubit - 1, qubit)).Build();

    public static QuantumCircuit Brickwork(int qubits, int layers)
    {
        var random = new Random(5);
        var builder = new CircuitBuilder(qubits);
        for (int layer = 0; layer < layers; layer++)
        {
            for (int qubit = 0; qubit < qubits; qubit++)
                builder.U(3 * random.NextDouble(), 6 * random.NextDouble(), 6 * random.NextDouble(), qubit);
            for (int qubit = layer % 2; qubit + 1 < qubits; qubit += 2)
                builder.CZ(qubit, qubit + 1);
        }

        return builder.Build();
    }
}

/// <summary>Unlike <see cref="Progress{T}"/>, it calls at once.</summary>
internal sealed class Listener(Action<RunProgress> heard) : IProgress<RunProgress>
{
    public void Report(RunProgress value) => heard(value);
}
