namespace Ttn.Benchmarks;

/// <summary>
/// Prints Markdown tables of whole runs, row by row. Each returns whether every run but the baselines finished.
/// </summary>
internal static class Tables
{
    public const string OutOfTime = "out of time";

    private const int MostSeconds = 600;

    public static bool Standard(Runner runner, Workload[] workloads, int limit, string memory)
    {
        Head("Workload", "Seconds", "Goal", "Peak MB", "Of the memory limit", "Fidelity", "chain / auto", "paper / auto");
        bool finished = true;
        foreach (Workload workload in workloads)
        {
            runner.Load(workload);
            Measurement run = runner.Run(workload.Options, MostSeconds);
            if (run.Failure is not null)
            {
                Row(workload.Name, run.Failure);
                finished = false;
                continue;
            }
            string Against(string tree) =>
                Ratio(runner.Run([.. workload.Options, "--tree", tree, "--memory", memory], limit), run);
            Row(workload.Name, $"{run.Seconds:F2}", $"{workload.Goal}", $"{run.Megabytes:F0}",
                MemoryShare(run), $"{run.Fidelity:G4}", Against("chain"), Against("paper"));
        }
        return finished;
    }

    public static bool Scaling(Runner runner, Workload[] workloads)
    {
        Head("Workload", "Gates", "Seconds", "Read", "Plan", "Simulate", "Peak MB", "Of the memory limit", "Growth");
        var done = new Dictionary<string, Measurement>();
        foreach (Workload workload in workloads)
        {
            int gates = runner.Load(workload);
            Measurement run = runner.Run(workload.Options, MostSeconds);
            if (run.Failure is not null)
            {
                Row(workload.Name, $"{gates:N0}", run.Failure);
                continue;
            }
            done[workload.Name] = run;
            string growth = workload.Tenth is { } name && done.TryGetValue(name, out Measurement? tenth)
                ? $"{run.Seconds / tenth.Seconds:F1} x the time and {run.Megabytes / tenth.Megabytes:F1} x the memory of {name}"
                : "";
            Row(workload.Name, $"{gates:N0}", $"{run.Seconds:F2}", $"{run.SecondsOf("read"):F2}", $"{run.SecondsOf("plan"):F2}",
                $"{run.SecondsOf("simulate"):F2}", $"{run.Megabytes:F0}", MemoryShare(run), growth);
        }
        return done.Count == workloads.Length;
    }

    public static void Head(params string[] titles)
    {
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static string MemoryShare(Measurement run) => $"{run.Megabytes / run.AllowedMegabytes:P0}";

    /// <summary>
    /// Under a cap a baseline may be quick by keeping less of the state, so a fidelity that differs is shown too.
    /// </summary>
    private static string Ratio(Measurement baseline, Measurement run) => baseline.Failure switch
    {
        OutOfTime => $"> {baseline.Seconds / run.Seconds:F1}",
        { } failure => failure,
        _ when Math.Abs(baseline.Fidelity - run.Fidelity) > 1e-3 =>
            $"{baseline.Seconds / run.Seconds:F1} (fidelity {baseline.Fidelity:G2})",
        _ => $"{baseline.Seconds / run.Seconds:F1}",
    };
}
