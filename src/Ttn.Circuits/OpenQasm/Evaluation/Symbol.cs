using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>What a name, or a part of one, refers to.</summary>
internal abstract class Symbol
{
    /// <summary>The variables that hold it.</summary>
    public Variable[] Variables() => this switch
    {
        Variable variable => [variable],
        ArrayView array => array.Cells,
        BitView view => Array.ConvertAll(view.Bits, bit => bit.Variable),
        _ => [],
    };

    /// <summary>Its bits, if it is a register of bits or a part of one.</summary>
    public (Variable, int)[]? AsBits() => this is Variable { Type.Kind: TypeKind.Bit } register
        ? [.. Enumerable.Range(0, register.Type.Width).Select(index => (register, index))]
        : (this as BitView)?.Bits;

    /// <summary>How many elements it has along each dimension.</summary>
    public int[] Sizes(Position at) => this switch
    {
        Qubits qubits => [qubits.Size],
        ArrayView array => array.Shape,
        BitView view => [view.Bits.Length],
        Variable { Type.Kind: <= TypeKind.Angle } variable => [variable.Type.Width],
        _ => throw at.Error("only registers, arrays, integers and angles have elements"),
    };
}

/// <summary>Stands in an expression for something that has been looked up already.</summary>
internal sealed record Resolved(Position At, Symbol Symbol) : Expression(At, 0);

/// <summary>A register, whose qubits are consecutive unless they are listed, or one qubit, which a broadcast repeats.</summary>
internal sealed class Qubits(int start, int size, bool whole, int[]? listed = null) : Symbol
{
    public Qubits(int[] listed)
        : this(0, listed.Length, true, listed)
    {
    }

    public int Size => size;

    public bool Whole => whole;

    public IEnumerable<int> All => listed ?? Enumerable.Range(start, size);

    public int this[int turn] => listed?[turn] ?? (whole ? start + turn : start);
}

/// <summary>A classical scalar. Its value is kept here for as long as it is known, and from then on in a shot's bits.</summary>
/// <param name="type">What it holds.</param>
/// <param name="serial">How many variables were declared before it.</param>
/// <param name="prologue">Where its bits are given their first value.</param>
internal sealed class Variable(ScalarType type, int serial, Prologue prologue) : Symbol
{
    public ScalarType Type => type;

    public int Serial => serial;

    public Prologue Prologue => prologue;

    public Value Value { get; set; } = type.Zero;

    /// <summary>Its first bit in a shot's memory, once it has any.</summary>
    public int Start { get; set; } = -1;

    public bool IsConstant { get; set; }

    public bool IsInCounts { get; set; }
}

/// <summary>Single bits of variables, seen as a register.</summary>
internal sealed class BitView((Variable Variable, int Index)[] bits) : Symbol
{
    public (Variable Variable, int Index)[] Bits => bits;
}

/// <summary>An array or a slice of one, row-major.</summary>
internal sealed class ArrayView(Variable[] cells, int[] shape) : Symbol
{
    public Variable[] Cells => cells;

    public int[] Shape => shape;
}
