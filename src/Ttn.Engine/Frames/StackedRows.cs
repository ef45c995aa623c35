using Ttn.Circuits.Model;
using Ttn.Engine.Branches;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;
using Ttn.Numerics.Tensors;
using Ttn.Planning.Plans;
using Ttn.Planning.Steps;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Frames;

/// <summary>Many small states in the only node of a tree, so that one message serves them all.</summary>
/// <param name="run">At the end of its opening.</param>
/// <param name="opened">How many wires, from 0 on, that has woken.</param>
internal sealed class StackedRows(Run run, int opened) : IRows
{
    /// <summary>The rows take at most one of so many parts of the budget.</summary>
    private const int PartsOfBudget = 16;

    private static readonly Split Unsplit = new([], []);

    private readonly IReadOnlyList<Instruction> instructions = run.Plan.Circuit.Instructions;

    /// <summary>The wire in each bit of a row. One that has been reset has none until it is next turned.</summary>
    private List<int> awake = [];
    private int next;

    public int Capacity { get; } = (int)Math.Clamp(
        run.State.Link.LeastBudget / PartsOfBudget / Tensor.EntryBytes >> run.State.Tree.QubitCount,
        1,
        FrameCosts.RowsOf(run.State.Tree.QubitCount));

    public IReadOnlyList<Outcome> Path => [];

    public void Start()
    {
        (next, awake) = (0, [.. Enumerable.Range(0, opened)]);
        run.State.Add(Step.At(Tree.Root, new StartRows(opened)));
    }

    public async ValueTask<double[]> ChancesAsync()
    {
        var reset = (Reset)(await NextChoiceAsync())!;
        return (await run.State.ReadAsync<Weights>(Step.At(Tree.Root, new WeighRows(BitOf(reset.Qubit))))).Values;
    }

    public async ValueTask TakeAsync(Split split)
    {
        Instruction choice = (await NextChoiceAsync())!;
        next++;
        if (choice is SignedRotation(PauliRotation rotation))
        {
            await AddAsync(new TurnRows(split, OnBits(rotation)));
            return;
        }

        int bit = BitOf(((Reset)choice).Qubit);
        awake.RemoveAt(bit);
        await AddAsync(new ResetRows(split, bit));
    }

    public async ValueTask FinishAsync() => await NextChoiceAsync();

    public async Task<double[][]> ReadAsync(IReadOnlyList<PauliSum> sums)
    {
        List<double[]> values = [];
        foreach (PauliSum sum in sums)
        {
            // Still + Turned · P, with no part that stays still, is the term itself.
            var task = new ExpectRows([.. sum.Terms.Select(
                term => OnBits(new PauliRotation(term.Factors, term.Coefficient, -term.Coefficient)))]);
            await run.State.AddAsync<Weights>(Step.At(Tree.Root, task), read => values.Add(read.Values));
        }

        await run.State.FlushAsync();
        return [.. values];
    }

    /// <summary>Applies the rotations that come before it; null at the end.</summary>
    private async ValueTask<Instruction?> NextChoiceAsync()
    {
        for (; next < instructions.Count && instructions[next] is PauliRotation rotation; next++)
            await AddAsync(new TurnRows(Unsplit, OnBits(rotation)));
        return next < instructions.Count ? instructions[next] : null;
    }

    private LocalRotation OnBits(PauliRotation rotation) => LocalOperators.Of(run.State.Tree, rotation.On(BitOf));

    private int BitOf(int wire)
    {
        if (!awake.Contains(wire))
            awake.Add(wire);
        return awake.IndexOf(wire);
    }

    private ValueTask AddAsync(RowsTask task)
    {
        run.State.Add(Step.At(Tree.Root, task));
        return run.State.IsWindowFull ? run.State.SendAsync() : default;
    }
}
