using System.Runtime.InteropServices;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Expansion;

/// <summary>A place that jumps go to.</summary>
internal sealed class Label
{
    public int Index { get; set; }
}

/// <summary>
/// The instructions of a program, counted before they are made: calls are only noted, in flat lists, until the whole program has
/// been counted, so one that passes a limit is refused before it has taken the time and memory.
/// </summary>
internal sealed class InstructionList
{
    private readonly List<(object What, Position At)> entries = [];
    private readonly List<double> angles = [];
    private readonly List<int> qubits = [];
    private double steps;
    private int count;

    /// <summary>A state of the list that it can be taken back to.</summary>
    public Bookmark Here => new(entries.Count, angles.Count, qubits.Count, count);

    public void Rewind(Bookmark mark)
    {
        CollectionsMarshal.SetCount(entries, mark.Entries);
        CollectionsMarshal.SetCount(angles, mark.Angles);
        CollectionsMarshal.SetCount(qubits, mark.Qubits);
        count = mark.Instructions;
    }

    public void Add(GateDefinition gate, ReadOnlySpan<double> parameters, ReadOnlySpan<int> operands, Position at)
    {
        Add(gate, gate.Cost.Instructions, gate.Cost.Steps + operands.Length, at);
        angles.AddRange(parameters);
        qubits.AddRange(operands);
    }

    public void Add(Instruction instruction, Position at) => Add(instruction, 1, 1, at);

    /// <summary>Counts a statement whose instructions <paramref name="expand"/> will make at the end.</summary>
    public void Postpone(double instructions, double stepsTaken, Position at, Action<GateSink> expand) =>
        Add(expand, instructions, stepsTaken, at);

    public void Mark(Label label) => entries.Add((label, default));

    /// <summary>Jumps if the condition's truth is <paramref name="when"/>.</summary>
    public void Jump(Label target, Value condition, bool when, Position at)
    {
        if (condition.RunTime is not null || condition.IsTrue == when)
            Add(new OpenJump(new(0, bits => condition.In(bits).IsTrue == when, condition.Reads, at.Place), target), 1, 1, at);
    }

    public void Jump(Label target, Position at) => Jump(target, new Value(true), true, at);

    public List<Instruction> Finish(NoiseSites? noise)
    {
        var output = new GateSink(count + 1, noise);
        List<(int Index, OpenJump Open)> jumps = [];
        ReadOnlySpan<double> nextAngles = CollectionsMarshal.AsSpan(angles);
        ReadOnlySpan<int> nextQubits = CollectionsMarshal.AsSpan(qubits);
        foreach ((object what, Position at) in entries)
        {
            switch (what)
            {
                case GateDefinition gate:
                    gate.Expand(nextAngles[..gate.ParameterCount], nextQubits[..gate.QubitCount], output, at);
                    nextAngles = nextAngles[gate.ParameterCount..];
                    nextQubits = nextQubits[gate.QubitCount..];
                    break;
                case Instruction instruction:
                    output.Add(instruction);
                    break;
                case Label label:
                    label.Index = output.Made.Count;
                    break;
                case OpenJump open:
                    jumps.Add((output.Made.Count, open));
                    output.Add(open.Jump);
                    break;
                default:
                    ((Action<GateSink>)what)(output);
                    break;
            }
        }

        foreach ((int index, OpenJump open) in jumps)
            output.Made[index] = open.Jump with { Target = open.Target.Index };
        return output.Made;
    }

    private void Add(object what, double instructions, double stepsTaken, Position at)
    {
        if (count + instructions > Limit.Gates.Most)
            throw Limit.Gates.Exceeded("the circuit", at.Place);
        if ((steps += stepsTaken) > Limit.ExpansionSteps.Most)
            throw Limit.ExpansionSteps.Exceeded("the circuit", at.Place);
        count += (int)instructions;
        entries.Add((what, at));
    }

    internal readonly record struct Bookmark(int Entries, int Angles, int Qubits, int Instructions);

    private sealed record OpenJump(Jump Jump, Label Target);
}
