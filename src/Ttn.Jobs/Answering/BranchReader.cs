using Ttn.Engine.Branches;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Requests;

namespace Ttn.Jobs.Answering;

/// <summary>Walks the branches of a plain circuit, one at a time.</summary>
internal sealed class BranchReader(Run run, Part part, Questions questions) : IShotReader
{
    private readonly BranchWalk walk = new(run, part.Seed, questions.ShotsWalked);
    private (Branch? Branch, double[] Values) read = (null, []);

    public IReadOnlyList<Outcome> Path => walk.Path;

    public bool SuitsLanes => true;

    public bool HasPassed(long shot) => shot < walk.Current?.First;

    public async Task<double[]> ValuesAtAsync(long shot)
    {
        Branch branch = await walk.SeekAsync(shot);
        if (!ReferenceEquals(branch, read.Branch))
            read = (branch, await Expectations.ReadAsync(run.State, part.Sums));
        return read.Values;
    }

    public async Task AddAsync(BranchTotals totals, long end)
    {
        double[] values = await ValuesAtAsync(totals.End);
        int count = (int)(Math.Min(end, walk.Current!.End) - totals.End);
        if (questions.Shots > 0)
            await totals.Tally.DrawAsync(run.State, totals.End, count, walk.Current.Bits);
        totals.Add(walk, run.State.Ledger, values, count);
    }

    public async Task<bool> TryJoinAsync(BranchTotals found)
    {
        await walk.SeekAsync(found.End - 1);
        return found.TryJoin(walk, run.State.Ledger);
    }
}
