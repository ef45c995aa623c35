using System.Runtime.InteropServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// The instructions of a program, counted before they are made. Statements that expand to many are put off until the whole
/// program has been counted, so one that passes a limit is refused before it has taken the time and memory.
/// </summary>
internal sealed class InstructionList
{
    private const int StepsWorthPostponing = 16;

    private readonly List<Instruction> made = [];
    private readonly List<(int Slot, Action<List<Instruction>> Expand)> postponed = [];
    private double steps;
    private int count;

    /// <summary>
    /// Counts a statement, and runs <paramref name="expand"/>, now or later, to add exactly that many instructions.
    /// </summary>
    public void Add<T>(double instructions, double stepsTaken, Position at, T statement, Action<T, List<Instruction>> expand)
    {
        Count(instructions, stepsTaken, at);
        if (stepsTaken < StepsWorthPostponing)
            expand(statement, made);
        else
            Postpone(statement, expand);
    }

    /// <summary>
    /// Adds the instructions of <paramref name="addBody"/> behind a jump that skips them unless the condition holds.
    /// </summary>
    public void AddConditional(RunTimeValue condition, Position at, Action addBody)
    {
        Count(1, 1, at);
        int slot = made.Count;
        var jump = new Jump(count, bits => !condition.Compute(bits).IsTrue, condition.Reads, at.Place);
        made.Add(jump);
        addBody();
        made[slot] = jump with { Target = count };
    }

    public List<Instruction> Finish()
    {
        if (postponed.Count == 0)
            return made;
        var all = new List<Instruction>(count);
        int copied = 0;
        foreach ((int slot, Action<List<Instruction>> expand) in postponed)
        {
            all.AddRange(CollectionsMarshal.AsSpan(made)[copied..slot]);
            copied = slot;
            expand(all);
        }

        all.AddRange(CollectionsMarshal.AsSpan(made)[copied..]);
        return all;
    }

    private void Postpone<T>(T statement, Action<T, List<Instruction>> expand) =>
        postponed.Add((made.Count, output => expand(statement, output)));

    private void Count(double instructions, double stepsTaken, Position at)
    {
        if (count + instructions > Limit.Gates.Most)
            throw Limit.Gates.Exceeded("the circuit", at.Place);
        if ((steps += stepsTaken) > Limit.ExpansionSteps.Most)
            throw Limit.ExpansionSteps.Exceeded("the circuit", at.Place);
        count += (int)instructions;
    }
}
