using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;
using Ttn.Numerics.Decompositions;
using Ttn.Numerics.Memory;
using Ttn.Planning.Plans;

namespace Ttn.Jobs.Accuracy;

/// <summary>Measures the fidelity of a run, by a <see cref="Comparison"/> with a second state in the same nodes.</summary>
/// <param name="job">The job.</param>
/// <param name="run">At the end of its circuit, or of a branch.</param>
/// <param name="sums">The sums of Pauli strings that are read from both states.</param>
internal sealed class FidelityCheck(Job job, JobRun run, IReadOnlyList<PauliSum> sums)
{
    private const string OtherWires = "the checkpoint comes from a release that arranged the qubits differently";

    /// <summary>The outcomes of the branch that the nodes hold; none for a unitary circuit.</summary>
    public IReadOnlyList<Outcome> Path { get; init; } = [];

    public bool IsCalledFor(double loss) =>
        job.SecondStates.AreAllowed && Comparison.IsCalledFor(loss, run.Run.Total + run.Circuit.Instructions.Count + Path.Count);

    /// <summary>For a state that is not needed afterwards. If the second one does not fit, the job does without.</summary>
    public async Task<Estimates> TryMeasureAsync(double[] values)
    {
        try
        {
            return await MeasureAsync(values);
        }
        catch (MemoryBudgetException)
        {
            job.DoWithoutSecondStates();
            return Estimates.Alone(run.State.Ledger.Loss, sums, values);
        }
    }

    /// <summary>Afterwards the nodes hold the run's own state again.</summary>
    /// <param name="values">Those of the sums in that state.</param>
    /// <exception cref="MemoryBudgetException">The second state does not fit, and the first is gone with it.</exception>
    public async Task<Estimates> MeasureAsync(double[] values)
    {
        Ledger ledger = run.State.Ledger;

        // Errors grow slowly with a cutoff, so the change is then about the error itself, and is doubled to cover it.
        Estimates Compared(double fidelity, double[] others) => Estimates.Compared(
            ledger.Loss, fidelity, sums, values, values.Zip(others, (a, b) => (ledger.Capped ? 1 : 2) * (a - b)));

        Truncation own = run.Run.Plan.Truncation, other = Comparison.OtherThan(own, ledger.Capped);
        if (run.Aside is { } earlier)
        {
            double overlap = await SquaredOverlapAsync(run.State, goBack: false);
            if (IsCalledFor(ledger.Loss) && earlier.Run.Plan.Truncation == other)
                return Compared(new Comparison(ledger.Loss, earlier.Run.State.Ledger.Loss, overlap).Fidelity, earlier.Values);
        }

        if (!IsCalledFor(ledger.Loss))
            return Estimates.Alone(ledger.Loss, sums, values);
        if (!run.Circuit.WireOf.SequenceEqual(run.State.WireOf))
        {
            job.Remark(Result.KeptOnly(OtherWires));
            return Estimates.Alone(ledger.Loss, sums, values);
        }

        (Comparison comparison, double[] others) = await RunAgainAsync(other, values);
        if (ledger.Capped || ledger.PeakBond > Comparison.MostForFiner || !comparison.IsBlind)
            return Compared(comparison.Fidelity, others);
        (comparison, others) = await RunAgainAsync(Comparison.FinerThan(own, ledger.PeakBond), values);
        return Compared(comparison.FidelityAgainstFiner, others);
    }

    private static async Task<double> SquaredOverlapAsync(TreeState state, bool goBack) =>
        Math.Pow((await Overlaps.WithAsideAsync(state, goBack)).Magnitude, 2);

    /// <summary>Gives also the sums' values in the second state, or the first's if the second cannot take this branch.</summary>
    private async Task<(Comparison, double[])> RunAgainAsync(Truncation truncation, double[] values)
    {
        job.SecondStates.AreInUse = true;
        run.Clock.End(JobPhase.Outputs);
        Plan plan = run.Run.Plan with { Circuit = run.Circuit, Truncation = truncation };
        Run second = await Run.StartAsync(run.State.Link, plan, job.Cancellation, job.Compiled.Origin);
        await second.AdvanceAsync(done => run.Watched.Report(JobPhase.Gates, done, second.Total, run.State.Ledger));
        await second.CanonicalizeAsync();
        var walk = new BranchWalk(second, seed: 0, shots: 1);
        bool arrived = await walk.FollowAsync(Path);
        double loss = second.State.Ledger.Loss;
        double[] others = arrived ? await Expectations.ReadAsync(second.State, sums) : values;
        double ofStates = await SquaredOverlapAsync(second.State, goBack: true);
        run.Clock.End(JobPhase.Gates);
        return (new Comparison(run.State.Ledger.Loss, loss, (arrived ? ofStates : 1) * OverlapOfOutcomes(walk.Path)), others);
    }

    /// <summary>A measurement moves error out of the state and into the odds of its outcomes, where it counts as much.</summary>
    private double OverlapOfOutcomes(IReadOnlyList<Outcome> others) => Path
        .Zip(others, (a, b) => a.Odds?.Zip(b.Odds!, (p, q) => Math.Sqrt(p * q)).Sum() ?? 1)
        .Aggregate(1.0, (product, root) => product * root * root);
}
