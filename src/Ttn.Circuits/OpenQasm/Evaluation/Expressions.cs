using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The values of expressions, and the types that are written with them.</summary>
internal sealed class Expressions(Evaluator program)
{
    public Value Known(Expression expression, string what) => Evaluate(expression) is { RunTime: null } value
        ? value
        : throw expression.At.Error($"{what} cannot depend on classical bits");

    public BigInteger WholeNumber(Expression expression, string what) => Known(expression, what).Whole(expression.At, what);

    public Value Evaluate(Expression expression)
    {
        Value value = expression switch
        {
            IntegerLiteral integer => new Value(integer.Value),
            RealLiteral { Kind: TypeKind.Float } real => Arithmetic.Finite(real.Value, real.At),
            Binary binary => Evaluate(binary),
            Unary unary => Arithmetic.Apply(unary.Operator, Evaluate(unary.Operand), unary.At),
            Identifier name => Evaluate(name),
            _ => EvaluateRare(expression),
        };
        long steps = value.RunTime is { } later ? 4 + later.Reads.Length / 16 : 1 + value.Integer.GetBitLength() / 128;
        program.Budget.Spend(steps, expression.At);
        return value;
    }

    public int Size(Expression expression, Limit limit, Position at)
    {
        BigInteger size = WholeNumber(expression, "a size");
        return size < 0 ? throw expression.At.Error("a size cannot be negative")
            : size > limit.Most ? throw limit.Exceeded("this size", at.Place)
            : (int)size;
    }

    /// <summary>The entries of a matrix on so many qubits, row by row.</summary>
    public Complex[] Matrix(Expression[][] rows, int qubits, string noun, Position at)
    {
        if (qubits > Limit.MatrixQubits.Most)
            throw Limit.MatrixQubits.Exceeded($"this {noun}", at.Place);
        int side = 1 << qubits;
        return rows.Length == side && Array.TrueForAll(rows, row => row.Length == side)
            ? [.. rows.SelectMany(row => row, (_, entry) => Arithmetic.Finite(Known(entry, "a matrix").Number, entry.At).Number)]
            : throw at.Error($"a {noun} on {qubits} qubits needs {side} rows of {side} numbers");
    }

    public ScalarType TypeOf(TypeName type, Position at)
    {
        if (type.Kind == TypeKind.Qubit)
            throw at.Error("a classical type is needed here");
        int width = type.Width is not null ? Size(type.Width, Limit.Bits, at)
            : type.Kind is TypeKind.Bit or TypeKind.Bool ? 1
            : ScalarType.DefaultWidth;
        return (width == 0 && type.Kind != TypeKind.Bit) || (width > ScalarType.WidestAngle && type.Kind == TypeKind.Angle)
            ? throw at.Error($"this type cannot have {width} bits")
            : new ScalarType(type.Kind, width);
    }

    /// <summary>int(c) keeps every bit of a wide register.</summary>
    public ScalarType TypeOf(Cast cast) =>
        cast.Type is { Kind: TypeKind.Int, Width: null } ? default : TypeOf(cast.Type, cast.At);

    private static Value Read(Symbol symbol, Expression written) => symbol switch
    {
        Variable or BitView => Memory.Read(symbol),
        ArrayView => throw written.At.Error("one value is needed here, not an array"),
        _ => throw written.At.Error("a gate's parameter cannot be used here"),
    };

    private Value EvaluateRare(Expression expression) => expression switch
    {
        Indexed element => Evaluate(element),
        FunctionCall call => Evaluate(call),
        Cast cast => TypeOf(cast).Convert(Evaluate(cast.Operand), cast.At),
        BitsLiteral bits => new Value(bits.Value, new ScalarType(TypeKind.Bit, bits.Width)),
        RealLiteral { Kind: TypeKind.Complex } imaginary => Arithmetic.Finite(new Complex(0, imaginary.Value), imaginary.At),
        RealLiteral duration => new Value(duration.Value, TypeKind.Duration),
        MeasureExpression measure => Evaluate(measure),
        ListExpression or RangeExpression => throw expression.At.Error("one value is needed here, not several"),
        _ => Read(program.References.Classical(expression), expression),
    };

    private Value Evaluate(Identifier name)
    {
        Symbol? symbol = program.Names.Find(name.Name);
        return symbol is Variable variable ? variable.Value
            : symbol is null or Qubits && Functions.Constant(name.Name) is { } constant ? constant
            : Read(program.References.Classical(name), name);
    }

    private Value Evaluate(Binary binary)
    {
        if (binary.Operator == BinaryOperator.Concatenate)
            return Read(program.References.Classical(binary), binary);
        Value left = Evaluate(binary.Left);
        if (binary.Operator is BinaryOperator.And or BinaryOperator.Or)
        {
            if (left.RunTime is null && left.IsTrue == (binary.Operator == BinaryOperator.Or))
                return new Value(left.IsTrue);
            if (left.RunTime is not null && program.Subroutines.AreCalledIn(binary.Right))
                return ShortCircuit(binary, left);
        }

        return Arithmetic.Apply(binary.Operator, left, Evaluate(binary.Right), binary.At);
    }

