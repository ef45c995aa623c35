using System.Diagnostics;
using Ttn.Circuits.Cliffords;
using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Frames;
using Ttn.Engine.Outputs;
using Ttn.Engine.Runs;
using Ttn.Jobs.Accuracy;
using Ttn.Jobs.Requests;
using Ttn.Planning.Costs;

namespace Ttn.Jobs.Answering;

/// <summary>
/// Takes shots through a Clifford frame, a block at a time. The clock sizes the blocks, which changes no result.
/// </summary>
internal sealed class FrameReader : IShotReader
{
    private const int LargestBlock = 8192;

    /// <summary>A block's signs take at most so many words (32 MB).</summary>
    private const int MostWords = 1 << 22;

    /// <summary>A block grows until it takes this long, so that progress is heard of and stored.</summary>
    private static readonly TimeSpan Aim = TimeSpan.FromSeconds(0.25);

    private readonly Run run;
    private readonly Part part;
    private readonly FrameWalk walk;

    /// <summary>Each observable's terms, in groups that have the same sign in every shot.</summary>
    private readonly (int Sum, int? Slot, PauliSum Terms)[] shares;

    private readonly int largest;
    private readonly bool hasFewStates;
    private double[][]? values;
    private int block;

    public FrameReader(Run run, Part part, FramedCircuit framed, Questions questions)
    {
        (this.run, this.part, walk) = (run, part, new FrameWalk(run, framed, part.Seed));
        shares = [.. framed.Terms.SelectMany((terms, sum) => terms.GroupBy(one => one.Slot, one => one.Term)
            .Select(group => (sum, group.Key, new PauliSum([.. group]))))];
        hasFewStates = Rates.Size(framed.Choices) <= Math.Max(walk.Rows.Capacity, questions.ShotsWalked / 4);
        largest = Math.Clamp(
            64 * (MostWords / framed.Signs.SlotCount), 64, hasFewStates ? LargestBlock : Math.Max(1024, walk.Rows.Capacity));
        block = hasFewStates ? largest : Math.Min(largest, walk.Rows.Capacity);
    }

    public IReadOnlyList<Outcome> Path => walk.Rows.Path;

    public bool SuitsLanes { get; private set; }

    public bool HasPassed(long shot) => false;

    public Task<bool> TryJoinAsync(BranchTotals found) => Task.FromResult(true);

    public async Task<double[]> ValuesAtAsync(long shot)
    {
        await walk.PassAsync(ShotSet.Between(shot, shot + 1));
        return await Expectations.ReadAsync(run.State, part.Sums);
    }

    public async Task AddAsync(BranchTotals totals, long end)
    {
        (long started, int count) = (Stopwatch.GetTimestamp(), (int)Math.Min(block, end - totals.End));
        List<(long First, int Last, int Count, ExactMean[] Sums, StateSizes Sizes)> passes = [];
        for (var waiting = ShotSet.Between(totals.End, totals.End + count); waiting.Count > 0;)
        {
            Pass pass = await walk.PassAsync(waiting);
            int[] places = [.. pass.Signs.Shots.Places()];
            if (part.IsCounted)
                totals.Tally.Add(pass.Signs);
            ExactMean[] sums = await ReadAsync(pass, places);
            passes.Add((waiting.Start + places[0], places[^1], places.Length, sums, StateSizes.Of(run.State.Ledger)));
            waiting = waiting.Without(pass.Signs.Shots);
        }

        // The sizes that count as the last are those of the last shot, wherever the blocks end.
        foreach ((long first, _, int shots, ExactMean[] sums, StateSizes sizes) in passes.OrderBy(pass => pass.Last))
            totals.Add(first, shots, sums, sizes);
        bool sharesLittle = 2 * passes.Count * walk.Rows.Capacity > count;
        SuitsLanes = !hasFewStates && sharesLittle && count >= 16;
        if (!SuitsLanes || Stopwatch.GetElapsedTime(started) < Aim)
            block = Math.Min(2 * block, largest);
    }

    private async Task<ExactMean[]> ReadAsync(Pass pass, int[] places)
    {
        if (values is null || part.Circuit.IsDynamic)
            values = await walk.Rows.ReadAsync(Array.ConvertAll(shares, share => share.Terms));
        var means = new ExactMean[part.Sums.Length];
        for (int sum = 0, share = 0; sum < means.Length; sum++)
        {
            double[] ofShots = new double[places.Length];
            for (; share < shares.Length && shares[share].Sum == sum; share++)
            {
                ReadOnlySpan<ulong> signs = shares[share].Slot is int slot ? pass.Signs[slot] : [];
                for (int i = 0; i < places.Length; i++)
                {
                    double value = values[share][pass.RowAt[places[i]]];
                    ofShots[i] += !signs.IsEmpty && ShotSet.Has(signs, places[i]) ? -value : value;
                }
            }

            foreach ((double value, int shots) in ofShots.CountBy(value => value))
                means[sum] += ExactMean.Of(value, shots);
        }

        return means;
    }
}
