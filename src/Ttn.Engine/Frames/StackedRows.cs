using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Costs;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Frames;

/// <summary>Many small states in the only node of a tree, so that one message serves them all.</summary>
internal sealed class StackedRows(Run run) : IRows
{
    /// <summary>The rows take at most one of so many parts of the budget.</summary>
    private const int PartsOfBudget = 16;

    private static readonly Split Unsplit = new([], []);

    private readonly IReadOnlyList<Instruction> instructions = run.Plan.Circuit.Instructions;
    private readonly Tree tree = run.State.Tree;
    private int next;

    public int Capacity { get; } = (int)Math.Clamp(
        run.State.Link.LeastBudget / PartsOfBudget / Tensor.EntryBytes >> run.State.Tree.QubitCount,
        1,
        FrameCosts.RowsOf(run.State.Tree.QubitCount));

    public IReadOnlyList<Outcome> Path => [];

    public void Start()
    {
        next = 0;
        run.State.Add(Step.At(Tree.Root, new StartRows()));
    }

    public async ValueTask<double[]> ChancesAsync()
    {
        var reset = (Reset)(await NextChoiceAsync())!;
        return (await run.State.ReadAsync<Weights>(Step.At(Tree.Root, new WeighRows(tree.BitOf(reset.Qubit))))).Values;
    }

    public async ValueTask TakeAsync(Split split)
    {
        Instruction choice = (await NextChoiceAsync())!;
        next++;
        await AddAsync(choice is Reset reset
            ? new ResetRows(split, tree.BitOf(reset.Qubit))
            : new TurnRows(split, LocalOperators.Of(tree, ((SignedRotation)choice).Rotation)));
    }

    public async ValueTask FinishAsync() => await NextChoiceAsync();

    public async Task<double[][]> ReadAsync(IReadOnlyList<PauliSum> sums)
    {
        List<double[]> values = [];
        foreach (PauliSum sum in sums)
        {
            // Still + Turned · P, with no part that stays still, is the term itself.
            var task = new ExpectRows([.. sum.Terms.Select(
                term => LocalOperators.Of(tree, new PauliRotation(term.Factors, term.Coefficient, -term.Coefficient)))]);
            await run.State.AddAsync<Weights>(Step.At(Tree.Root, task), read => values.Add(read.Values));
        }

        await run.State.FlushAsync();
        return [.. values];
    }

    /// <summary>Applies the rotations that come before it; null at the end.</summary>
    private async ValueTask<Instruction?> NextChoiceAsync()
    {
        for (; next < instructions.Count && instructions[next] is PauliRotation rotation; next++)
            await AddAsync(new TurnRows(Unsplit, LocalOperators.Of(tree, rotation)));
        return next < instructions.Count ? instructions[next] : null;
    }

    private ValueTask AddAsync(RowsTask task)
    {
        run.State.Add(Step.At(Tree.Root, task));
        return run.State.IsWindowFull ? run.State.SendAsync() : default;
    }
}
