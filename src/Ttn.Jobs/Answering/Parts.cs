using Ttn.Jobs.Running;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Answering;

/// <summary>Chooses the kind of state that answers for a circuit.</summary>
internal static class Parts
{
    /// <summary>Null if that is predicted to take longer than the rival.</summary>
    public static async Task<PartAnswer?> AnswerAsync(Job job, Part part, int? cap, Rival? rival = null) => part.Circuit.IsDynamic
        ? await MixedState.TryAnswerAsync(job, part) ?? await BranchedState.AnswerAsync(job, part, cap, rival)
        : await PureState.AnswerAsync(job, part, cap, rival);
}
