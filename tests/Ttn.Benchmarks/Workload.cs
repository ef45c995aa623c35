using Ttn.Circuits.Generators;
using Ttn.Reference;

namespace Ttn.Benchmarks;

/// <summary>A generated circuit, and the options of <c>ttn run</c> for it.</summary>
internal sealed record Workload(string Name, Action<TextWriter> Write)
{
    private const int Seed = 1;

    /// <summary>Seconds for the whole command on two cores.</summary>
    public double Goal { get; init; }

    public string[] Options { get; init; } = ["--shots", "1"];

    /// <summary>The workload of which this one is ten times the size.</summary>
    public string? Tenth { get; init; }

    public static Workload[] Standard =>
    [
        TreeLike(9) with { Goal = 1 },
        TreeLike(250) with { Goal = 2.5 },
        new("triangles-81", text => RandomCircuits.Triangles(text, 2, Seed)) { Goal = 1.5 },
        new("triangles-243", text => RandomCircuits.Triangles(text, 3, Seed)) { Goal = 4 },
        new("shuffled-64", text => RandomCircuits.Brickwork(text, 64, 6, shuffled: true, Seed)) { Goal = 1.5 },
        new("qaoa-tree-127", text => GraphCircuits.MaxCut(text, Graphs.BinaryTree(127), 4, Seed)) { Goal = 2 },
        new("qaoa-cubic-48", text => GraphCircuits.MaxCut(text, Graphs.RandomCubic(48, Seed), 1, Seed)) { Goal = 2 },
        new("qft-64", text => AlgorithmCircuits.Fourier(text, 64, Seed)) { Goal = 3 },
        new("brickwork-64", text => RandomCircuits.Brickwork(text, 64, 16, shuffled: false, Seed))
        {
            Goal = 3.2,
            Options = Capped(128),
        },
        new("lattice-49", text => RandomCircuits.Lattice(text, 7, 7, 4, Seed)) { Goal = 2, Options = Capped(64) },
        new("lattice-25", text => RandomCircuits.Lattice(text, 5, 5, 8, Seed)) { Goal = 4 },
        Ising("weight-10", GraphCircuits.IsingWeightTen),
        Ising("magnetization", GraphCircuits.IsingMagnetization),
        Daily("ising-100", 100, () => Trotter.Ising(100, 150, 0.04)) with { Goal = 3.5 },
        Daily("heisenberg-100", 100, () => Trotter.Heisenberg(100, 40, 0.05)) with { Goal = 8 },
        Daily("orbitals-32", 32, () => DailyCircuits.Orbitals(32, 16, 0.3, Seed)) with { Goal = 1.3 },
        Daily("orbitals-32-energy", 32, () => DailyCircuits.Orbitals(32, 16, 0.3, Seed)) with
        {
            Goal = 10,
            Options = ["--observable", DailyCircuits.Hamiltonian(32, 2000, Seed)],
        },
        Daily("toffoli-400", 400, () => "x q;" + DailyCircuits.Drawn(400, 5000, "x/1 cx/2 ccx/3", Seed)) with { Goal = 0.8 },
        Daily("noisy-ising-60", 60, () => Trotter.Ising(60, 5, 0.9)) with
        {
            Goal = 24,
            Options = ["--shots", "1000", "--noise", "two_qubit=0.01"],
        },
        new("surface-code-17", text => DynamicCircuits.SurfaceCode(text, 3)) { Goal = 10, Options = ["--shots", "1000"] },
        new("teleportation-41", text => DynamicCircuits.Teleportation(text, 20)) { Goal = 10, Options = ["--shots", "4000"] },
        Clifford("clifford-100", 0) with { Goal = 0.8 },
        Clifford("clifford-100-few-others", 0.001) with { Goal = 1 },
        Surface("surface-5", 5, 1_000_000) with { Goal = 5 },
        Surface("surface-5-coherent", 5, 1000, "rx(0.1)") with { Goal = 1.5 },
        Surface("surface-11", 11, 10_000) with { Goal = 2.5 },
        Surface("surface-11-noisy", 11, 0) with
        {
            Goal = 3,
            Options = ["--shots", "10000", "--noise", "one_qubit=0.001,two_qubit=0.001,readout=0.001"],
        },
        Daily("all-pairs-1024", 1024, () => string.Concat(Enumerable.Repeat("ry(0.7) q;" + string.Concat(
            from first in Enumerable.Range(0, 1024)
            from second in Enumerable.Range(first + 1, 1023 - first)
            select $"cx q[{first}],q[{second}];"), 3)) + "ry(0.7) q;") with { Goal = 5 },
    ];

    public static Workload[] Scaling =>
    [
        TreeLike(25),
        TreeLike(250) with { Tenth = "treelike-101" },
        TreeLike(2500) with { Tenth = "treelike-1001" },
        Chain(1000, 7),
        Chain(10_000, 7) with { Tenth = "chain-1000-by-7" },
        Chain(1000, 70) with { Tenth = "chain-1000-by-7" },
        Chain(10_000, 70) with { Tenth = "chain-1000-by-70" },
    ];

    public bool Matches(string part) => Name.Contains(part, StringComparison.OrdinalIgnoreCase);

    private static string[] Capped(int bond) => ["--shots", "1", "--max-bond", $"{bond}"];

    private static Workload Daily(string name, int qubits, Func<string> gates) =>
        new(name, text => text.Write($"OPENQASM 2.0; include \"qelib1.inc\"; qreg q[{qubits}]; {gates()}"));

    private static Workload Clifford(string name, double others) =>
        Daily(name, 100, () => CliffordCircuits.Definitions + new CliffordCircuits(new(Seed), 100, others).Gates(6000)) with
        {
            Options = ["--shots", "1000"],
        };

    private static Workload Surface(string name, int distance, int shots, params string[] errors) =>
        new(name, text => DynamicCircuits.SurfaceMemory(text, distance, errors)) { Options = ["--shots", $"{shots}"] };

    private static Workload TreeLike(int units) =>
        new($"treelike-{4 * units + 1}", text => RandomCircuits.TreeLike(text, units, Seed));

    /// <summary>Brickwork under a small cap, so that a gate costs the same at any depth.</summary>
    private static Workload Chain(int qubits, int layers) =>
        new($"chain-{qubits}-by-{layers}", text => RandomCircuits.Brickwork(text, qubits, layers, shuffled: false, Seed))
        {
            Options = Capped(4),
        };

    private static Workload Ising(string name, string observable) =>
        new($"ising-127-{name}", text => GraphCircuits.KickedIsing(text, 5, 1))
        {
            Goal = 5,
            Options = ["--observable", observable],
        };
}
