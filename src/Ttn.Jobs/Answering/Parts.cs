using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Chooses the kind of state that answers for a circuit.</summary>
internal static class Parts
{
    public static async Task<PartAnswer> AnswerAsync(Job job, Part part, int? cap) => part.Circuit.IsDynamic
        ? await MixedState.TryAnswerAsync(job, part) ?? await BranchedState.AnswerAsync(job, part, cap)
        : (await PureState.AnswerAsync(job, part, cap))!;
}
