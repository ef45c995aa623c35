using Ttn.Circuits.Gates;
using Ttn.Circuits.Model;
using Ttn.Engine.Nodes;
using Ttn.Engine.Protocol;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Runs;

/// <summary>
/// Takes shots through the dynamic part of a circuit. They share their past, and split at a measurement by its probabilities.
/// Branches are walked depth first, the smaller one first, so at most log₂(shots) states wait in the nodes at any time.
/// </summary>
internal sealed class BranchWalk(Run run, long seed)
{
    /// <summary>
    /// An outcome with less than this share of the weight is rounding, and projecting it away would change nothing.
    /// </summary>
    private const double Nothing = 1e-26;

    /// <summary>Probabilities are read from a state whose form has drifted by less than this.</summary>
    private const double Drift = 1e-13;

    private const int OperationsInWindow = 256;

    private readonly TreeState state = run.State;
    private readonly Circuit circuit = run.Plan.Circuit;
    private readonly Stack<Fork> forks = new();
    private readonly List<Outcome> path = [];
    private readonly Step[]?[] stepsAt = new Step[run.Plan.Circuit.Instructions.Count][];
    private int inWindow;

    /// <summary>Called before each probability is read; it may end the walk by throwing.</summary>
    public Action? Pause { get; init; }

    /// <summary>The outcomes of the branch that is being walked.</summary>
    public IReadOnlyList<Outcome> Path => path;

    /// <summary>Gives each branch at its end, in the order of the shots, with the nodes holding it in canonical form.</summary>
    /// <param name="shots">How many the job has in all.</param>
    /// <param name="from">The walk starts with the branch of this shot.</param>
    public async IAsyncEnumerable<Branch> BranchesAsync(int shots, long from = 0)
    {
        state.BeforeChange = node =>
        {
            if (forks.TryPeek(out Fork? fork) && fork.Kept.Add(node))
                state.Add(Step.At(node, new Keep()));
        };
        for (Branch? branch = new(0, shots, circuit.Bits.Clone()); branch is not null; branch = Backtrack())
        {
            while (branch.First + branch.Count > from && branch.Next < circuit.Instructions.Count)
                branch = await DoAsync(branch, circuit.Instructions[branch.Next++]);
            if (branch.First + branch.Count <= from)
                continue;
            await run.CanonicalizeAsync(Drift);
            state.Ledger.Recount();
            yield return branch;
        }
    }

    /// <summary>
    /// Takes one shot along the outcomes of another walk. Returns false if it meets one that cannot happen here.
    /// </summary>
    public async Task<bool> FollowAsync(IReadOnlyList<Outcome> outcomes)
    {
        var branch = new Branch(0, 1, circuit.Bits.Clone());
        while (branch.Next < circuit.Instructions.Count)
        {
            Instruction instruction = circuit.Instructions[branch.Next++];
            if (instruction is not Collapse collapse)
            {
                await DoAsync(branch, instruction);
                continue;
            }

            (double[] weights, bool value) = (await ProbeAsync(collapse.Qubit), outcomes[path.Count].Value);
            path.Add(new Outcome(value, weights[1] / weights.Sum(), 1));
            if (weights[value ? 1 : 0] <= Nothing)
                return false;
            run.Add(Project(branch, collapse.Qubit, (collapse as Measure)?.Bit, value, weights));
        }

        await run.CanonicalizeAsync(Drift);
        return true;
    }

    private async ValueTask<Branch> DoAsync(Branch branch, Instruction instruction)
    {
        switch (instruction)
        {
            case Operation operation:
                await AddAsync(stepsAt[branch.Next - 1] ??= [.. Scheduler.Steps(state.Tree, operation)]);
                break;
            case ComputedGates computed:
                await AddAsync([.. computed.Gates(branch.Bits).SelectMany(gate => Scheduler.Steps(state.Tree, gate))]);
                break;
            case Compute compute:
                compute.Apply(branch.Bits);
                break;
            case Jump jump:
                long turns = branch.Turns;
                (branch.Next, branch.Turns) = (jump.Follow(branch.Bits, branch.Next, ref turns), turns);
                break;
            case Collapse collapse:
                return await CollapseAsync(branch, collapse.Qubit, (collapse as Measure)?.Bit);
        }

        return branch;
    }

