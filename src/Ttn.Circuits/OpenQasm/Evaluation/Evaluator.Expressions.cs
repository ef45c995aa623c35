using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>The values of expressions.</summary>
internal sealed partial class Evaluator
{
    private static bool Contains(Expression? expression, Predicate<Expression> wanted) =>
        expression is not null && (wanted(expression) || expression switch
        {
            Binary binary => Contains(binary.Left, wanted) || Contains(binary.Right, wanted),
            Unary unary => Contains(unary.Operand, wanted),
            Cast cast => Contains(cast.Operand, wanted),
            FunctionCall call => AnyContains(call.Arguments, wanted),
            ListExpression list => AnyContains(list.Items, wanted),
            Indexed element => Contains(element.Target, wanted) || AnyContains(element.Indices, wanted),
            RangeExpression range => AnyContains([range.First, range.Step, range.Last], wanted),
            _ => false,
        });

    private static bool AnyContains(Expression?[] expressions, Predicate<Expression> wanted) =>
        Array.Exists(expressions, expression => Contains(expression, wanted));

    private static BigInteger Whole(Value value, Position at, string what) =>
        value.IsInteger ? value.Integer : throw at.Error($"{what} must be an integer");

    private bool CallsSubroutine(Expression expression) =>
        subroutines.Count > 0 && Contains(expression, part => part is FunctionCall call && subroutines.ContainsKey(call.Name));

    private Value Known(Expression expression, string what) => Evaluate(expression) is { RunTime: null } value
        ? value
        : throw expression.At.Error($"{what} cannot depend on classical bits");

    private BigInteger WholeNumber(Expression expression, string what) => Whole(Known(expression, what), expression.At, what);

    private Value Evaluate(Expression expression)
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
        if (repetitions > 0)
            Spend(value.RunTime is { } later
                ? 4 + later.Reads.Length / 16 : 1 + value.Integer.GetBitLength() / 128, expression.At);
        return value;
    }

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
        _ => Read(Classical(expression), expression),
    };

    private Value Evaluate(Identifier name)
    {
        Symbol? symbol = names.Find(name.Name);
        return symbol is Variable variable ? variable.Value
            : symbol is null or Qubits && Functions.Constant(name.Name) is { } constant ? constant
            : Read(Classical(name), name);
    }

    private static Value Read(Symbol symbol, Expression written) => symbol switch
    {
        Variable or BitView => Memory.Read(symbol),
        ArrayView => throw written.At.Error("one value is needed here, not an array"),
        _ => throw written.At.Error("a gate's parameter cannot be used here"),
    };

    private Value Evaluate(Binary binary)
    {
        if (binary.Operator == BinaryOperator.Concatenate)
            return Read(Classical(binary), binary);
        Value left = Evaluate(binary.Left);
        if (binary.Operator is BinaryOperator.And or BinaryOperator.Or)
        {
            if (left.RunTime is null && left.IsTrue == (binary.Operator == BinaryOperator.Or))
                return new Value(left.IsTrue);
            if (left.RunTime is not null && CallsSubroutine(binary.Right))
                return ShortCircuit(binary, left);
        }

        return Arithmetic.Apply(binary.Operator, left, Evaluate(binary.Right), binary.At);
    }

    private Value ShortCircuit(Binary binary, Value left)
    {
        Variable result = Copy(new ScalarType(TypeKind.Bool, 1), left, binary.At);
        Value open =
            binary.Operator == BinaryOperator.And ? result.Value : Arithmetic.Apply(TokenKind.Bang, result.Value, binary.At);
        Branch(open, binary.At, () => Write(result, Evaluate(binary.Right), binary.At));
        return result.Value;
    }

    private Value Evaluate(FunctionCall call)
    {
        if (subroutines.ContainsKey(call.Name))
            return Memory.Read(Call(call) ?? throw call.At.Error($"{PastedText.Quote(call.Name)} returns no value"));
        if (call is not { Name: "sizeof", Arguments.Length: 1 or 2 })
        {
            Func<Value[], Value> function = Functions.Find(call);
            return Value.Of(Array.ConvertAll(call.Arguments, Evaluate), function);
        }

        int[] shape = Shape(Resolve(call.Arguments[0]), call.At);
        BigInteger dimension = call.Arguments is [_, var given] ? WholeNumber(given, "a dimension") : 0;
        return dimension >= 0 && dimension < shape.Length
            ? new Value((BigInteger)shape[(int)dimension])
            : throw call.At.Error($"there is no dimension {dimension}");
    }

    private Value Evaluate(MeasureExpression measure)
    {
        Qubits qubits = QubitsOf(measure.Qubits);
        Variable result = memory.Declare(new ScalarType(TypeKind.Bit, qubits.Size));
        Measure(qubits, result, measure.At);
        return result.Value;
    }

    /// <summary>An element at an index that only a shot knows is chosen there, among all the elements.</summary>
    private Value Evaluate(Indexed element)
    {
        if (element.Indices.Any(index => index is RangeExpression or ListExpression))
            return Read(Classical(element), element);
        if (element.Target is Indexed or FunctionCall or Cast && element.Indices is [var last] && !IsRow(element.Target))
            return Value.Of([Evaluate(element.Target), Evaluate(last)], known => BitOf(known[0], known[1], element));
        (Expression target, Expression[] written) = (element.Target, element.Indices);
        while (target is Indexed row && !row.Indices.Any(index => index is RangeExpression or ListExpression))
            (target, written) = (row.Target, [.. row.Indices, .. written]);
        Symbol symbol = Classical(target);
        Value[] indices = Array.ConvertAll(written, Evaluate);
        if (symbol is ArrayView array && indices.Length == array.Shape.Length)
        {
            int Offset(Value[] known) =>
                Enumerable.Range(0, known.Length).Aggregate(0, (offset, i) =>
                    offset * array.Shape[i] + Place(known[i], array.Shape[i], element, written[i]));
            if (Array.TrueForAll(indices, index => index.RunTime is null))
                return array.Cells[Offset(indices)].Value;
            Spend(array.Cells.Length, element.At);
            Value[] cells = Array.ConvertAll(array.Cells, cell => cell.Value);
            return new Value(new RunTimeValue(
                bits => cells[Offset(Array.ConvertAll(indices, index => index.In(bits)))].In(bits),
                    Value.ReadsOf([.. indices, .. cells])));
        }

        if (symbol is ArrayView || indices is not [var only])
            throw element.At.Error(
                $"{PastedText.Quote(NameOf(element))} has {Shape(symbol, element.At).Length} dimensions, not {indices.Length}");
        return only.RunTime is null
            ? Memory.Read(Pick(symbol, [Place(only, Shape(symbol, element.At)[0], element, written[0])], whole: false))
            : Value.Of([Read(symbol, target), only], known => BitOf(known[0], known[1], element));
    }

    /// <summary>Whether indexing leaves an array, as a[0] does in a[0][1] if a has two dimensions.</summary>
    private bool IsRow(Expression expression)
    {
        int taken = 0;
        for (; expression is Indexed element; expression = element.Target)
            taken += element.Indices.Count(index => index is not (RangeExpression or ListExpression));
        return expression is Identifier name && names.Find(name.Name) is { } symbol
            && taken < ((symbol as ArrayView)?.Shape.Length ?? 1);
    }

    private Value BitOf(Value value, Value index, Indexed element) =>
        new ScalarType(TypeKind.Bit, 1).Wrap(Functions.Pattern(value, element.At)
        >> Place(index, value.Type.Width == 0 ? ScalarType.DefaultWidth : value.Type.Width, element, element.Indices[0]));
}
