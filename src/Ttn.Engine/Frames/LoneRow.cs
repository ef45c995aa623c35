using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Outputs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Frames;

/// <summary>One state, on a tree of any shape. A node keeps a copy of itself before it first changes.</summary>
internal sealed class LoneRow : IRows
{
    private readonly Run run;
    private readonly Course course;
    private readonly FormDrift drift;
    private readonly HashSet<int> kept = [];
    private readonly List<Outcome> path = [];
    private Branch branch = new(0, 1, new ClassicalBits(0));
    private (Choice Choice, double[] Odds)? weighed;

    public LoneRow(Run run)
    {
        (this.run, course, drift) = (run, new Course(run), run.Drift);
        run.State.BeforeChange = node =>
        {
            if (run.Plan.Circuit.IsDynamic && kept.Add(node))
                run.State.Add(Step.At(node, new Keep()));
        };
    }

    public int Capacity => 1;

    public IReadOnlyList<Outcome> Path => path;

    public void Start()
    {
        foreach (int node in kept)
            run.State.Add(Step.At(node, new Revert()));
        kept.Clear();
        path.Clear();
        (branch, run.Drift) = (new Branch(0, 1, branch.Bits), drift);
    }

    public async ValueTask<double[]> ChancesAsync()
    {
        Choice choice = (await course.NextChoiceAsync(branch))!;
        weighed = (choice, await choice.OddsAsync());
        return [weighed.Value.Odds[1]];
    }

    public async ValueTask TakeAsync(Split split)
    {
        Choice choice = weighed?.Choice ?? (await course.NextChoiceAsync(branch))!;
        path.Add(new Outcome(split.Values[0] ? 1 : 0, weighed?.Odds, 0, 1, 0));
        choice.Take(branch, path[^1].Value);
        weighed = null;
    }

    public async ValueTask FinishAsync()
    {
        await course.NextChoiceAsync(branch);
        await run.CanonicalizeAsync(Choice.Drift);
        run.State.Ledger.Recount();
    }

    public async Task<double[][]> ReadAsync(IReadOnlyList<PauliSum> sums) =>
        Array.ConvertAll(await Expectations.ReadAsync(run.State, sums), value => new[] { value });
}
