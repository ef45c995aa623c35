namespace Ttn.Engine.Jobs;

/// <summary>What a job is given by the process that runs it. None of it changes the result.</summary>
internal sealed record JobContext
{
    public IProgress<JobProgress>? Progress { get; init; }

    /// <summary>Where the .npy file is written, if the job asks for the dense vector.</summary>
    public Stream? StateVector { get; init; }
}
