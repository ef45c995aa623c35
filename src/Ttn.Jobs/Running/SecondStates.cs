using Ttn.Engine.Runs;

namespace Ttn.Jobs.Running;

/// <summary>A finished run whose nodes still hold its state, for the run with the next cap to be compared with.</summary>
/// <param name="Run">It owns the nodes.</param>
/// <param name="Part">The name of its part of the circuit.</param>
/// <param name="Values">Those of that part's observables.</param>
internal sealed record EarlierRun(Run Run, string Part, double[] Values);

/// <summary>What a job knows of the second states by which it measures fidelities.</summary>
internal sealed class SecondStates(bool allowed) : IAsyncDisposable
{
    private EarlierRun? earlier;

    public bool AreAllowed { get; set; } = allowed;

    /// <summary>Whether one may be to blame if the memory runs out.</summary>
    public bool AreInUse { get; set; }

    /// <summary>
    /// Whether a state may wait in its nodes through the next run, which takes more memory than a run after it.
    /// </summary>
    public bool MayWait { get; set; } = true;

    public bool HaveWaited { get; private set; }

    public void Keep(EarlierRun run) => (earlier, AreInUse, HaveWaited) = (run, true, true);

    /// <summary>Hands over the run that was kept, if it is of use; else ends it.</summary>
    public async Task<EarlierRun?> TakeAsync(Predicate<EarlierRun> isOfUse)
    {
        if (Interlocked.Exchange(ref earlier, null) is not { } taken)
            return null;
        if (isOfUse(taken))
            return taken;
        await taken.Run.DisposeAsync();
        return null;
    }

    public async ValueTask DisposeAsync() => await TakeAsync(_ => false);
}
