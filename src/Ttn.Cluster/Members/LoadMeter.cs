using System.Diagnostics;

namespace Ttn.Cluster.Members;

/// <summary>How many cores this process has kept busy since the last reading.</summary>
internal sealed class LoadMeter
{
    private readonly Stopwatch since = Stopwatch.StartNew();
    private TimeSpan spent = Environment.CpuUsage.TotalTime;

    public double Read()
    {
        (TimeSpan before, spent) = (spent, Environment.CpuUsage.TotalTime);
        double cores = (spent - before) / (since.Elapsed + TimeSpan.FromMilliseconds(1));
        since.Restart();
        return Math.Round(Math.Min(cores, Environment.ProcessorCount), 2);
    }
}
