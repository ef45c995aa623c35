using Ttn.Circuits.Model;
using static Ttn.Reference.Standard;

namespace Ttn.Reference;

/// <summary>
/// Seeded circuits that mix generic gates with every pattern that is simplified or carried in a way of its own.
/// </summary>
internal static class RandomGates
{
    /// <summary>Exactly <paramref name="count"/> gates, on one qubit or more.</summary>
    public static Gate[] Gates(Random random, int qubits, int count)
    {
        var gates = new List<Gate>();
        int[] order = [.. Enumerable.Range(0, qubits)];
        while (gates.Count < count)
        {
            // Now and then the same qubits come again, so that runs form.
            if (random.Next(4) > 0)
                random.Shuffle(order);
            gates.AddRange(random.Next(Math.Min(qubits, 3) * 2) switch
            {
                0 or 1 => [OnOne(random, order[0])],
                2 or 3 => OnTwo(random, order[0], order[1]),
                4 => Fan(random, order),
                _ => random.Next(3) == 0
                    ? Ladder(random, order[..random.Next(3, Math.Min(qubits, 7) + 1)])
                    : [OnMany(random, order)],
            });
        }

        return [.. gates.Take(count)];
    }

    /// <summary>A rotation about a string on these qubits, by a chain, a fountain or a tree of CX, in any basis.</summary>
    public static Gate[] Ladder(Random random, int[] q)
    {
        List<(Gate Open, Gate Close)> layers = [];
        foreach (int qubit in q)
        {
            layers.AddRange(random.Next(4) switch
            {
                0 => [(H(qubit), H(qubit))],
                1 => [(Phase(-Math.PI / 2, qubit), Phase(Math.PI / 2, qubit)), (H(qubit), H(qubit))],
                2 => [(Rotation(Pauli.X, -Math.PI / 2, qubit), Rotation(Pauli.X, Math.PI / 2, qubit))],
                _ => [],
            });
        }
        layers.AddRange(q[..^1].Select((qubit, i) => Cx(qubit, q[random.Next(i + 1, q.Length)])).Select(cx => (cx, cx)));
        Gate middle = random.Next(2) == 0 ? Rotation(Pauli.Z, Angle(random), q[^1]) : Phase(Angle(random), q[^1]);
        return [.. layers.Select(layer => layer.Open), middle, .. layers.Select(layer => layer.Close).Reverse()];
    }

    /// <summary>A row-major unitary from the Haar measure: Gram–Schmidt on Gaussian rows.</summary>
    public static Complex[] Unitary(Random random, int side)
    {
        var rows = new List<Complex[]>();
        while (rows.Count < side)
        {
            Complex[] row = [.. Enumerable.Range(0, side).Select(_ => Gaussian(random))];

            // The second pass removes what rounding left of the first.
            foreach (Complex[] earlier in rows.Concat(rows))
            {
                Complex overlap = new DenseState(earlier).Overlap(row);
                row = [.. row.Zip(earlier, (x, y) => x - overlap * y)];
            }

            rows.Add(Normalized(row));
        }

        return [.. rows.SelectMany(row => row)];
    }

    /// <summary>The amplitudes of a state from the Haar measure.</summary>
    public static Complex[] State(Random random, int qubits) =>
        Normalized([.. Enumerable.Range(0, 1 << qubits).Select(_ => Gaussian(random))]);

    private static Complex[] Normalized(Complex[] vector)
    {
        double norm = Math.Sqrt(vector.Sum(x => x.Magnitude * x.Magnitude));
        return [.. vector.Select(x => x / norm)];
    }

    private static Complex Gaussian(Random random) =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Angle(random));

    private static double Angle(Random random) => Math.Tau * random.NextDouble();

    private static Gate Haar(Random random, params int[] targets) => new(targets, Unitary(random, 1 << targets.Length));

    private static Gate SwapOrHaar(Random random, int a, int b) => random.Next(2) == 0 ? Swap(a, b) : Haar(random, a, b);

    private static Gate OnOne(Random random, int a) => random.Next(9) switch
    {
        0 => H(a),
        1 => Of((Pauli)random.Next(3), a),
        2 => Phase(Math.PI / 2, a),
        3 => Rotation((Pauli)random.Next(3), Angle(random), a),
        4 => Haar(random),
        5 => Haar(random).When(a, random.Next(2) == 0),
        _ => Haar(random, a),
    };

    private static Gate[] OnTwo(Random random, int a, int b) => random.Next(12) switch
    {
        0 => [Cx(a, b)],
        1 => [Of((Pauli)random.Next(3), b).When(a)],
        2 => [Cx(a, b), Rotation(Pauli.Z, Angle(random), b), Cx(a, b)],
        3 => [Swap(a, b)],
        4 => [Cx(a, b), Cx(b, a), Cx(a, b)],
        5 => [Haar(random, b).When(a, random.Next(2) == 0)],
        6 => [Cx(a, b), Phase(Angle(random), a), Cx(a, b)],
        7 => [Phase(Angle(random), b).When(a), Swap(a, b)],
        8 => [Haar(random).When(a).When(b, random.Next(2) == 0)],
        _ => [Haar(random, a, b)],
    };

    private static Gate OnMany(Random random, int[] q) => random.Next(5) switch
    {
        0 => Cx(q[1], q[2]).When(q[0]),
        1 => Swap(q[1], q[2]).When(q[0]),
        2 => Haar(random, q[..3]),
        _ => Controlled(random, q[..random.Next(3, Math.Min(q.Length, 5) + 1)], random.Next(4)),
    };

    private static Gate Controlled(Random random, int[] qubits, int targets) =>
        qubits[targets..].Aggregate(Haar(random, qubits[..targets]), (gate, control) => gate.When(control, random.Next(3) > 0));

    /// <summary>Gates that all commute with one axis of the first qubit.</summary>
    private static IEnumerable<Gate> Fan(Random random, int[] q)
    {
        var axis = (Pauli)Math.Min(random.Next(4), (int)Pauli.Z);
        for (int i = 1, end = random.Next(3, Math.Min(q.Length, 7) + 1); i < end; i++)
        {
            if (random.Next(4) == 0)
                yield return random.Next(2) == 0 ? Rotation(axis, Angle(random), q[0]) : Haar(random, q[i]);
            if (axis != Pauli.Z)
                yield return Rotation(axis, Angle(random), q[0]).When(q[i]);
            else if (i + 1 < end && random.Next(3) == 0)
                yield return SwapOrHaar(random, q[i], q[++i]).When(q[0], random.Next(4) > 0);
            else
                yield return Phase(Angle(random), q[i]).When(q[0]);
        }
    }
}
