using Ttn.Jobs.Requests;

namespace Ttn.Benchmarks.Paper;

/// <summary>The experiments that time exact runs.</summary>
internal static class Timings
{
    private const string Caption =
        "Seconds are for choosing the tree and applying the gates in a warm process; a short run is the best of up to five. "
        + "Choosing is\nthe first part, with any pilots. The bond is the largest at any time, and the entries are those of the "
        + "final state. \"No fit\"\nis over 2 GB.";

    private static readonly string[] Measured = ["Seconds", "Choosing", "Bond", "Entries"];

    public static Task<Findings> TreeLikeAsync(Laboratory laboratory) => CompareAsync(
        laboratory, "treelike", "Time on the tree-like circuit", limit: 1,
        [.. Enumerable.Range(5, 5).Select(units => (4 * units + 1, Experiments.TreeLike(4 * units + 1)))]);

    public static Task<Findings> LatticeAsync(Laboratory laboratory) => CompareAsync(
        laboratory, "lattice", "Time on the lattice", limit: 4,
        [.. new[] { (3, 3), (3, 4), (4, 4), (4, 5), (5, 5) }.Select(((int Rows, int Columns) size) =>
            (size.Rows * size.Columns, Experiments.Lattice(size.Rows, size.Columns)))]);

    public static async Task<Findings> ClustersAsync(Laboratory laboratory)
    {
        var time = new Figure("clusters-time", "Time by the number of clusters", "Clusters", "Seconds");
        var size = new Figure("clusters-entries", "Entries by the number of clusters", "Clusters", "Entries");
        var findings = new Findings("The number of clusters", Caption, ["Circuit", "Clusters", .. Measured], time, size);
        foreach ((string name, Request job) in
            new[] { ("tree-like 37", Experiments.TreeLike(37)), ("lattice 16", Experiments.Lattice(4, 4)) })
        {
            foreach (int clusters in (int[])[2, 3, 4, 5, 6, 8, 9, 10, 12, 16])
            {
                Trial trial = await laboratory.TimeAsync(job
                    .With(o => o with { Tree = TreeShape.Paper(), Clusters = clusters }), limit: 0.5);
                time.Add(name, clusters, trial.Seconds);
                size.Add(name, clusters, trial.Result?.Entries);
                findings.Add([name, $"{clusters}", .. Cells(trial)]);
            }
        }

        return findings;
    }

    private static async Task<Findings> CompareAsync(
        Laboratory laboratory, string name, string title, double limit, (int Qubits, Request Job)[] circuits)
    {
        var time = new Figure($"{name}-time", title, "Qubits", "Seconds");
        var size = new Figure($"{name}-entries", "Entries of the final state", "Qubits", "Entries");
        var findings = new Findings(title, Caption, ["Qubits", "Tree", .. Measured], time, size);
        Dictionary<TreeKind, Trial> latest = [];
        foreach ((int qubits, Request job) in circuits)
        {
            foreach (TreeKind tree in Experiments.Trees)
            {
                Trial trial = latest[tree] = latest.GetValueOrDefault(tree) is { Result: null }
                    ? new Trial(null, "not tried")
                    : await laboratory.TimeAsync(job.With(o => o with { Tree = new(tree) }), limit);
                time.Add(Experiments.NameOf(tree), qubits, trial.Seconds);
                size.Add(Experiments.NameOf(tree), qubits, trial.Result?.Entries);
                findings.Add([$"{qubits}", Experiments.NameOf(tree), .. Cells(trial)]);
            }
        }

        return findings;
    }

    private static string[] Cells(Trial trial) =>
        [trial.Time, $"{trial.Result?.Seconds.Plan:0.0000}", $"{trial.Result?.MaxBond:N0}", $"{trial.Result?.Entries:N0}"];
}
