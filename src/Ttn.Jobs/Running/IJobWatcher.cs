using Ttn.Engine.Runs;

namespace Ttn.Jobs.Running;

/// <summary>Whoever schedules a job among others, and shows it while it runs.</summary>
internal interface IJobWatcher
{
    /// <summary>A run is about to start, whose gates are counted at so many seconds of one core.</summary>
    void Expect(double seconds);

    /// <summary>The state that the job is working on. Any thread may read its tree and its ledger, but nothing else.</summary>
    void Show(TreeState state);

    void HasCheckpointed();
}
