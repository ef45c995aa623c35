using Ttn.Circuits.Model;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Conducting;

/// <summary>Applies operations to the state of a run, and restores the canonical form from which truncation lets it drift.</summary>
/// <param name="conductor">The run.</param>
/// <param name="lossy">Whether the settings allow enough truncation for the form to need restoring on the way.</param>
internal sealed class Evolution(Conductor conductor, bool lossy)
{
    /// <summary>The form is restored on the way when the edges have been cut this many times each, on average.</summary>
    private const int CutsBetweenRestorings = 32;

    /// <summary>A loss under this is only rounding errors of zero, and has left the form as it was.</summary>
    private const double Harmless = 1e-20;

    private long cuts;
    private double restoredAt;

    public async ValueTask ApplyAsync(Operation operation)
    {
        foreach (Step step in Scheduler.Steps(conductor.Tree, operation))
        {
            cuts += step.Parts.Length - 1;
            await conductor.AddAsync(step);
        }

        if (lossy && cuts > (long)CutsBetweenRestorings * conductor.Tree.NodeCount)
            await RestoreAsync();
    }

    /// <summary>Waits for all steps, and leaves every node an isometry with true Schmidt values, as the outputs assume.</summary>
    public async ValueTask SettleAsync()
    {
        await conductor.FlushAsync();

        // Restoring cuts at the cutoff once more; a coarse one can then disturb the form again, each time by less.
        for (double allowed = Harmless; conductor.Ledger.Loss - restoredAt > allowed; allowed = 1e-12)
        {
            restoredAt = conductor.Ledger.Loss;
            await RestoreAsync();
            await conductor.FlushAsync();
        }
    }

    private ValueTask RestoreAsync()
    {
        cuts = 0;
        return conductor.AddAsync(Scheduler.Identity(conductor.Tree, [.. Enumerable.Range(0, conductor.Tree.NodeCount)]));
    }
}
