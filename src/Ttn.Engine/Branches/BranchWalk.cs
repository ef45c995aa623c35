using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Planning.Steps;

namespace Ttn.Engine.Branches;

/// <summary>
/// Takes shots through the dynamic part of a circuit. They share their past, and split at each choice by its odds. The seed fixes
/// the whole tree of branches, so several walks can share it out. The smaller branch has the earlier shots, and a walk only goes
/// forward, so at most log₂(shots) states wait in the nodes at any time.
/// </summary>
internal sealed class BranchWalk
{
    private readonly Run run;
    private readonly Course course;
    private readonly Branch all;
    private readonly long seed;
    private readonly Stack<(Fork Fork, HashSet<int> Kept)> waiting = new();
    private readonly List<Outcome> path = [];

    public BranchWalk(Run run, long seed, int shots)
    {
        (this.run, course, this.seed, all) = (run, new Course(run), seed, new Branch(0, shots, run.Plan.Circuit.Bits.Clone()));
        run.State.BeforeChange = node =>
        {
            if (waiting.TryPeek(out (Fork, HashSet<int> Kept) last) && last.Kept.Add(node))
                run.State.Add(Step.At(node, new Keep()));
        };
    }

    /// <summary>Called before each choice; it may end the walk by throwing.</summary>
    public Action? Pause { get; init; }

    /// <summary>The branch at whose end the nodes are.</summary>
    public Branch? Current { get; private set; }

    /// <summary>The outcomes of that branch.</summary>
    public IReadOnlyList<Outcome> Path => path;

    /// <summary>Goes to the end of this shot's branch, and leaves the nodes in canonical form.</summary>
    public async ValueTask<Branch> SeekAsync(long shot)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(shot, Current?.First ?? 0);
        if (shot < Current?.End)
            return Current!;
        Branch branch = Current is null ? all : Backtrack(shot);
        while (await course.NextChoiceAsync(branch) is { } choice)
            branch = await ChooseAsync(branch, choice, shot);
        await run.CanonicalizeAsync(Choice.Drift);
        run.State.Ledger.Recount();
        return Current = branch;
    }

    /// <summary>Goes along the outcomes of another walk. Returns false if it meets one that cannot happen here.</summary>
    public async Task<bool> FollowAsync(IReadOnlyList<Outcome> outcomes)
    {
        while (await course.NextChoiceAsync(all) is { } choice)
        {
            Outcome theirs = outcomes[path.Count];
            path.Add(theirs with { Odds = theirs.Odds is null ? null : await choice.OddsAsync() });
            if (path[^1].Odds?[theirs.Value] <= Choice.Nothing)
                return false;
            choice.Take(all, theirs.Value);
        }

        await run.CanonicalizeAsync(Choice.Drift);
        return true;
    }

    /// <summary>
    /// A digest of the splits that this shot and the one before it have both been through. The current branch has one of the two.
    /// Other rounding can split the shots differently, and the shares of two walks fit together only if they agree on this.
    /// </summary>
    public long SeamBefore(long shot)
    {
        long digest = 0;
        foreach (Outcome outcome in path)
        {
            digest = Mix(digest, outcome.Split);
            if (shot <= outcome.First || shot >= outcome.First + outcome.Shots)
                break;
        }

        return digest;
    }

    private static long Mix(long digest, long next) => (digest ^ next) * 0x100000001B3 + 1;

    private async ValueTask<Branch> ChooseAsync(Branch branch, Choice choice, long shot)
    {
        Pause?.Invoke();
        long first = NextCandidate(branch.First, choice);
        if (first >= branch.End)
            return Take(branch, choice, 0, null, 0);
        double[] odds = await choice.OddsAsync();
        int[] counts = Draw(branch, choice, odds, first);
        if (Array.IndexOf(counts, branch.Count) is >= 0 and int only)
            return Take(branch, choice, only, odds, only);

        // Where a window ends decides the rounding, which must not depend on the branches that are skipped.
        await run.State.SendAsync();
        return Enter(new Fork(branch, choice, odds, counts, run.Drift, path.Count), shot);
    }

    /// <summary>The first shot from this one on that may take another value than 0. The gaps are geometric.</summary>
    private long NextCandidate(long from, Choice choice) => choice.MostUnusual switch
    {
        >= 1 => from,
        > 0 and var chance => from + KeyedRandom.Gap(KeyedRandom.Uniform(seed, -2, from, path.Count), chance),
        _ => long.MaxValue,
    };

    /// <summary>How many shots take each value.</summary>
    private int[] Draw(Branch branch, Choice choice, double[] odds, long first)
    {
        int[] counts = new int[odds.Length];
        bool isOpen = odds.AsSpan(1).ContainsAnyExcept(0);
        for (long shot = first; isOpen && shot < branch.End; shot = NextCandidate(shot + 1, choice))
        {
            double left = KeyedRandom.Uniform(seed, -1, shot, path.Count) * Math.Min(1, choice.MostUnusual);
            int value = 1;
            while (value < odds.Length && (left -= odds[value]) >= 0)
                value++;
            if (value < odds.Length)
                counts[value]++;
        }

        counts[0] = branch.Count - counts.Sum();
        return counts;
    }

    private Branch Take(Branch branch, Choice choice, int value, double[]? odds, long split)
    {
        path.Add(new Outcome(value, odds, branch.First, branch.Count, split));
        choice.Take(branch, value);
        return branch;
    }

    /// <summary>Takes the value that this shot has at a fork, which then waits if it has later shots.</summary>
    private Branch Enter(Fork fork, long shot)
    {
        (Branch parent, int[] counts, long first, int value) = (fork.Branch, fork.Counts, fork.Branch.First, 0);
        foreach (int next in Enumerable.Range(0, counts.Length).Where(one => counts[one] > 0).OrderBy(one => counts[one]))
        {
            if (shot < first + counts[value = next])
                break;
            first += counts[value];
        }

        Branch branch = parent with { First = first, Count = counts[value], Bits = parent.Bits.Clone() };
        if (branch.End < parent.End)
            waiting.Push((fork, []));
        return Take(branch, fork.Choice, value, fork.Odds, counts.Aggregate(0L, (digest, count) => Mix(digest, count)));
    }

    /// <summary>Puts the nodes back as they were at the last fork that has this shot.</summary>
    private Branch Backtrack(long shot)
    {
        Fork fork;
        do
        {
            (fork, HashSet<int> kept) = waiting.Pop();
            foreach (int node in kept)
                run.State.Add(Step.At(node, new Revert()));
        }
        while (fork.Branch.End <= shot);
        path.RemoveRange(fork.Depth, path.Count - fork.Depth);
        run.Drift = fork.Drift;
        return Enter(fork, shot);
    }

    /// <summary>A choice at which a branch has split, after so many others.</summary>
    private sealed record Fork(Branch Branch, Choice Choice, double[] Odds, int[] Counts, FormDrift Drift, int Depth);
}
