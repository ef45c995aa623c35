using BenchmarkDotNet.Attributes;

namespace Ttn.Benchmarks;

/// <summary>One case for each kernel. BenchmarkDotNet needs the class public and unsealed.</summary>
public class KernelBenchmark
{
    public static IEnumerable<int> Indices => Enumerable.Range(0, Kernel.All.Length);

    [ParamsSource(nameof(Indices))]
    public int Index { get; set; }

    [Benchmark]
    public void Run() => Kernel.All[Index].Run();
}
