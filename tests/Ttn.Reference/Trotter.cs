using System.Globalization;

namespace Ttn.Reference;

/// <summary>Time evolution on a chain, in which the losses of all steps point the same way.</summary>
public static class Trotter
{
    /// <summary>The Heisenberg model from the Néel state, on a register q.</summary>
    public static string Heisenberg(int qubits, int steps, double angle) =>
        string.Concat(Enumerable.Range(0, qubits / 2).Select(i => $"x q[{2 * i}];"))
            + Steps(qubits, steps, angle, "rxx ryy rzz", "");

    public static string Ising(int qubits, int steps, double angle) =>
        Steps(qubits, steps, angle, "rzz", string.Create(CultureInfo.InvariantCulture, $"rx({0.9 * angle}) q;"));

    private static string Steps(int qubits, int steps, double angle, string couplings, string field) => string.Concat(
        Enumerable.Repeat(
            string.Concat(
                from i in Enumerable.Range(0, qubits - 1).OrderBy(i => i % 2)
                from gate in couplings.Split(' ')
                select string.Create(CultureInfo.InvariantCulture, $"{gate}({angle}) q[{i}],q[{i + 1}];")) + field,
            steps));
}
