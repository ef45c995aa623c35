using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>What names, elements, slices and concatenations refer to.</summary>
internal sealed class References(Evaluator program)
{
    public static string NameOf(Expression expression) => expression switch
    {
        Identifier name => name.Name,
        Indexed element => NameOf(element.Target),
        HardwareQubit qubit => $"${qubit.Number}",
        Binary binary => NameOf(binary.Left),
        _ => "this",
    };

    public static Symbol Pick(Symbol symbol, int[] places, bool whole) => symbol switch
    {
        Qubits qubits =>
            whole ? new Qubits(Array.ConvertAll(places, place => qubits[place])) : new Qubits(qubits[places[0]], 1, false),
        BitView view => new BitView(Array.ConvertAll(places, place => view.Bits[place])),
        _ => new BitView(Array.ConvertAll(places, place => ((Variable)symbol, place))),
    };

    public Qubits QubitsOf(Expression operand) => Resolve(operand, "register") as Qubits
        ?? throw operand.At.Error($"{PastedText.Quote(NameOf(operand))} is a classical register, but qubits are needed here");

    public Symbol Classical(Expression operand) => Resolve(operand) is not Qubits and var symbol
        ? symbol
        : throw operand.At.Error(
            $"{PastedText.Quote(NameOf(operand))} is a quantum register, but classical bits are needed here");

    public Symbol Resolve(Expression expression, string noun = "name") => expression switch
    {
        Indexed element => Select(Resolve(element.Target, "register"), element),
        Identifier name => program.Names.Find(name.Name) ?? throw Unknown(name, noun),
        HardwareQubit qubit => program.Declarations.UseHardwareQubit(qubit),
        Resolved resolved => resolved.Symbol,
        Binary { Operator: BinaryOperator.Concatenate } both => Concatenate(Resolve(both.Left), Resolve(both.Right), both.At),
        ListExpression { Items: [_, ..] items } list => Gather(items, 0, items.Length, list.At),
        Cast { Type.Width: not null } cast =>
            program.Memory.Copy(program.Expressions.TypeOf(cast), program.Expressions.Evaluate(cast), cast.At),
        _ => throw expression.At.Error("a register or an array is needed here"),
    };

    /// <summary>Negative indices count from the end, in OpenQASM 3.</summary>
    public int Place(Value value, int size, Indexed element, Expression written)
    {
        BigInteger index = value.Whole(written.At, "an index");
        if (index >= size || index < (program.Version3 ? -size : 0))
            throw element.At.Error(
                $"index {index} is out of range: {PastedText.Quote(NameOf(element))} has size {size}", "indices count from 0");
        return (int)index + (index.Sign < 0 ? size : 0);
    }

    private InputException Unknown(Identifier name, string noun) => name.At.Error(
        $"unknown {noun} {PastedText.Quote(name.Name)}",
        program.Names.All.Contains(name.Name) ? "gates and subroutines see only the program's constants: pass it as an argument"
        : Spelling.Suggestion(name.Name, noun == "name" ? program.Names.All.Append("pi") : program.Names.All)
            ?? "declare it first");

    /// <summary>Qiskit writes a register of loose bits or qubits as a set of them.</summary>
    private Symbol Gather(Expression[] items, int from, int to, Position at) => to - from == 1
        ? Resolve(items[from])
        : Concatenate(Gather(items, from, (from + to) / 2, at), Gather(items, (from + to) / 2, to, at), at);

    private Symbol Concatenate(Symbol left, Symbol right, Position at)
    {
        Symbol joined = (left, right) switch
        {
            (Qubits a, Qubits b) => new Qubits([.. a.All, .. b.All]),
            (ArrayView a, ArrayView b) when a.Shape.AsSpan(1).SequenceEqual(b.Shape.AsSpan(1)) =>
                new ArrayView([.. a.Cells, .. b.Cells], [a.Shape[0] + b.Shape[0], .. a.Shape[1..]]),
            _ when left.AsBits() is { } a && right.AsBits() is { } b => new BitView([.. a, .. b]),
            _ => throw at.Error("'++' joins two registers or two arrays of one kind"),
        };
        int size = (joined as ArrayView)?.Cells.Length ?? joined.Sizes(at)[0];
        program.Budget.Spend(size, at);
        return size <= Limit.Elements.Most ? joined : throw Limit.Elements.Exceeded("this", at.Place);
    }

    private Value Decided(Expression index, int size) => program.OpenIndices.Decided(index, size);

    private Symbol Select(Symbol symbol, Indexed element)
    {
        if (symbol is Qubits qubits && element.Indices is [not (RangeExpression or ListExpression) and var only])
            return new Qubits(qubits[Place(Decided(only, qubits.Size), qubits.Size, element, only)], 1, false);
        int[] shape = symbol.Sizes(element.At);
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

        program.Budget.Spend(offsets.Length, element.At);
        return kept.Count == 0
            ? array.Cells[offsets[0]]
            : new ArrayView(Array.ConvertAll(offsets, offset => array.Cells[offset]), [.. kept]);
    }

    private int[] Places(Expression index, int size, Indexed element)
    {
        int At(Expression one) => Place(Decided(one, size), size, element, one);
        if (index is not RangeExpression range)
            return index is ListExpression list ? Array.ConvertAll(list.Items, At) : [At(index)];
        int step = range.Step is null
            ? 1
            : (int)BigInteger.Clamp(program.Expressions.WholeNumber(range.Step, "a step"), -size - 1, size + 1);
        if (step == 0)
            throw range.At.Error("a range's step cannot be 0");
        int first = range.First is not null ? At(range.First) : step > 0 ? 0 : size - 1;

        // The last bound need not be an element, as long as no step lands outside.
        Value bound = range.Last is not null ? Decided(range.Last, size) : new Value((BigInteger)(step > 0 ? size - 1 : 0));
        BigInteger last = bound.Whole(range.At, "an index") + (bound.Integer < 0 ? size : 0);
        BigInteger count = (last - first) * step < 0 ? 0 : (last - first) / step + 1, end = first + (count - 1) * step;
        if (count == 0 || end < 0 || end >= size)
        {
            throw range.At.Error(
                $"this slice is {(count == 0 ? "empty" : "out of range")}: {PastedText.Quote(NameOf(element))} has size {size}",
                "a range is first:last or first:step:last, and includes both ends");
        }

        program.Budget.Spend((long)count, range.At);
        return [.. Enumerable.Range(0, (int)count).Select(i => first + i * step)];
    }
}
