using System.Text.Json;
using Ttn.Circuits.Model;

namespace Ttn.Reference;

/// <summary>An instruction of an error: Kraus operators whose lowest bit is the first qubit, and how Aer writes them.</summary>
internal sealed record ErrorStep(int[] Qubits, Complex[][] Operators, string Name, object[]? Parameters = null);

/// <summary>An error of Aer's: one list of steps is drawn, or with <paramref name="Rates"/> each on its own.</summary>
internal sealed record ModelError(string Gate, int[]? OnQubits, ErrorStep[][] Lists, double[]? Chances, double[]? Rates = null);

/// <summary>A seeded noise model with every kind of error, for u3, cx, swap, reset and measure.</summary>
internal sealed class RandomNoise
{
    private readonly Random random;
    private readonly double strength;
    private readonly bool onlyPaulis;

    /// <param name="random">Decides it.</param>
    /// <param name="strength">About the chance of an error at each gate.</param>
    /// <param name="onlyPaulis">Whether all errors are mixtures of Pauli strings.</param>
    public RandomNoise(Random random, double strength, bool onlyPaulis = false)
    {
        (this.random, this.strength, this.onlyPaulis) = (random, strength, onlyPaulis);
        (string Gate, int Width, int[]? On)[] sites =
        [
            ("u3", 1, null), ("u3", 1, [1]), ("cx", 2, null), ("cx", 2, null), ("cx", 2, [1, 0]), ("swap", 2, null),
            ("reset", 1, null), ("measure", 1, null), ("measure", 1, [2]),
        ];
        Errors = [.. sites.Where(_ => random.Next(4) > 0).Select(site => Error(site.Gate, site.Width, site.On))];
        Readouts = [.. new int[]?[] { null, [0] }.Select(on => (on, new[] { Weak(), Weak() }))];
    }

    public ModelError[] Errors { get; }

    /// <summary>The chances of misreading a 0 and a 1.</summary>
    public (int[]? OnQubits, double[] Flips)[] Readouts { get; }

    public string ToJson() => JsonSerializer.Serialize(new
    {
        errors = Errors.Select(error => new Dictionary<string, object?>
        {
            ["type"] = error.Rates is null ? "qerror" : "plerror",
            ["operations"] = new[] { error.Gate },
            ["gate_qubits"] = error.OnQubits is null ? null : new[] { error.OnQubits },
            [error.Rates is null ? "probabilities" : "rates"] = error.Rates ?? error.Chances,
            ["instructions"] = error.Lists.Select(list =>
                list.Select(step => new { name = step.Name, qubits = step.Qubits, @params = step.Parameters })),
        }).Concat(Readouts.Select(readout => new Dictionary<string, object?>
        {
            ["type"] = "roerror",
            ["operations"] = (string[])["measure"],
            ["gate_qubits"] = readout.OnQubits is null ? null : new[] { readout.OnQubits },
            ["probabilities"] = (double[][])[[1 - readout.Flips[0], readout.Flips[0]], [readout.Flips[1], 1 - readout.Flips[1]]],
        })),
    });

    private static object Written(Complex[] matrix) =>
        matrix.Select(entry => new[] { entry.Real, entry.Imaginary }).Chunk((int)Math.Sqrt(matrix.Length));

    private double Weak() => strength * random.NextDouble();

    private ModelError Error(string gate, int width, int[]? on)
    {
        int[] all = [.. Enumerable.Range(0, width)];
        if (random.Next(5) == 0)
            return new(gate, on, [[Label(all)], [Label(all)]], null, [Weak(), Weak()]);
        double[] rare = [Weak() / 2, Weak() / 2];
        ErrorStep[] usual = random.Next(2) == 0 && !onlyPaulis ? [Kraus(Some(width), strength)] : [];
        ErrorStep identity = new([width - 1], [[1, 0, 0, 1]], "id");
        return new(
            gate, on, [[Step(width)], [identity, .. usual], [Step(width), Step(width)]], [rare[0], 1 - rare.Sum(), rare[1]]);
    }

    private int[] Some(int width) =>
        (width, random.Next(4)) switch { (1, _) or (_, 0) => [0], (_, 1) => [1], (_, 2) => [0, 1], _ => [1, 0] };

    private ErrorStep Step(int width)
    {
        int[] qubits = Some(width);
        Complex[] unitary = RandomGates.Unitary(random, 1 << qubits.Length);
        return (onlyPaulis ? 0 : random.Next(5)) switch
        {
            0 => Label(qubits),
            1 => new(qubits, [unitary], "unitary", [Written(unitary)]),
            2 => new(qubits[..1], [[1, 0, 0, 0], [0, 1, 0, 0]], "reset"),
            3 when qubits.Length == 2 => new(qubits, [[1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0]], "cx"),
            _ => Kraus(qubits, 1),
        };
    }

    private ErrorStep Label(int[] qubits)
    {
        Pauli[] letters = Array.ConvertAll(qubits, _ => (Pauli)random.Next(3));
        Complex[] low = DenseState.MatrixOf(letters[^1]), high = DenseState.MatrixOf(letters[0]);
        Complex[] matrix = qubits.Length == 1 ? low
            : [.. Enumerable.Range(0, 16).Select(i => high[i / 8 * 2 + i % 4 / 2] * low[i / 4 % 2 * 2 + i % 2])];
        return new(qubits, [matrix], "pauli", [string.Concat(letters)]);
    }

    /// <summary>A damping of each of a random basis's states by up to this much.</summary>
    private ErrorStep Kraus(int[] qubits, double most)
    {
        int side = 1 << qubits.Length;
        (Complex[] basis, Complex[] jump) = (RandomGates.Unitary(random, side), RandomGates.Unitary(random, side));
        double[] rates = [.. Enumerable.Range(0, side).Select(_ => most * random.NextDouble())];
        Complex[] Product(Func<int, int, Complex> left, Func<double, double> of) =>
            [.. Enumerable.Range(0, side * side).Select(i =>
            Enumerable.Range(0, side).Aggregate(Complex.Zero, (sum, k) =>
                sum + left(i / side, k) * Math.Sqrt(of(rates[k])) * basis[k * side + i % side]))];
        Complex[][] operators =
        [
            Product((row, k) => jump[row * side + k], rate => rate),
            Product((row, k) => Complex.Conjugate(basis[k * side + row]), rate => 1 - rate),
        ];
        return new(qubits, operators, "kraus", Array.ConvertAll(operators, Written));
    }
}
