using Ttn.Circuits.Cliffords;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Jobs.Answering;

/// <summary>Answers a job from the parts that a Clifford frame leaves of it.</summary>
internal static class FramedStates
{
    public const string Note = "A Clifford frame was used: the tree, its bonds and its size are only what that left over.";

    /// <summary>
    /// A cut often drops a whole small rotation, in the second run too, and that moves a string by twice the weight lost.
    /// </summary>
    private const double ShareOfInfidelity = 2;

    public static async Task<Answer> AnswerAsync(Job job, Part[] parts, int? cap)
    {
        List<PartAnswer> answers = [];
        foreach (Part part in parts)
            answers.Add((await AnswerAsync(job, part, cap)).On(wire => part.Frame!.Value.Framed.QubitOfWire[wire]));
        Result[] all = [.. answers.Select(answer => answer.Result)];
        Result result = all.MaxBy(one => one.PeakEntries)! with
        {
            Qubits = job.Compiled.Circuit.QubitCount,
            MaxBond = all.Max(one => one.MaxBond),
            Counts = Array.Find(all, one => one.Counts is not null)?.Counts,
            Probabilities = Array.Find(all, one => one.Probabilities is not null)?.Probabilities,
            Notes = [Note, .. all.SelectMany(one => one.Notes)],
        };
        var worst = new Estimates(
            answers.Min(answer => answer.Estimates.Kept),
            answers.Min(answer => answer.Estimates.Fidelity),
            [.. answers.SelectMany(answer => answer.Estimates.Sums)]);
        return new Answer(worst.AddTo(result, job.Questions), answers.Exists(answer => answer.Capped));
    }

    private static async Task<PartAnswer> AnswerAsync(Job job, Part part, int? cap)
    {
        (FramedOutput output, FramedCircuit framed) = part.Frame!.Value;
        PartAnswer answer = (part.IsCounted || !framed.IsCertain
            ? await BranchedState.AnswerAsync(job, part, cap)
            : await PureState.AnswerAsync(job, part, cap))!;
        if (output != FramedOutput.Probabilities)
        {
            double share = ShareOfInfidelity * (1 - answer.Estimates.Fidelity);
            Estimate[] sums = [.. answer.Estimates.Sums.Zip(
                part.Sums, (own, sum) => own with { Doubt = Math.Max(own.Doubt, share * sum.Size) })];
            return answer with { Estimates = answer.Estimates with { Sums = sums } };
        }

        double[] ofTree = new double[1 << framed.Sampled.Length];
        foreach ((string outcome, double chance) in answer.Result.Probabilities ?? new Dictionary<string, double> { ["0"] = 1 })
            ofTree[Convert.ToInt32(outcome, 2)] = chance;
        double[] ofQubits = framed.Signs.Distribution(job.Questions.Probabilities.Count, ofTree);
        return answer with { Result = answer.Result with { Probabilities = StateOutputs.ByOutcome(ofQubits) } };
    }
}
