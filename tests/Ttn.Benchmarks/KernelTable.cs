using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Ttn.Numerics.Simd;

namespace Ttn.Benchmarks;

/// <summary>Prints each kernel's speed on one thread, as a share of that of a matrix product.</summary>
internal static class KernelTable
{
    public static int Print(string[] parts)
    {
        static bool Matches(Kernel kernel, string part) => kernel.Name.Contains(part, StringComparison.OrdinalIgnoreCase);

        if (parts.FirstOrDefault(part => !Kernel.All.Any(kernel => Matches(kernel, part))) is { } unknown)
        {
            Console.Error.WriteLine(
                $"ttn: no kernel has \"{unknown}\" in its name: {string.Join("; ", Kernel.All.Select(k => k.Name))}.");
            return 2;
        }
        bool Wanted(Kernel kernel) => kernel == Kernel.All[0] || parts.Length == 0 || parts.Any(part => Matches(kernel, part));

        var log = new AccumulationLogger();
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(Job.ShortRun.WithIterationCount(6).WithToolchain(InProcessEmitToolchain.Instance))
            .AddFilter(new SimpleFilter(benchmark => Wanted(KernelOf(benchmark))))
            .AddLogger(log)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
            .WithOptions(ConfigOptions.DisableLogFile);
        Summary summary = BenchmarkRunner.Run<KernelBenchmark>(config);
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => report.ResultStatistics is null))
        {
            Console.Error.Write(log.GetLog());
            return 4;
        }
        double yardstick = Gigaflops(summary.Reports.Single(report => KernelOf(report.BenchmarkCase) == Kernel.All[0]));
        Tables.Head(
            "Kernel", "Mean ms", "Deviation ms", "GFLOP/s", $"Share of the first row, with vectors of {VectorWidth.Widest} bits");
        foreach (BenchmarkReport report in summary.Reports)
        {
            Tables.Row(KernelOf(report.BenchmarkCase).Name, $"{report.ResultStatistics!.Mean / 1e6:F2}",
                $"{report.ResultStatistics.StandardDeviation / 1e6:F2}", $"{Gigaflops(report):F1}",
                $"{Gigaflops(report) / yardstick:P0}");
        }
        return 0;
    }

    private static Kernel KernelOf(BenchmarkCase benchmark) =>
        Kernel.All[(int)benchmark.Parameters[nameof(KernelBenchmark.Index)]];

    /// <summary>A complex multiply-add is eight real operations, and the mean is in nanoseconds.</summary>
    private static double Gigaflops(BenchmarkReport report) =>
        8 * KernelOf(report.BenchmarkCase).MultiplyAdds / report.ResultStatistics!.Mean;
}
