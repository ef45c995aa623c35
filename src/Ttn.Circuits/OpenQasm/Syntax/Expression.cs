using System.Numerics;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>An angle, a condition, or the operand of a gate.</summary>
/// <param name="At">Where it starts, or where its operator is.</param>
/// <param name="Height">The depth of its tree, which bounds the recursion of whatever walks it.</param>
internal abstract record Expression(Position At, int Height);

internal sealed record IntegerLiteral(Position At, BigInteger Value) : Expression(At, 0);

internal sealed record RealLiteral(Position At, double Value) : Expression(At, 0);

internal sealed record Identifier(Position At, string Name) : Expression(At, 0);

internal sealed record Indexed(Position At, string Name, Expression Index) : Expression(At, Index.Height + 1);

internal sealed record Negation(Position At, Expression Operand) : Expression(At, Operand.Height + 1);

internal sealed record FunctionCall(Position At, string Name, Expression Argument) : Expression(At, Argument.Height + 1);

internal sealed record Binary(Position At, BinaryOperator Operator, Expression Left, Expression Right)
    : Expression(At, Math.Max(Left.Height, Right.Height) + 1);

internal enum BinaryOperator : byte
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
