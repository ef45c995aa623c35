using System.Diagnostics;
using Ttn.Circuits.Generators;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Benchmarks.Paper;

/// <summary>Reruns the experiments of Seitz et al., Quantum 7, 964 (2023), and writes a page and plots for each.</summary>
internal static class Experiments
{
    public const int Seed = 1, LatticeLayers = 8;

    public static readonly TreeKind[] Trees = [TreeKind.Auto, TreeKind.Paper, TreeKind.Chain];

    /// <summary>The timed ones come last, when the code that they share with the others has been compiled in full.</summary>
    private static readonly (string Name, Func<Laboratory, Task<Findings>> Run)[] All =
    [
        ("dry-runs", _ => Task.FromResult(Bounds.DryRuns())),
        ("triangles", Bounds.TrianglesAsync),
        ("truncation", OverlapError.MeasureAsync),
        ("clusters", Timings.ClustersAsync),
        ("treelike", Timings.TreeLikeAsync),
        ("lattice", Timings.LatticeAsync),
    ];

    public static string NameOf(TreeKind tree) => tree.ToString().ToLowerInvariant();

    public static Request TreeLike(int qubits) => Laboratory.JobOf(text => RandomCircuits.TreeLike(text, qubits / 4, Seed));

    public static Request Lattice(int rows, int columns, int seed = Seed) =>
        Laboratory.JobOf(text => RandomCircuits.Lattice(text, rows, columns, LatticeLayers, seed));

    /// <summary>Runs the named experiments, or all of them, and returns the exit code.</summary>
    public static int Run(string[] names, string? folder)
    {
        if (names.Except(All.Select(one => one.Name)).FirstOrDefault() is { } unknown)
            return Fail($"no experiment is called \"{unknown}\": {string.Join(", ", All.Select(one => one.Name))}.", 2);
        if ((folder ?? DocsFolder()) is not { Length: > 0 } target)
            return Fail("name a folder for the results with --out.", 2);
        try
        {
            RunAsync(names, Directory.CreateDirectory(target).FullName).GetAwaiter().GetResult();
            return 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JobFailedException)
        {
            return Fail(error.Message, error is JobFailedException ? 4 : 2);
        }
    }

    private static async Task RunAsync(string[] names, string folder)
    {
        await using var laboratory = new Laboratory();
        foreach (TreeKind tree in Trees)
            await laboratory.TimeAsync(Lattice(3, 3).With(o => o with { Tree = new(tree) }), limit: 5);
        foreach ((string name, var run) in All.Where(one => names.Length == 0 || names.Contains(one.Name)))
        {
            var clock = Stopwatch.StartNew();
            Findings findings = await run(laboratory);
            findings.Save(folder, name, laboratory.Machine);
            Console.WriteLine($"{findings.Title} ({clock.Elapsed.TotalSeconds:F1} s)\n\n{findings.Table}");
        }

        Console.WriteLine($"The tables and plots are in {folder}");
    }

    private static string? DocsFolder()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "docs", "paper.md")))
            folder = folder.Parent;
        return folder is null ? null : Path.Combine(folder.FullName, "docs", "paper");
    }

    private static int Fail(string message, int code)
    {
        Console.Error.WriteLine($"ttn: {message}");
        return code;
    }
}
