using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>What names, elements, slices and concatenations refer to.</summary>
internal sealed partial class Evaluator
{
    private static string NameOf(Expression expression) => expression switch
    {
        Identifier name => name.Name,
        Indexed element => NameOf(element.Target),
        HardwareQubit qubit => $"${qubit.Number}",
        Binary binary => NameOf(binary.Left),
        _ => "this",
    };

    private static int[] Shape(Symbol symbol, Position at) => symbol switch
    {
        Qubits qubits => [qubits.Size],
        ArrayView array => array.Shape,
        BitView view => [view.Bits.Length],
        Variable { Type.Kind: <= TypeKind.Angle } variable => [variable.Type.Width],
        _ => throw at.Error("only registers, arrays, integers and angles have elements"),
    };

    private static Symbol Pick(Symbol symbol, int[] places, bool whole) => symbol switch
    {
        Qubits qubits =>
            whole ? new Qubits(Array.ConvertAll(places, place => qubits[place])) : new Qubits(qubits[places[0]], 1, false),
        BitView view => new BitView(Array.ConvertAll(places, place => view.Bits[place])),
        _ => new BitView(Array.ConvertAll(places, place => ((Variable)symbol, place))),
    };

    private static (Variable, int)[]? BitsOf(Symbol symbol) => symbol is Variable { Type.Kind: TypeKind.Bit } register
        ? [.. Enumerable.Range(0, register.Type.Width).Select(index => (register, index))]
        : (symbol as BitView)?.Bits;

    private Qubits QubitsOf(Expression operand) => Resolve(operand, "register") as Qubits
        ?? throw operand.At.Error($"{PastedText.Quote(NameOf(operand))} is a classical register, but qubits are needed here");

    private Symbol Classical(Expression operand) => Resolve(operand) is not Qubits and var symbol
        ? symbol
        : throw operand.At.Error(
            $"{PastedText.Quote(NameOf(operand))} is a quantum register, but classical bits are needed here");

    private Symbol Resolve(Expression expression, string noun = "name") => expression switch
    {
        Indexed element => Select(Resolve(element.Target, "register"), element),
        Identifier name => names.Find(name.Name) ?? throw Unknown(name, noun),
        HardwareQubit qubit => UseHardwareQubit(qubit),
        Resolved resolved => resolved.Symbol,
        Binary { Operator: BinaryOperator.Concatenate } both => Concatenate(Resolve(both.Left), Resolve(both.Right), both.At),
        Cast { Type.Width: not null } cast => Copy(TypeOf(cast), Evaluate(cast), cast.At),
        _ => throw expression.At.Error("a register or an array is needed here"),
    };

    private InputException Unknown(Identifier name, string noun) => name.At.Error(
        $"unknown {noun} {PastedText.Quote(name.Name)}",
        names.All.Contains(name.Name) ? "gates and subroutines see only the program's constants: pass it as an argument"
        : Spelling.Suggestion(name.Name, noun == "name" ? names.All.Append("pi") : names.All) ?? "declare it first");

    private Symbol Concatenate(Symbol left, Symbol right, Position at)
    {
        Symbol joined = (left, right) switch
        {
            (Qubits a, Qubits b) => new Qubits([.. a.All, .. b.All]),
            (ArrayView a, ArrayView b) when a.Shape.AsSpan(1).SequenceEqual(b.Shape.AsSpan(1)) =>
                new ArrayView([.. a.Cells, .. b.Cells], [a.Shape[0] + b.Shape[0], .. a.Shape[1..]]),
            _ when BitsOf(left) is { } a && BitsOf(right) is { } b => new BitView([.. a, .. b]),
            _ => throw at.Error("'++' joins two registers or two arrays of one kind"),
        };
        int size = (joined as ArrayView)?.Cells.Length ?? Shape(joined, at)[0];
        Spend(size, at);
        return size <= Limit.Elements.Most ? joined : throw Limit.Elements.Exceeded("this", at.Place);
    }

    private Symbol Select(Symbol symbol, Indexed element)
    {
        if (symbol is Qubits qubits && element.Indices is [not (RangeExpression or ListExpression) and var only])
            return new Qubits(qubits[Place(Decided(only, qubits.Size), qubits.Size, element, only)], 1, false);
        int[] shape = Shape(symbol, element.At);
        if (element.Indices.Length > shape.Length)
            throw element.At.Error($"{PastedText.Quote(NameOf(element))} is given too many indices");
        if (symbol is not ArrayView array)
            return Pick(symbol, Places(element.Indices[0], shape[0], element), whole: true);
        int[] offsets = [0];
        List<int> kept = [];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            int size = shape[axis];
            Expression? index = element.Indices.ElementAtOrDefault(axis);
            int[] places = index is null ? [.. Enumerable.Range(0, size)] : Places(index, size, element);
            if ((long)offsets.Length * places.Length > Limit.Elements.Most)
                throw Limit.Elements.Exceeded("this", element.At.Place);
            offsets = [.. offsets.SelectMany(offset => places.Select(place => offset * size + place))];
            if (index is null or RangeExpression or ListExpression)
                kept.Add(places.Length);
        }

        Spend(offsets.Length, element.At);
        return kept.Count == 0
            ? array.Cells[offsets[0]] : new ArrayView(Array.ConvertAll(offsets, offset => array.Cells[offset]), [.. kept]);
    }

    private int[] Places(Expression index, int size, Indexed element)
    {
        int At(Expression one) => Place(Decided(one, size), size, element, one);
        if (index is not RangeExpression range)
            return index is ListExpression list ? Array.ConvertAll(list.Items, At) : [At(index)];
        int step = range.Step is null ? 1 : (int)BigInteger.Clamp(WholeNumber(range.Step, "a step"), -size - 1, size + 1);
        if (step == 0)
            throw range.At.Error("a range's step cannot be 0");
        int first = range.First is not null ? At(range.First) : step > 0 ? 0 : size - 1;

        // The last bound need not be an element, as long as no step lands outside.
        Value bound = range.Last is not null ? Decided(range.Last, size) : new Value((BigInteger)(step > 0 ? size - 1 : 0));
        BigInteger last = Whole(bound, range.At, "an index") + (bound.Integer < 0 ? size : 0);
        BigInteger count = (last - first) * step < 0 ? 0 : (last - first) / step + 1, end = first + (count - 1) * step;
        if (count == 0 || end < 0 || end >= size)
        {
            throw range.At.Error(
                $"this slice is {(count == 0 ? "empty" : "out of range")}: {PastedText.Quote(NameOf(element))} has size {size}",
                "a range is first:last or first:step:last, and includes both ends");
        }

        Spend((long)count, range.At);
        return [.. Enumerable.Range(0, (int)count).Select(i => first + i * step)];
    }

    /// <summary>Negative indices count from the end, in OpenQASM 3.</summary>
    private int Place(Value value, int size, Indexed element, Expression written)
    {
        BigInteger index = Whole(value, written.At, "an index");
        if (index >= size || index < (version3 ? -size : 0))
            throw element.At.Error(
                $"index {index} is out of range: {PastedText.Quote(NameOf(element))} has size {size}", "indices count from 0");
        return (int)index + (index.Sign < 0 ? size : 0);
    }
}
