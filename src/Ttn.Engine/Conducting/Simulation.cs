using Ttn.Circuits.Simplification;
using Ttn.Engine.Hosting;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Planning.Costs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Conducting;

/// <summary>How far the canonical form may have drifted: the cuts since it was restored, and the loss at that time.</summary>
internal readonly record struct FormDrift(long Cuts, double RestoredAt);

/// <summary>The fidelity estimate and the size of the state after so many fused gates.</summary>
internal readonly record struct Moment(int Gates, double Fidelity, long Entries);

/// <summary>One state on its way through one circuit.</summary>
internal sealed class Simulation : IAsyncDisposable
{
    /// <summary>
    /// A run that may be cut restores its form on the way when the edges have been cut this many times each, on average.
    /// </summary>
    private const int CutsBetweenRestorings = 32;

    /// <summary>A loss under this is only rounding errors of zero, and has left the form as it was.</summary>
    private const double Harmless = 1e-20;

    private const int MostMoments = 500;

    private readonly SimplifiedCircuit circuit;
    private readonly bool lossy;

    /// <summary>Operations that were applied before the checkpoint from which this run was resumed.</summary>
    private int earlier;
    private int next;
    private long cuts;
    private double restoredAt;

    private Simulation(Conductor conductor, SimplifiedCircuit circuit, Prediction plan, bool lossy) =>
        (Conductor, this.circuit, Plan, this.lossy) = (conductor, circuit, plan, lossy);

    public Conductor Conductor { get; }

    public Prediction Plan { get; }

    public FormDrift Drift
    {
        get => new(cuts, restoredAt);
        set => (cuts, restoredAt) = value;
    }

    /// <summary>The state from the start, or from the checkpoint that was resumed, at the ends of some windows.</summary>
    public List<Moment> Timeline { get; } = [];

    public int[] WireOf => circuit.WireOf;

    /// <summary>Operations that have been handed to the nodes.</summary>
    public int Done => earlier + next;

    public int Total => earlier + circuit.Operations.Count;

    /// <summary>Takes over the link, and starts its nodes in a basis state.</summary>
    public static Task<Simulation> StartAsync(
        IRunLink link, SimplifiedCircuit circuit, Prediction plan, RunSettings settings, CancellationToken cancellation) =>
        OpenAsync(link, circuit, plan, settings, place =>
        {
            IReadOnlyList<int> wires = plan.Tree.Qubits(place.Node);
            long index = 0;
            for (int bit = 0; bit < wires.Count; bit++)
                index |= settings.Initial?[wires[bit]] == true ? 1L << bit : 0;
            return new Start(place, settings.Truncation, index);
        }, cancellation);

    /// <summary>Throws an <see cref="InvalidDataException"/> if a node cannot read itself.</summary>
    public static async Task<Simulation> ResumeAsync(
        INodeHost host, Checkpoint checkpoint, Func<int, string> pathOf, RunSettings settings, CancellationToken cancellation)
    {
        StateIndex state = checkpoint.State;
        var rest = new SimplifiedCircuit(state.WireOf.Length, checkpoint.Remaining, state.WireOf);
        int[] bonds = [.. checkpoint.ExpectedBonds.Zip(state.Nodes, (expected, node) => Math.Max(expected, node.Bond))];
        Prediction plan = new CostModel(new Workload(rest, null, 0)).Predict(state.Tree, bonds);
        Simulation simulation = await OpenAsync(await host.OpenAsync(plan, cancellation), rest, plan, settings, place =>
            new Start(place, settings.Truncation, 0,
                new StoredNode(pathOf(place.Node), 0, state.Nodes[place.Node].Checksum)), cancellation);
        (simulation.earlier, simulation.cuts, simulation.Conductor.Ledger.Loss) = (checkpoint.Done, checkpoint.Cuts, state.Loss);
        simulation.Timeline.Clear();
        simulation.Note(checkpoint.Done);
        return simulation;
    }

    /// <summary>Applies the rest of the circuit, and waits for it.</summary>
    /// <param name="progress">Hears how many operations are done, as each window ends.</param>
    /// <param name="checkpointer">Is offered the end of each window.</param>
    public async Task AdvanceAsync(Action<int>? progress = null, Checkpointer? checkpointer = null)
    {
        while (Done < Total)
        {
            await SendWindowAsync(progress);
            if (checkpointer is not null && Done < Total)
                await checkpointer.OfferAsync(this);
        }

        await Conductor.FlushAsync();
    }

    /// <summary>Hands the nodes the next window of operations.</summary>
    public ValueTask SendWindowAsync(Action<int>? progress = null)
    {
        while (Done < Total && !Conductor.IsWindowFull)
            Add(Scheduler.Steps(Conductor.Tree, circuit.Operations[next++]));
        int done = Done;
        return Conductor.SendAsync(() =>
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
            cuts += step.Parts.Length - 1;
            Conductor.Add(step);
        }

        if (lossy && cuts > (long)CutsBetweenRestorings * Conductor.Tree.NodeCount)
            Restore();
    }

    /// <summary>Waits for all steps, and leaves every node an isometry with true Schmidt values, as the outputs assume.</summary>
    /// <param name="allowed">The loss since the last restoring that is let pass.</param>
    /// <returns>Whether the form had to be restored.</returns>
    public async ValueTask<bool> CanonicalizeAsync(double allowed = Harmless)
    {
        await Conductor.FlushAsync();

        // Restoring cuts at the cutoff once more; a coarse one can then disturb the form again, each time by less.
        bool restored = false;
        for (; Conductor.Ledger.Loss - restoredAt > (restored ? Math.Max(allowed, 1e-13) : allowed); restored = true)
        {
            restoredAt = Conductor.Ledger.Loss;
            Restore();
            await Conductor.FlushAsync();
        }

        return restored;
    }

    /// <summary>Remembers this place in the plan, for the checkpoint that is complete once the nodes have passed it.</summary>
    public Func<StateIndex, Checkpoint> Mark()
    {
        (int done, int from, long cutsNow) = (Done, next, cuts);
        int[] bonds = Array.ConvertAll(Plan.BondBits, bits => (int)Math.Round(Math.Pow(2, Math.Min(bits, 30))));
        return state => new Checkpoint(state, done, cutsNow, bonds, [.. circuit.Operations.Skip(from)]);
    }

    public ValueTask DisposeAsync() => Conductor.DisposeAsync();

    private static async Task<Simulation> OpenAsync(
        IRunLink link, SimplifiedCircuit circuit, Prediction plan, RunSettings settings, Func<NodePlace, Start> startOf, CancellationToken cancellation)
    {
        var conductor = new Conductor(link, plan.Tree, cancellation);
        try
        {
            await conductor.StartAsync(startOf);
            var simulation = new Simulation(conductor, circuit, plan, settings.IsLossy);
            simulation.Note(0);
            return simulation;
        }
        catch
        {
            await conductor.DisposeAsync();
            throw;
        }
    }

    private void Note(int done) => Timeline.Add(new Moment(done, Conductor.Ledger.Fidelity, Conductor.Ledger.Entries));

    /// <summary>
    /// Carries the identity through the whole tree, which restores the canonical form from which truncation drifts.
    /// </summary>
    private void Restore()
    {
        cuts = 0;
        Conductor.Add(Scheduler.Identity(Conductor.Tree, [.. Enumerable.Range(0, Conductor.Tree.NodeCount)]));
    }
}
