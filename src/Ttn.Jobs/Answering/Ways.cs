using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Answers a job by a Clifford frame, by light cones or by its whole circuit, whichever promises to be quickest.
/// </summary>
internal sealed class Ways(Job job)
{
    private readonly Frames frames = new(job.Compiled, job.Options);
    private readonly Lazy<ConeStates?> cones = new(() => ConeStates.For(job));
    private readonly Part whole = Part.Whole(job);

    public async Task<Answer> AnswerAsync(int? cap) =>
        await WithoutFrameAsync(cap) ?? await FramedStates.AnswerAsync(job, frames.PartsAt(cap), cap);

    private async Task<Answer?> WithoutFrameAsync(int? cap)
    {
        // A frame takes noise shot by shot, so it gives way to observables that can be had exactly.
        bool mayBeExact = whole is { Circuit: { IsDynamic: true, IsOneChannel: true }, Sums: [_, ..] };
        if (mayBeExact && cones.Value is null && await MixedState.TryAnswerAsync(job, whole) is { } exact)
            return exact.ForWhole(job);
        bool isBegun = await job.CheckpointerAsync(cap, whole.Name) is { HasStored: true };
        if (!isBegun && !(mayBeExact && cones.Value is not null) && frames.IsSureToWin(cap))
            return null;
        if (cones.Value is not null)
            return await cones.Value.AnswerAsync(cap, frames);
        return (await Parts.AnswerAsync(job, whole, cap, isBegun ? null : frames.RivalAt(cap)))?.ForWhole(job);
    }
}
