using Ttn.Circuits.Model;
using Ttn.Engine.Hosting;
using Ttn.Engine.Origins;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Numerics.Decompositions;
using Ttn.Planning.Costs;
using Ttn.Planning.Plans;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Runs;

/// <summary>
/// How far the canonical form may have drifted: the cuts since it was restored, the loss at that time, and the strain since.
/// </summary>
internal readonly record struct FormDrift(long Cuts, double RestoredAt, double Strain);

/// <summary>The kept product and the size of the state after so many fused gates.</summary>
internal readonly record struct Moment(int Gates, double Fidelity, long Entries);

/// <summary>One plan being carried out: a state on its way through the opening of a circuit.</summary>
internal sealed class Run : IAsyncDisposable
{
    /// <summary>
    /// A run that may be cut restores its form on the way when the edges have been cut this many times each, on average.
    /// </summary>
    private const int CutsBetweenRestorings = 32;

    /// <summary>A loss under this is only rounding errors of zero, and has left the form as it was.</summary>
    private const double Harmless = 1e-20;

    /// <summary>A cut may drop e^strain times the weight that it means to. An exact run has digits to spare for that.</summary>
    private const double MostStrain = 7, MostLossyStrain = 0.5;

    private const int MostMoments = 500;

    /// <summary>Operations that were applied before the checkpoint from which this run was resumed.</summary>
    private int earlier;
    private int next;
    private long cuts;
    private double restoredAt;
    private double strain;

    private Run(TreeState state, Plan plan) => (State, Plan) = (state, plan);

    public TreeState State { get; }

    public Plan Plan { get; }

    public FormDrift Drift
    {
        get => new(cuts, restoredAt, strain);
        set => (cuts, restoredAt, strain) = value;
    }

    /// <summary>The state from the start, or from the checkpoint that was resumed, at the ends of some windows.</summary>
    public List<Moment> Timeline { get; } = [];

    /// <summary>Operations that have been handed to the nodes.</summary>
    public int Done => earlier + next;

    public int Total => earlier + Plan.Circuit.Opening.Count;

    /// <summary>Takes over the link, and starts its nodes in the origin, or without one in the circuit's basis state.</summary>
    public static async Task<Run> StartAsync(IRunLink link, Plan plan, CancellationToken cancellation, Origin? origin = null)
    {
        GivenNode[]? given = null;
        Start StartOf(NodePlace place) => new(
            place, plan.Truncation, InitialIndex(plan, place.Node), Given: (given ??= origin?.NodesOn(plan.Tree))?[place.Node]);

        Run run = await OpenAsync(link, plan, StartOf, cancellation);

        // The origin may have larger bonds than this run allows.
        if (origin is not null && plan.IsLossy)
            run.Restore();
        return run;
    }

    /// <summary>Goes on from a checkpoint of a circuit, which holds the rest of the opening but not what follows that.</summary>
    /// <exception cref="InvalidDataException">A node cannot read itself.</exception>
    public static async Task<Run> ResumeAsync(
        INodeHost host, Circuit circuit, Checkpoint checkpoint, Func<int, string> pathOf, Truncation truncation,
        CancellationToken cancellation)
    {
        StateIndex stored = checkpoint.State;
        Circuit rest = Circuit.Of(stored.WireOf.Length, checkpoint.Remaining) with { WireOf = stored.WireOf };
        int[] bonds = [.. checkpoint.ExpectedBonds.Zip(stored.Nodes, (expected, node) => Math.Max(expected, node.Bond))];
        Prediction prediction = new CostModel(rest, maxBond: null, shots: 0).Predict(stored.Tree, bonds);
        var plan = new Plan(circuit with { Opening = rest.Opening, WireOf = rest.WireOf }, prediction, truncation);
        Start StartOf(NodePlace at) => new(at, truncation, 0, new StoredNode(pathOf(at.Node), 0, stored.Nodes[at.Node].Checksum));
        Run run = await OpenAsync(await host.OpenAsync(prediction, cancellation), plan, StartOf, cancellation);
        (run.earlier, run.cuts, run.State.Ledger.Loss) = (checkpoint.Done, checkpoint.Cuts, stored.Loss);
        run.Timeline.Clear();
        run.Note(checkpoint.Done);
        return run;
    }

