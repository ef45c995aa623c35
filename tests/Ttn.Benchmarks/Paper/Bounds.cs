using Ttn.Circuits.Generators;
using Ttn.Jobs.DryRuns;
using Ttn.Jobs.Requests;

namespace Ttn.Benchmarks.Paper;

/// <summary>The experiments on how the bounds grow with the circuit.</summary>
internal static class Bounds
{
    private const int MostLevels = 3, MostLevelsRun = 2;

    public static Findings DryRuns()
    {
        (string Name, string Title, (int Qubits, Request Job)[] Circuits)[] families =
        [
            ("treelike", "tree-like", [.. Enumerable.Range(0, 13).Select(i => (8 * i + 5, Experiments.TreeLike(8 * i + 5)))]),
            ("lattice", "lattice", [.. Enumerable.Range(3, 8).Select(side => (side * side, Experiments.Lattice(side, side)))]),
        ];
        Figure[] figures =
        [
            .. families.SelectMany(family => new Figure[]
            {
                new($"dry-{family.Name}-bond", $"Bound on the bond, {family.Title}", "Qubits", "Largest bond") { Base = 2 },
                new($"dry-{family.Name}-entries", $"Bound on the entries, {family.Title}", "Qubits", "Entries") { Base = 2 },
            }),
        ];
        var findings = new Findings(
            "Dry runs", "Upper bounds on the largest bond and on the entries M, as `ttn plan` gives them.",
            ["Circuit", "Qubits", .. Heads("Bond"), .. Heads("M")], figures);
        foreach ((int index, (_, string title, var circuits)) in families.Index())
        {
            foreach ((int qubits, Request job) in circuits)
            {
                Dictionary<TreeKind, Forecast> forecasts = Laboratory.Forecasts(job);
                findings.Add(
                [
                    title, $"{qubits}", .. Record(figures[2 * index], qubits, tree => forecasts[tree].BondBits),
                    .. Record(figures[2 * index + 1], qubits, tree => forecasts[tree].EntryBits),
                ]);
            }
        }

        return findings;
    }

    public static async Task<Findings> TrianglesAsync(Laboratory laboratory)
    {
        var bonds = new Figure("triangles-bond", "Bound on the bond, nested triangles", "Levels", "Largest bond") { Base = 2 };
        var sizes = new Figure("triangles-entries", "Bound on the entries, nested triangles", "Levels", "Entries") { Base = 2 };
        var findings = new Findings(
            "Nested triangles",
            "Upper bounds on the largest bond and on the entries M. The nested tree has a node for each cluster of nine qubits "
            + $"and for each\ntriangle. The last column is the largest bond of a run on it, made up to {MostLevelsRun} levels.",
            ["Levels", "Qubits", .. Heads("Bond"), "Bond, nested", .. Heads("M"), "M, nested", "Bond in a run, nested"],
            bonds, sizes);
        for (int levels = 0; levels <= MostLevels; levels++)
        {
            Request job = Laboratory.JobOf(text => RandomCircuits.Triangles(text, levels, Experiments.Seed))
                .With(o => o with { Tree = TreeShape.FromJson(NestedTree(levels, 0)) });
            Dictionary<TreeKind, Forecast> forecasts = Laboratory.Forecasts(job);
            Forecast nested = forecasts[TreeKind.File];
            Trial? run = levels <= MostLevelsRun ? await laboratory.RunAsync(job, limit: 3) : null;
            findings.Add(
            [
                $"{levels}", $"{nested.Tree.QubitCount}",
                .. Record(bonds, levels, tree => forecasts[tree].BondBits), Record(bonds, "nested", levels, nested.BondBits),
                .. Record(sizes, levels, tree => forecasts[tree].EntryBits), Record(sizes, "nested", levels, nested.EntryBits),
                run?.Failure ?? $"{run?.Result?.MaxBond}",
            ]);
        }

        return findings;
    }

    /// <summary>The tree that follows the nesting, for the triangle with this number among those of its level.</summary>
    private static string NestedTree(int levels, int index) => levels == 0
        ? $"[{string.Join(',', Enumerable.Range(RandomCircuits.ClusterQubits * index, RandomCircuits.ClusterQubits))}]"
        : $"[{string.Join(',', Enumerable.Range(3 * index, 3).Select(part => NestedTree(levels - 1, part)))}]";

    private static IEnumerable<string> Heads(string figure) =>
        Experiments.Trees.Select(tree => $"{figure}, {Experiments.NameOf(tree)}");

    private static string[] Record(Figure figure, int x, Func<TreeKind, double> bits) =>
        [.. Experiments.Trees.Select(tree => Record(figure, Experiments.NameOf(tree), x, bits(tree)))];

    /// <summary>Plots a bound, and returns its cell of the table.</summary>
    private static string Record(Figure figure, string label, int x, double bits)
    {
        figure.Add(label, x, Math.Pow(2, bits));
        return Forecast.Magnitude(bits);
    }
}
