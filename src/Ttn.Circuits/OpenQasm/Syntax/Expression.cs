using System.Numerics;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>An angle, a condition, or the operand of a gate.</summary>
/// <param name="At">Where it starts, or where its operator is.</param>
/// <param name="Height">The depth of its tree, which bounds the recursion of whatever walks it.</param>
internal abstract record Expression(Position At, int Height)
{
    /// <summary>Whether it, or any part of it, is of the wanted kind.</summary>
    public bool Contains(Predicate<Expression> wanted) => wanted(this) || this switch
    {
        Binary binary => binary.Left.Contains(wanted) || binary.Right.Contains(wanted),
        Unary unary => unary.Operand.Contains(wanted),
        Cast cast => cast.Operand.Contains(wanted),
        FunctionCall call => AnyContains(call.Arguments, wanted),
        ListExpression list => AnyContains(list.Items, wanted),
        Indexed element => element.Target.Contains(wanted) || AnyContains(element.Indices, wanted),
        RangeExpression range => AnyContains([range.First, range.Step, range.Last], wanted),
        _ => false,
    };

    protected static int Above(IEnumerable<Expression?> parts) => parts.Max(part => part?.Height) + 1 ?? 0;

    private static bool AnyContains(Expression?[] parts, Predicate<Expression> wanted) =>
        Array.Exists(parts, part => part?.Contains(wanted) == true);
}

internal sealed record IntegerLiteral(Position At, BigInteger Value) : Expression(At, 0);

/// <summary>A real, an imaginary number, or a duration in seconds, which is NaN if only a device could tell it.</summary>
internal sealed record RealLiteral(Position At, double Value, TypeKind Kind = TypeKind.Float) : Expression(At, 0);

internal sealed record BitsLiteral(Position At, BigInteger Value, int Width) : Expression(At, 0);

internal sealed record Identifier(Position At, string Name) : Expression(At, 0);

internal sealed record HardwareQubit(Position At, int Number) : Expression(At, 0);

/// <summary>One pair of brackets, with an integer, a range or a list for each dimension.</summary>
internal sealed record Indexed(Position At, Expression Target, Expression[] Indices)
    : Expression(At, Math.Max(Target.Height + 1, Indices is [var only] ? only.Height + 1 : Above(Indices)));

/// <summary>Both ends are included.</summary>
internal sealed record RangeExpression(Position At, Expression? First, Expression? Step, Expression? Last)
    : Expression(At, Above([First, Step, Last]));

internal sealed record ListExpression(Position At, Expression[] Items) : Expression(At, Above(Items));

internal sealed record MeasureExpression(Position At, Expression Qubits) : Expression(At, Qubits.Height + 1);

/// <summary>The operator is one of the tokens -, ! and ~.</summary>
internal sealed record Unary(Position At, TokenKind Operator, Expression Operand) : Expression(At, Operand.Height + 1);

internal sealed record FunctionCall(Position At, string Name, Expression[] Arguments) : Expression(At, Above(Arguments));

internal sealed record Cast(Position At, TypeName Type, Expression Operand) : Expression(At, Above([Operand, Type.Width]))
{
    /// <summary>
    /// The specification's examples write int[2](c) == 3, which no signed value meets. Against a literal, the bits are compared.
    /// </summary>
    public static Expression ComparedWith(Expression value, Expression other) =>
        value is Cast { Type: { Kind: TypeKind.Int, Width: not null } } cast && other is IntegerLiteral
            ? cast with { Type = cast.Type with { Kind = TypeKind.Uint } }
            : value;
}

internal sealed record Binary(Position At, BinaryOperator Operator, Expression Left, Expression Right)
    : Expression(At, Math.Max(Left.Height, Right.Height) + 1);

/// <summary>
/// A type as written. With a <paramref name="Shape"/> it is an array, which is empty if only the rank is given.
/// </summary>
internal sealed record TypeName(TypeKind Kind, Expression? Width = null, Expression[]? Shape = null);

/// <summary>The kinds up to <see cref="Angle"/> are held as integers.</summary>
internal enum TypeKind : byte
{
    Int,
    Uint,
    Bit,
    Bool,
    Angle,
    Float,
    Complex,
    Duration,
    Qubit,
}

internal enum BinaryOperator : byte
{
    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>Division that drops the remainder if both sides are integers.</summary>
    Quotient,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Concatenate,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
