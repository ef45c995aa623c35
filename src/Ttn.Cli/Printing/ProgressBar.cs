using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Printing;

/// <summary>A job's progress on the terminal's last line. A timer draws it, so reporting costs the engine one store.</summary>
internal sealed class ProgressBar : IProgress<JobProgress>, IDisposable
{
    private const int WidestBar = 30;
    private const int NarrowestBar = 5;
    private static readonly TimeSpan QuietStart = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly long start = TimeProvider.System.GetTimestamp();
    private readonly Timer timer;
    private volatile JobProgress? latest;
    private bool finished;

    private ProgressBar() => timer = new Timer(_ => Draw(), null, QuietStart, Period);

    /// <summary>Null unless standard error is a terminal.</summary>
    public static ProgressBar? Start() => StandardError.IsTerminal ? new ProgressBar() : null;

    /// <summary>The line, kept under <paramref name="width"/> because one that wraps cannot be erased.</summary>
    public static string Format(JobProgress? progress, TimeSpan elapsed, int width)
    {
        string clock = $"{(int)elapsed.TotalMinutes}:{elapsed.Seconds:00}";
        string line = progress?.Phase switch
        {
            null => $"{clock} reading",
            JobPhase.Planning => $"{clock} choosing the tree",
            JobPhase.Gates => WithBar($"{clock} gates", progress, width),
            _ => WithBar($"{clock} outputs", progress, width),
        };
        return line[..Math.Min(line.Length, width - 1)];
    }

    public void Report(JobProgress value) => latest = value;

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            finished = true;
            StandardError.ShowStatus("");
        }
    }

    private static string WithBar(string label, JobProgress progress, int width)
    {
        string state = $"bond {progress.MaxBond}  fidelity {progress.Fidelity:G4}  {ByteSize.Format(progress.StateBytes)}";
        if (progress.Total <= 0)
            return $"{label}  {state}";
        string count = $"{progress.Done}/{progress.Total}";
        // Room is left for the figures at their longest, so that the bar keeps its length while they change.
        int room = width - label.Length - 2 * $"{progress.Total}".Length - "[] /  bond 1024  fidelity 0.9999  1000 MB  ".Length;
        if (room < NarrowestBar)
            return $"{label} {count}  {state}";
        int length = Math.Min(room, WidestBar);
        int filled = (int)(length * Math.Clamp((double)progress.Done / progress.Total, 0, 1));
        return $"{label} [{new string('#', filled)}{new string('-', length - filled)}] {count}  {state}";
    }

    private void Draw()
    {
        lock (gate)
        {
            if (!finished)
                StandardError.ShowStatus(Format(latest, TimeProvider.System.GetElapsedTime(start), Screen.Width));
        }
    }
}
