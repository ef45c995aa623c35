namespace Ttn.Jobs.Batching;

/// <summary>Numbered pieces of work that need nothing of each other, such as shots or the rows of a sweep.</summary>
internal interface IErrand
{
    /// <summary>A lane in this process, with node actors of its own.</summary>
    ILane OpenLane(CancellationToken cancellation);

    /// <summary>All that another process needs to open lanes for it.</summary>
    void Write(BinaryWriter writer);

    IBatch ReadBatch(BinaryReader reader);
}

/// <summary>What some consecutive pieces of an errand gave. It does not depend on the lane, or on what that did before.</summary>
internal interface IBatch
{
    void Write(BinaryWriter writer);
}

/// <summary>Does batches, one at a time. Disposing it frees its memory.</summary>
internal interface ILane : IAsyncDisposable
{
    /// <exception cref="LaneLostException">The lane is gone, and another may do the batch.</exception>
    Task<IBatch> DoAsync(long first, long end);
}

/// <summary>A host with other processes, which can do whole batches.</summary>
internal interface IWorkers
{
    /// <summary>Lanes on the workers that there are, and on each that joins. It ends if none has room for one.</summary>
    /// <param name="errand">Their work.</param>
    /// <param name="entries">About the size of one state.</param>
    /// <param name="notify">Hears of lost workers.</param>
    /// <param name="cancellation">Ends the lanes' work too.</param>
    IAsyncEnumerable<ILane> LanesAsync(IErrand errand, long entries, Action<string> notify, CancellationToken cancellation);
}

/// <summary>The worker of a lane has gone.</summary>
internal sealed class LaneLostException(bool wasAtWork) : Exception
{
    /// <summary>False if it had gone before it was given the batch.</summary>
    public bool WasAtWork => wasAtWork;
}
