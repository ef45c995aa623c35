using Ttn.Circuits.Cliffords;
using Ttn.Engine.Outputs;
using Ttn.Engine.Protocol;
using Ttn.Engine.Runs;

namespace Ttn.Engine.Frames;

/// <summary>The shots that have reached the end together, with their signs and the row that holds each place's state.</summary>
internal sealed record Pass(SignTable Signs, int[] RowAt);

/// <summary>
/// Takes shots through a circuit behind a frame. Those that have made the same choices share a state of the tree. Where there is
/// no room for another state, shots drop out, to be taken again by a later pass.
/// </summary>
internal sealed class FrameWalk(Run run, FramedCircuit framed, long seed)
{
    public IRows Rows { get; } = framed.IsStacked
        ? new StackedRows(run, framed.Circuit.Opening.SelectMany(operation => operation.Qubits).Distinct().Count())
        : new LoneRow(run);

    /// <summary>The first of the shots always arrives.</summary>
    public async Task<Pass> PassAsync(ShotSet shots)
    {
        var signs = new SignTable(framed.Signs, seed, shots.Copy());
        int[] rowAt = new int[64 * shots.Words.Length];
        Rows.Start();
        for (int made = 0, rows = 1; made < framed.Choices; made++)
        {
            TreeChoice choice = signs.NextChoice()!;
            if (choice is TreeOutcome outcome && await Rows.ChancesAsync() is var chances)
                signs.Draw(outcome, place => chances[rowAt[place]]);
            Split split = SplitBy(signs, choice.Slot, rowAt, rows);
            await Rows.TakeAsync(split);
            rows = split.Values.Length;
        }

        await Rows.FinishAsync();
        foreach (ulong[] outcomes in await SampleAsync(signs.Shots))
            outcomes.CopyTo(signs[signs.NextChoice()!.Slot]);
        signs.NextChoice();
        return new Pass(signs, rowAt);
    }

    /// <summary>A row takes the value of its first shot, and a copy of it the other value.</summary>
    private Split SplitBy(SignTable signs, int slot, int[] rowAt, int rows)
    {
        const int Unseen = 0, Whole = -1;
        (List<bool> values, List<int> copied, int[] copyOf) = ([.. new bool[rows]], [], new int[rows]);
        foreach (int place in signs.Shots.Places())
        {
            (int row, bool value) = (rowAt[place], ShotSet.Has(signs[slot], place));
            if (copyOf[row] == Unseen)
                (values[row], copyOf[row]) = (value, Whole);
            if (values[row] == value)
                continue;
            if (copyOf[row] == Whole && values.Count < Rows.Capacity)
            {
                copyOf[row] = values.Count;
                values.Add(value);
                copied.Add(row);
            }

            if (copyOf[row] == Whole)
                signs.Shots.Words[place >> 6] ^= 1UL << place;
            else
                rowAt[place] = copyOf[row];
        }

        return new Split([.. copied], [.. values]);
    }

    /// <summary>The words of each sampled wire. Shots that are near each other are drawn with those between them.</summary>
    private async Task<ulong[][]> SampleAsync(ShotSet shots)
    {
        int[] wires = Array.ConvertAll(framed.Sampled, wire => run.State.WireOf[wire]);
        ulong[][] drawn = Array.ConvertAll(wires, _ => new ulong[shots.Words.Length]);
        int[] places = wires.Length > 0 ? [.. shots.Places()] : [];
        for (int first = 0, last = 0; first < places.Length; first = ++last)
        {
            while (last + 1 < places.Length && places[last + 1] - places[last] < 64)
                last++;
            await Shots.DrawAsync(run.State, seed, shots.Start + places[first], places[last] - places[first] + 1, outcomes =>
            {
                for (int wire = 0; wire < wires.Length; wire++)
                {
                    for (int shot = 0, place = (int)(outcomes.First - shots.Start); shot < outcomes.Count; shot++, place++)
                        drawn[wire][place >> 6] |= outcomes[shot, wires[wire]] ? 1UL << place : 0;
                }
            });
        }

        return drawn;
    }
}
