using System.Globalization;

namespace Ttn.Reference;

/// <summary>Seeded gates on a register q, of the kinds that chemistry and arithmetic use.</summary>
public static class DailyCircuits
{
    /// <summary>Givens rotations and number-number phases on a half-filled line, which conserve the number of ones.</summary>
    public static string Orbitals(int qubits, int layers, double angle, int seed)
    {
        var random = new Random(seed);
        string Angle() => (angle * (2 * random.NextDouble() - 1)).ToString("R", CultureInfo.InvariantCulture);
        return "gate givens(t) a, b { cx b, a; cry(t) a, b; cx b, a; }"
            + string.Concat(Enumerable.Range(0, qubits / 2).Select(i => $"x q[{2 * i}];"))
            + string.Concat(
                from layer in Enumerable.Range(0, layers)
                from i in Enumerable.Range(0, qubits - 1)
                where i % 2 == layer % 2
                select $"givens({Angle()}) q[{i}],q[{i + 1}]; cp({Angle()}) q[{i}],q[{i + 1}];");
    }

    /// <summary>Rotations about Pauli strings on runs of neighbours, each written as a ladder of CX.</summary>
    public static string Excitations(int qubits, int count, double angle, int seed)
    {
        var random = new Random(seed);
        return string.Concat(Enumerable.Range(0, count).Select(_ =>
        {
            int length = random.Next(3, Math.Min(qubits, 9) + 1), first = random.Next(qubits - length + 1);
            int last = first + length - 1;
            (string Open, string Close)[] layers =
            [
                .. new[] { first, last }.Select(q =>
                    random.Next(2) == 0 ? ($"h q[{q}];", $"h q[{q}];") : ($"sx q[{q}];", $"sxdg q[{q}];")),
                .. Enumerable.Range(first, length - 1).Select(q => $"cx q[{q}],q[{q + 1}];").Select(cx => (cx, cx)),
            ];
            return string.Concat(layers.Select(layer => layer.Open))
                + string.Create(CultureInfo.InvariantCulture, $"rz({angle * random.NextDouble():R}) q[{last}];")
                + string.Concat(layers.Select(layer => layer.Close).Reverse());
        }));
    }

    /// <summary>Gates drawn from a list such as "x/1 ccx/3", each with its number of qubits, on any qubits.</summary>
    public static string Drawn(int qubits, int count, string gates, int seed)
    {
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, qubits)];
        string[][] kinds = [.. gates.Split(' ').Select(gate => gate.Split('/'))];
        return string.Concat(Enumerable.Range(0, count).Select(_ =>
        {
            string[] kind = kinds[random.Next(kinds.Length)];
            random.Shuffle(order);
            IEnumerable<int> chosen = order.Take(int.Parse(kind[1], CultureInfo.InvariantCulture));
            return $"{kind[0]} {string.Join(',', chosen.Select(qubit => $"q[{qubit}]"))};";
        }));
    }

    /// <summary>A sum of Pauli strings on one to six qubits each.</summary>
    public static string Hamiltonian(int qubits, int terms, int seed)
    {
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, qubits)];
        return string.Join(" + ", Enumerable.Range(0, terms).Select(_ =>
        {
            random.Shuffle(order);
            string[] factors = [.. order.Take(random.Next(1, 7)).Select(qubit => $"{"XYZ"[random.Next(3)]}{qubit}")];
            return string.Create(CultureInfo.InvariantCulture, $"{random.NextDouble():0.000}*{string.Join(' ', factors)}");
        }));
    }
}