    private Value ShortCircuit(Binary binary, Value left)
    {
        Variable result = program.Memory.Copy(new ScalarType(TypeKind.Bool, 1), left, binary.At);
        Value open =
            binary.Operator == BinaryOperator.And ? result.Value : Arithmetic.Apply(TokenKind.Bang, result.Value, binary.At);
        program.Flow.Branch(open, binary.At, () => program.Memory.Write(result, Evaluate(binary.Right), binary.At));
        return result.Value;
    }

    private Value Evaluate(FunctionCall call)
    {
        if (program.Subroutines.IsDefined(call.Name))
            return Memory.Read(program.Subroutines.Call(call)
                ?? throw call.At.Error($"{PastedText.Quote(call.Name)} returns no value"));
        if (call is not { Name: "sizeof", Arguments.Length: 1 or 2 })
        {
            Func<Value[], Value> function = Functions.Find(call);
            return Value.Of(Array.ConvertAll(call.Arguments, Evaluate), function);
        }

        int[] shape = program.References.Resolve(call.Arguments[0]).Sizes(call.At);
        BigInteger dimension = call.Arguments is [_, var given] ? WholeNumber(given, "a dimension") : 0;
        return dimension >= 0 && dimension < shape.Length
            ? new Value((BigInteger)shape[(int)dimension])
            : throw call.At.Error($"there is no dimension {dimension}");
    }

    private Value Evaluate(MeasureExpression measure)
    {
        Qubits qubits = program.References.QubitsOf(measure.Qubits);
        Variable result = program.Memory.Declare(new ScalarType(TypeKind.Bit, qubits.Size));
        program.Quantum.Measure(qubits, result, measure.At);
        return result.Value;
    }

    /// <summary>An element at an index that only a shot knows is chosen there, among all the elements.</summary>
    private Value Evaluate(Indexed element)
    {
        if (element.Indices.Any(index => index is RangeExpression or ListExpression))
            return Read(program.References.Classical(element), element);
        if (element.Target is Indexed or FunctionCall or Cast && element.Indices is [var last] && !IsRow(element.Target))
            return Value.Of([Evaluate(element.Target), Evaluate(last)], known => BitOf(known[0], known[1], element));
        (Expression target, Expression[] written) = (element.Target, element.Indices);
        while (target is Indexed row && !row.Indices.Any(index => index is RangeExpression or ListExpression))
            (target, written) = (row.Target, [.. row.Indices, .. written]);
        Symbol symbol = program.References.Classical(target);
        Value[] indices = Array.ConvertAll(written, Evaluate);
        if (symbol is ArrayView array && indices.Length == array.Shape.Length)
        {
            int Offset(Value[] known) =>
                Enumerable.Range(0, known.Length).Aggregate(0, (offset, i) =>
                    offset * array.Shape[i] + program.References.Place(known[i], array.Shape[i], element, written[i]));
            if (Array.TrueForAll(indices, index => index.RunTime is null))
                return array.Cells[Offset(indices)].Value;
            program.Budget.Spend(array.Cells.Length, element.At);
            Value[] cells = Array.ConvertAll(array.Cells, cell => cell.Value);
            return new Value(new RunTimeValue(
                bits => cells[Offset(Array.ConvertAll(indices, index => index.In(bits)))].In(bits),
                Value.ReadsOf([.. indices, .. cells])));
        }

        if (symbol is ArrayView || indices is not [var only])
        {
            string name = PastedText.Quote(References.NameOf(element));
            throw element.At.Error($"{name} has {symbol.Sizes(element.At).Length} dimensions, not {indices.Length}");
        }

        if (only.RunTime is not null)
            return Value.Of([Read(symbol, target), only], known => BitOf(known[0], known[1], element));
        int place = program.References.Place(only, symbol.Sizes(element.At)[0], element, written[0]);
        return Memory.Read(References.Pick(symbol, [place], whole: false));
    }

    /// <summary>Whether indexing leaves an array, as a[0] does in a[0][1] if a has two dimensions.</summary>
    private bool IsRow(Expression expression)
    {
        int taken = 0;
        for (; expression is Indexed element; expression = element.Target)
            taken += element.Indices.Count(index => index is not (RangeExpression or ListExpression));
        return expression is Identifier name && program.Names.Find(name.Name) is { } symbol
            && taken < ((symbol as ArrayView)?.Shape.Length ?? 1);
    }

    private Value BitOf(Value value, Value index, Indexed element)
    {
        BigInteger pattern = Functions.Pattern(value, element.At);
        int width = value.Type.Width == 0 ? ScalarType.DefaultWidth : value.Type.Width;
        int place = program.References.Place(index, width, element, element.Indices[0]);
        return new ScalarType(TypeKind.Bit, 1).Wrap(pattern >> place);
    }
}
