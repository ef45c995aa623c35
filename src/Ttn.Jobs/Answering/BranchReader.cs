using Ttn.Engine.Branches;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Requests;

namespace Ttn.Jobs.Answering;

/// <summary>Walks the branches of one run, and reads what is asked at their ends.</summary>
internal sealed class BranchReader(Run run, Part part, Questions questions)
{
    private (Branch? Branch, double[] Values) read = (null, []);

    public BranchWalk Walk { get; } = new(run, part.Seed, questions.ShotsWalked);

    public bool HasPassed(long shot) => shot < Walk.Current?.First;

    /// <summary>The observables in this shot's branch.</summary>
    public async Task<double[]> ValuesAtAsync(long shot)
    {
        Branch branch = await Walk.SeekAsync(shot);
        if (!ReferenceEquals(branch, read.Branch))
            read = (branch, await Expectations.ReadAsync(run.State, part.Sums));
        return read.Values;
    }

    /// <summary>Adds the next shots, up to this one or to the end of their branch.</summary>
    public async Task AddAsync(BranchTotals totals, long end)
    {
        double[] values = await ValuesAtAsync(totals.End);
        int count = (int)(Math.Min(end, Walk.Current!.End) - totals.End);
        if (questions.Shots > 0)
            await totals.Tally.DrawAsync(run.State, totals.End, count, Walk.Current.Bits);
        totals.Add(Walk, run.State.Ledger, values, count);
    }
}