    /// <summary>Applies the rest of the circuit, and waits for it.</summary>
    /// <param name="progress">Hears how many operations are done, as each window ends.</param>
    public async Task AdvanceAsync(Action<int>? progress = null)
    {
        while (Done < Total)
            await SendWindowAsync(progress);
        await State.FlushAsync();
    }

    /// <summary>Hands the nodes the next window of operations.</summary>
    public ValueTask SendWindowAsync(Action<int>? progress = null)
    {
        while (Done < Total && !State.IsWindowFull)
            Add(Scheduler.Steps(State.Tree, Plan.Circuit.Opening[next++]));
        int done = Done;
        return State.SendAsync(() =>
        {
            if (done == Total || done - Timeline[^1].Gates >= Total / MostMoments)
                Note(done);
            progress?.Invoke(done);
        });
    }

    /// <summary>Adds the steps of an operation to the window that is being drafted.</summary>
    public void Add(IEnumerable<Step> steps)
    {
        foreach (Step step in steps)
        {
            if (step.Parts.Length > 1 && strain > (Plan.IsLossy ? MostLossyStrain : MostStrain))
                Restore();
            cuts += step.Parts.Length - 1;
            State.Add(step);
        }

        if (Plan.IsLossy && cuts > (long)CutsBetweenRestorings * State.Tree.NodeCount)
            Restore();
    }

    /// <summary>The last step was not unitary: ln of the condition number of its K†K was at most this.</summary>
    public void Strain(double amount) => strain += amount;

    /// <summary>Restores the form if such steps have strained it.</summary>
    public void Relax()
    {
        if (strain > 0)
            Restore();
    }

    /// <summary>Waits for all steps, and leaves every node an isometry with true Schmidt values, as the outputs assume.</summary>
    /// <param name="allowed">The loss since the last restoring that is let pass.</param>
    /// <returns>Whether the form had to be restored.</returns>
    public async ValueTask<bool> CanonicalizeAsync(double allowed = Harmless)
    {
        Relax();
        await State.FlushAsync();

        // Restoring cuts at the cutoff once more; a coarse one can then disturb the form again, each time by less.
        bool restored = false;
        for (; State.Ledger.Loss - restoredAt > (restored ? Math.Max(allowed, 1e-13) : allowed); restored = true)
        {
            restoredAt = State.Ledger.Loss;
            Restore();
            await State.FlushAsync();
        }

        return restored;
    }

    /// <summary>Remembers this place in the plan, for the checkpoint that is complete once the nodes have passed it.</summary>
    public Func<StateIndex, Checkpoint> Mark()
    {
        (int done, int from, long cutsNow) = (Done, next, cuts);
        int[] bonds = Array.ConvertAll(Plan.Prediction.BondBits, bits => (int)Math.Round(Math.Pow(2, Math.Min(bits, 30))));
        return stored => new Checkpoint(stored, done, cutsNow, bonds, [.. Plan.Circuit.Opening.Skip(from)]);
    }

    public ValueTask DisposeAsync() => State.DisposeAsync();

    private static long InitialIndex(Plan plan, int node) =>
        plan.Tree.Qubits(node).Select((wire, bit) => plan.Circuit.Initial?[wire] == true ? 1L << bit : 0).Sum();

    private static async Task<Run> OpenAsync(
        IRunLink link, Plan plan, Func<NodePlace, Start> startOf, CancellationToken cancellation)
    {
        var run = new Run(new TreeState(link, plan.Tree, plan.Circuit.WireOf, cancellation), plan);
        try
        {
            await run.State.StartAsync(startOf);
            run.Note(0);
            return run;
        }
        catch
        {
            await run.DisposeAsync();
            throw;
        }
    }

    private void Note(int done) => Timeline.Add(new Moment(done, State.Ledger.Fidelity, State.Ledger.Entries));

    /// <summary>
    /// Carries the identity through the whole tree, which restores the canonical form from which truncation drifts.
    /// </summary>
    private void Restore()
    {
        (cuts, strain) = (0, 0);
        State.Add(Scheduler.Identity(State.Tree, [.. Enumerable.Range(0, State.Tree.NodeCount)]));
    }
}
