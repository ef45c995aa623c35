using System.Diagnostics;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Running;

/// <summary>Adds up the wall-clock time of a job's phases, which may take turns.</summary>
internal sealed class PhaseClock
{
    private readonly Stopwatch lap = Stopwatch.StartNew();
    private readonly double[] seconds = new double[3];
    private double read;

    public PhaseSeconds Seconds =>
        new(read, seconds[(int)JobPhase.Planning], seconds[(int)JobPhase.Gates], seconds[(int)JobPhase.Outputs]);

    public void EndReading() => Book(ref read);

    /// <summary>Books the time since the last call.</summary>
    public void End(JobPhase phase) => Book(ref seconds[(int)phase]);

    private void Book(ref double sum)
    {
        sum += lap.Elapsed.TotalSeconds;
        lap.Restart();
    }
}
