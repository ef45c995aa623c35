using System.Diagnostics;
using Ttn.Jobs.Results;

namespace Ttn.Jobs.Running;

/// <summary>Adds up the wall-clock time of a job's phases, which may take turns.</summary>
internal sealed class PhaseClock
{
    private readonly Stopwatch lap = Stopwatch.StartNew(), whole = Stopwatch.StartNew();
    private readonly double[] seconds = new double[3];
    private double read;

    public PhaseSeconds Seconds =>
        new(read, seconds[(int)JobPhase.Planning], seconds[(int)JobPhase.Gates], seconds[(int)JobPhase.Outputs]);

    /// <summary>Seconds since the job began.</summary>
    public double Elapsed => whole.Elapsed.TotalSeconds;

    public void EndReading() => Book(ref read);

    /// <summary>Books the time since the last call.</summary>
    public void End(JobPhase phase) => Book(ref seconds[(int)phase]);

    /// <summary>So much of the planning was a pilot that has become the run.</summary>
    public void CountAsGates(TimeSpan flown)
    {
        seconds[(int)JobPhase.Planning] -= flown.TotalSeconds;
        seconds[(int)JobPhase.Gates] += flown.TotalSeconds;
    }

    private void Book(ref double sum)
    {
        sum += lap.Elapsed.TotalSeconds;
        lap.Restart();
    }
}
