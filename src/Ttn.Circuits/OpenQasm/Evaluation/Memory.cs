using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// Reads and writes variables. One moves into the shots' bits, for good, when it is given a value that is not known, or any value
/// at a place that only some shots reach.
/// </summary>
internal sealed class Memory(InstructionList instructions, StepBudget budget)
{
    private int variables;

    public int BitCount { get; private set; }

    /// <summary>The innermost frame.</summary>
    public Frame Frame { get; private set; } = new(FrameKind.Program, null, 0, new Prologue(repeats: false));

    public static void Store(ClassicalBits bits, int[] places, BigInteger pattern)
    {
        byte[] bytes = pattern.ToByteArray(isUnsigned: true);
        for (int i = 0; i < places.Length; i++)
            bits[places[i]] = i >> 3 < bytes.Length && (bytes[i >> 3] >> (i & 7) & 1) != 0;
    }

    public static ScalarType TypeOf(Symbol place) =>
        place is BitView view ? new ScalarType(TypeKind.Bit, view.Bits.Length) : ((Variable)place).Type;

    public static Value Read(Symbol place) => place is BitView view ? Read(view) : ((Variable)place).Value;

    public Frame Enter(FrameKind kind) => Frame = new Frame(kind, Frame, variables, Frame.Prologue);

    public void Leave(Frame frame)
    {
        if (frame.End is { } end)
            instructions.Mark(end);
        Resume(frame.Outer!);
    }

    /// <summary>Drops the frames inside one.</summary>
    public void Resume(Frame frame) => Frame = frame;

    public Variable Declare(ScalarType type) => new(type, variables++, Frame.Prologue);

    public void Allocate(Variable variable, Position at)
    {
        if (variable.Start >= 0)
            return;
        if (BitCount + variable.Type.Size > Limit.Bits.Most)
            throw Limit.Bits.Exceeded("the program", at.Place);
        (variable.Start, BitCount) = (BitCount, BitCount + variable.Type.Size);
    }

    /// <summary>The bits of a shot that hold a variable or a view from now on.</summary>
    public int[] Places(Symbol place, Position at)
    {
        if (place is Variable variable)
            return Spill(variable, at);
        return Array.ConvertAll(((BitView)place).Bits, bit => Spill(bit.Variable, at)[bit.Index]);
    }

    public void Write(Symbol place, Value value, Position at)
    {
        int before = instructions.Here.Entries;
        value = TypeOf(place).Convert(value, at);
        if (value.RunTime is null && place is Variable variable && StaysKnown(variable))
            variable.Value = value;
        else if (value.RunTime is null && place is BitView view && view.Bits.All(bit => StaysKnown(bit.Variable)))
            WriteKnown(view, value.Integer);
        else
            WriteLater(place, value, at);
        budget.Spend(TypeOf(place).Size / 64 + (instructions.Here.Entries - before) * StepBudget.InstructionSteps, at);
    }

    /// <summary>A new variable with this value.</summary>
    public Variable Copy(ScalarType type, Value value, Position at)
    {
        Variable copy = Declare(type);
        Write(copy, value, at);
        return copy;
    }

    private static BigInteger Gather(int count, Func<int, bool> bit)
    {
        byte[] bytes = new byte[(count + 7) / 8];
        for (int i = 0; i < count; i++)
            bytes[i >> 3] |= (byte)(bit(i) ? 1 << (i & 7) : 0);
        return new BigInteger(bytes, isUnsigned: true);
    }

    private static Value Read(BitView view)
    {
        ScalarType type = TypeOf(view);
        int[] places =
            Array.ConvertAll(view.Bits, bit => bit.Variable.Value.RunTime is null ? -1 : bit.Variable.Start + bit.Index);
        bool[] known = Array.ConvertAll(view.Bits, bit => !(bit.Variable.Value.Integer >> bit.Index).IsEven);
        int[] reads = Array.FindAll(places, place => place >= 0);
        return reads.Length == 0
            ? new Value(Gather(known.Length, i => known[i]), type)
            : new Value(new RunTimeValue(
                bits => new(Gather(known.Length, i => places[i] < 0 ? known[i] : bits[places[i]]), type), reads));
    }

    private static void WriteKnown(BitView view, BigInteger pattern)
    {
        foreach ((Variable variable, int index) in view.Bits)
        {
            BigInteger old = variable.Value.Integer, mask = BigInteger.One << index;
            variable.Value = variable.Type.Wrap(pattern.IsEven ? old & ~mask : old | mask);
            pattern >>= 1;
        }
    }

    private void WriteLater(Symbol place, Value value, Position at)
    {
        ScalarType type = TypeOf(place);
        int[] places = Places(place, at);
        var store = new Compute(bits => Store(bits, places, type.Encode(value.In(bits))), value.Reads, places, at.Place);
        instructions.Add(store, at);
    }

    private bool StaysKnown(Variable variable)
    {
        for (Frame? frame = Frame; frame is not null; frame = frame.Outer)
        {
            // A shot that has ended early still shows its registers.
            if (frame.IsConditional && (variable.Serial < frame.Serial || variable.IsInCounts))
                return false;
        }

        return variable.Value.RunTime is null;
    }

    private int[] Spill(Variable variable, Position at)
    {
        if (variable.Value.RunTime is { } stored)
            return stored.Reads;
        Allocate(variable, at);
        ScalarType type = variable.Type;
        int[] places = [.. Enumerable.Range(variable.Start, type.Size)];
        variable.Prologue.Add(places, type.Encode(variable.Value));
        variable.Value = new Value(new RunTimeValue(bits => type.Decode(Gather(places.Length, i => bits[places[i]])), places));
        for (Frame? frame = Frame; frame is not null && variable.Serial < frame.Serial; frame = frame.Outer)
            frame.IsStale = true;
        return places;
    }
}
