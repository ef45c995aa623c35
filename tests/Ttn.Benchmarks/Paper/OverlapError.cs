using System.Globalization;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Benchmarks.Paper;

/// <summary>What truncation costs and saves: 1 - |⟨cut|exact⟩|² against 1 - M(cut) / M(exact).</summary>
internal static class OverlapError
{
    private const int Trials = 10, Side = 4, Clusters = 4;
    private const double Limit = 5;

    private static readonly double[] Cutoffs = [1e-4, 1e-3, 3e-3, 1e-2, 3e-2];

    public static async Task<Findings> MeasureAsync(Laboratory laboratory)
    {
        Figure onTree = Plot("paper", "the paper's tree"), onChain = Plot("chain", "the chain");
        var findings = new Findings(
            "Overlap error against memory saved",
            $"{Trials} random {Side} x {Side} lattices: the mean, and in brackets the range. The paper's tree has {Clusters} "
            + "clusters. The error is measured against\nthe exact state vector, and the memory against the final entries of the "
            + "exact run on the same tree. The estimate is 1 minus the\nfidelity that the run itself reports.",
            ["Tree", "Cutoff", "Memory saved", "Overlap error", "Estimate"], onTree, onChain);
        foreach ((TreeKind tree, Figure figure) in new[] { (TreeKind.Paper, onTree), (TreeKind.Chain, onChain) })
        {
            foreach (IGrouping<double, Cut> cuts in (await CutAsync(laboratory, tree)).GroupBy(cut => cut.Cutoff))
            {
                foreach (Cut cut in cuts)
                    figure.Add($"{cuts.Key}", 100 * cut.Saved, cut.Error);
                findings.Add(
                    Experiments.NameOf(tree), $"{cuts.Key}", Spread([.. cuts.Select(cut => cut.Saved)], "0.0%"),
                    Spread([.. cuts.Select(cut => cut.Error)], "0.0e0"), $"{cuts.Average(cut => cut.Estimate):0.0e0}");
            }
        }

        return findings;
    }

    private static Figure Plot(string name, string tree) =>
        new($"truncation-{name}", $"Error on {tree}, by cutoff", "Memory saved, %", "Overlap error") { Joined = false };

    private static async Task<List<Cut>> CutAsync(Laboratory laboratory, TreeKind tree)
    {
        List<Cut> cuts = [];
        int? clusters = tree == TreeKind.Paper ? Clusters : null;
        for (int seed = 1; seed <= Trials; seed++)
        {
            Request job = Experiments.Lattice(Side, Side, seed).With(o => o with { Tree = new(tree), Clusters = clusters });
            (Result whole, Complex[] exact) = await laboratory.StateAsync(job, Limit);
            foreach (double cutoff in Cutoffs)
            {
                (Result cut, Complex[] state) = await laboratory.StateAsync(job.With(o => o with { Cutoff = cutoff }), Limit);
                cuts.Add(new Cut(cutoff, 1 - (double)cut.Entries / whole.Entries, 1 - Fidelity(state, exact), 1 - cut.Fidelity));
            }
        }

        return cuts;
    }

    private static double Fidelity(Complex[] one, Complex[] other) =>
        Math.Pow(Inner(one, other).Magnitude, 2) / (Inner(one, one) * Inner(other, other)).Real;

    private static Complex Inner(Complex[] bra, Complex[] ket)
    {
        Complex sum = 0;
        for (int i = 0; i < bra.Length; i++)
            sum += Complex.Conjugate(bra[i]) * ket[i];
        return sum;
    }

    private static string Spread(double[] values, string format)
    {
        string Show(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        return $"{Show(values.Average())} ({Show(values.Min())} to {Show(values.Max())})";
    }

    private sealed record Cut(double Cutoff, double Saved, double Error, double Estimate);
}
