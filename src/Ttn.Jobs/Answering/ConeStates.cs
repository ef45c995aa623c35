using Ttn.Circuits.Model;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Planning.Costs;
using Ttn.Planning.Trees;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Answers a job that asks only for observables, and for shots or probabilities of some qubits, from light cones: from one state
/// for all of it, or from a smaller state for each Pauli string where that is predicted to be quicker.
/// </summary>
internal sealed class ConeStates(Job job)
{
    /// <summary>Counted seconds for planning and starting any run.</summary>
    private const double RunOverhead = 0.004;

    private const double WaitForExactness = 1;

    /// <summary>Cones of at most this many qubits are small enough to run side by side.</summary>
    private const int SmallQubits = 20, SideBySide = 3;

    private readonly Cones cones = new(job);

    private int Qubits => job.Compiled.Circuit.QubitCount;

    /// <summary>Null unless cones can answer the job, and for one with shots, leave out some qubits.</summary>
    public static ConeStates? For(Job job)
    {
        if (job.Options is not { Report: false, Tree.Kind: TreeKind.Auto, InitialState: null } || job.Questions.NeedFinalState
            || !job.Compiled.Circuit.IsOneChannel || Cones.MeasuredBy(job).Count() == job.Compiled.Circuit.QubitCount)
            return null;
        var states = new ConeStates(job);
        Cones cones = states.cones;
        bool suit = cones.Measures ? cones.WidthOf(cones.All) < states.Qubits : cones.Strings.Distinct.Count > 0;
        return suit ? states : null;
    }

    /// <summary>Null if the job's frame is predicted to be quicker than either.</summary>
    public async Task<Answer?> AnswerAsync(int? cap, Frames frames)
    {
        ConePart all = cones.PartOf(cones.All);
        List<Group>? separate = null;
        (double apart, double framed) = (double.PositiveInfinity, double.PositiveInfinity);
        double Others(double atMost, double excessBits)
        {
            apart = (separate ??= cones.Separate() ?? []).Count > 1 ? separate.Sum(SecondsOf) : apart;
            return Math.Min(apart, framed = frames.SecondsAt(cap, Math.Min(apart, atMost), apart < atMost ? 0 : excessBits));
        }

        if (!all.Part.Circuit.IsDynamic)
        {
            return await PureState.AnswerAsync(job, all.Part, cap, Others) is { } pure ? Gathered(all, pure)
                : framed < apart ? null
                : Gathered(await RunEachAsync(separate!, cap));
        }

        // Cones may be exact under noise, and a frame is not, so a short wait for them is no loss.
        double together = SecondsOf(cones.All);
        Others(together, 0);
        bool mayLose = Math.Min(together, apart) > WaitForExactness;
        return mayLose && framed < Math.Min(together, apart) ? null
            : apart < together ? Gathered(await RunEachAsync(separate!, cap))
            : await Parts.AnswerAsync(job, all.Part, cap, mayLose ? frames.RivalAt(cap) : null) is { } one ? Gathered(all, one)
            : null;
    }

    private Answer Gathered(ConePart cone, PartAnswer answer) => Gathered([new(cone.Observables, answer.On(cone.QubitOf))]);

    private Answer Gathered(ConeAnswer[] cone)
    {
        Estimate[] sums = Array.ConvertAll(cones.Strings.Constants, constant => new Estimate(constant, 0, 0));
        foreach (ConeAnswer one in cone)
        {
            for (int i = 0; i < one.Observables.Length; i++)
                sums[one.Observables[i]] += one.Answer.Estimates.Sums[i];
        }

        PartAnswer[] answers = Array.ConvertAll(cone, one => one.Answer);
        int widest = answers.Max(answer => answer.Result.Qubits);
        string whose = !cones.Measures ? "the observables'" : cones.Strings.Distinct.Count == 0 ? "the measured qubits'"
            : "the outputs'";
        string[] note =
            answers.Length > 1 ? [$"Only {whose} {answers.Length} light cones were simulated, of up to {widest} qubits."]
            : widest < Qubits || cones.DropsGates
                ? [$"Only {whose} light cone of {widest} qubit{(widest == 1 ? "" : "s")} was simulated."]
            : [];
        string[] own = [.. answers.SelectMany(answer => answer.Result.Notes).Distinct()];
        Result result = answers.MaxBy(answer => answer.Result.PeakEntries)!.Result with
        {
            Qubits = Qubits,
            MaxBond = answers.Max(answer => answer.Result.MaxBond),
            Notes = [.. note, .. own.Length > 1 ? own.Except([MixedState.Exact]) : own],
        };
        var worst = new Estimates(
            answers.Min(answer => answer.Estimates.Kept), answers.Min(answer => answer.Estimates.Fidelity), sums);
        return new Answer(worst.AddTo(result, job.Questions), answers.Any(answer => answer.Capped));
    }

    /// <summary>
    /// Counted seconds as a state vector, which a tree can only improve on; for a wide cone, as a chain if that is less.
    /// </summary>
    private double SecondsOf(Group group)
    {
        int width = cones.WidthOf(group);
        double each = NoiseCosts.OfStateVector(width, group.Gates.Length);
        if (width <= SmallQubits && !job.Compiled.Circuit.IsDynamic)
            return RunOverhead + each;
        Circuit circuit = cones.CircuitOf(group);
        if (width > SmallQubits)
            each = Math.Min(each, job.Compiled.ModelOf(circuit, TreeKind.Auto, cap: null).Predict(ChainTree.Of(width)).Work);
        return RunOverhead + (circuit.IsDynamic ? MixedState.SecondsOf(circuit, job.Questions.ShotsWalked, each) : each);
    }

    private async Task<ConeAnswer[]> RunEachAsync(List<Group> groups, int? cap)
    {
        job.Clock.End(JobPhase.Planning);
        var answers = new ConeAnswer[groups.Count];
        int taken = -1, done = 0;
        bool roomy = job.Host.Threads.Pool.Budget > 1L << 30 && groups.TrueForAll(group => cones.WidthOf(group) <= SmallQubits)
            && !job.Compiled.Circuit.IsDynamic;
        async Task<bool> WorkAsync()
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref taken)) < groups.Count;)
                {
                    ConePart cone = cones.PartOf(groups[index]);
                    PartAnswer answer = (await Parts.AnswerAsync(job, cone.Part with { IsQuiet = true }, cap))!;
                    answers[index] = new(cone.Observables, answer.On(cone.QubitOf));
                    lock (answers)
                        job.Context.Report(JobPhase.Gates, ++done, groups.Count);
                }

                return true;
            }
            finally
            {
                // If this one has failed, the others take no further cone.
                Interlocked.Exchange(ref taken, groups.Count);
            }
        }

        await Task.WhenAll(Enumerable.Range(0, roomy ? SideBySide : 1).Select(_ => job.Host.Threads.RunAsync(WorkAsync)));
        job.Clock.End(JobPhase.Gates);
        return answers;
    }

    /// <summary>What one cone gave, and the numbers of the observables of which its sums are shares.</summary>
    private sealed record ConeAnswer(int[] Observables, PartAnswer Answer);
}