    /// <summary>Windows end by a count along the branch, so that a walk which skips branches sends the same ones.</summary>
    private ValueTask AddAsync(Step[] steps)
    {
        run.Add(steps);
        return ++inWindow % OperationsInWindow == 0 ? state.SendAsync() : default;
    }

    private async ValueTask<Branch> CollapseAsync(Branch branch, int qubit, int? bit)
    {
        Pause?.Invoke();
        double[] weights = await ProbeAsync(qubit);
        int ones = 0;
        double chance = weights[1] / (weights[0] + weights[1]);
        for (long shot = branch.First; shot < branch.First + branch.Count && chance > 0; shot++)
            ones += KeyedRandom.Uniform(seed, -1, shot, branch.Collapses) < chance ? 1 : 0;
        branch.Collapses++;
        int zeros = branch.Count - ones;
        bool outcome = zeros == 0 || (ones > 0 && ones < zeros);
        if (ones > 0 && zeros > 0)
        {
            int fewer = Math.Min(ones, zeros);
            Branch other = branch with { First = branch.First + fewer, Count = branch.Count - fewer, Bits = branch.Bits.Clone() };
            forks.Push(new Fork(other, Project(other, qubit, bit, !outcome, weights), run.Drift));
            branch = branch with { Count = fewer };
        }

        path.Add(new Outcome(outcome, chance, branch.Count));
        run.Add(Project(branch, qubit, bit, outcome, weights));
        inWindow = 0;
        return branch;
    }

    /// <summary>The weights of a qubit's two outcomes, which its node reads alone.</summary>
    private async ValueTask<double[]> ProbeAsync(int qubit)
    {
        Weights weights;
        do
            weights = await state.ReadAsync<Weights>(Step.At(state.Tree.NodeOf(qubit), new Probe(state.Tree.BitOf(qubit))));
        while (await run.CanonicalizeAsync(Drift));
        return weights.Values;
    }

    /// <summary>Records an outcome, and returns the steps that project on it; a reset also turns a 1 into a 0.</summary>
    private Step[] Project(Branch branch, int qubit, int? bit, bool outcome, double[] weights)
    {
        if (bit is { } target)
            branch.Bits[target] = outcome;
        (double kept, double dropped) = outcome ? (weights[1], weights[0]) : (weights[0], weights[1]);
        bool certain = dropped <= Nothing * kept;
        if (certain && !(outcome && bit is null))
            return [];
        Complex[] projector = new Complex[4];
        projector[!outcome ? 0 : bit is null ? 1 : 3] = 1 / Math.Sqrt(kept);
        int node = state.Tree.NodeOf(qubit);
        var project = Step.At(node, new LocalGates([new([state.Tree.BitOf(qubit)], certain ? Matrices.X : projector)]));
        return !certain && EntangledWith(node) is { Length: > 1 } span
            ? [project, Scheduler.Identity(state.Tree, span)]
            : [project];
    }

    /// <summary>
    /// The nodes that bonds over 1 join to this one, in preorder: a projection changes the Schmidt values of just these.
    /// </summary>
    private int[] EntangledWith(int node)
    {
        Tree tree = state.Tree;
        while (state.Ledger[node].Bond > 1)
            node = tree.Parent(node);
        List<int> span = [node];
        for (int next = node + 1; next < tree.SubtreeEnd(node);)
        {
            if (state.Ledger[next].Bond > 1)
                span.Add(next++);
            else
                next = tree.SubtreeEnd(next);
        }

        return [.. span];
    }

    /// <summary>Puts the nodes back as they were at the last fork, and takes its other outcome.</summary>
    private Branch? Backtrack()
    {
        if (!forks.TryPop(out Fork? fork))
            return null;
        foreach (int node in fork.Kept)
            state.Add(Step.At(node, new Revert()));
        path.RemoveRange(fork.Other.Collapses, path.Count - fork.Other.Collapses);
        path[^1] = path[^1] with { Value = !path[^1].Value, Shots = fork.Other.Count };
        (run.Drift, inWindow) = (fork.Drift, 0);
        run.Add(fork.Steps);
        return fork.Other;
    }

    /// <summary>A branch that waits, the steps that start it, and the nodes that keep a copy of themselves for it.</summary>
    private sealed record Fork(Branch Other, Step[] Steps, FormDrift Drift)
    {
        public HashSet<int> Kept { get; } = [];
    }
}
