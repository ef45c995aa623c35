using System.Globalization;
using System.Numerics;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses expressions by precedence climbing.</summary>
internal sealed class ExpressionParser(TokenReader tokens)
{
    /// <summary>Loosest first. A power binds tighter than a sign, so -2^2 is -4, and it groups to the right.</summary>
    private enum Precedence
    {
        None,
        Equality,
        Order,
        Sum,
        Product,
        Power,
    }

    public Expression Parse() => Parse(Precedence.None);

    /// <summary>A register or one of its elements.</summary>
    public Expression ParseOperand(string what)
    {
        Position at = tokens.Position;
        return ParseIndex(at, tokens.ExpectName(what));
    }

    private (BinaryOperator, Precedence) PeekOperator() => tokens.Kind switch
    {
        TokenKind.Equal => (BinaryOperator.Equal, Precedence.Equality),
        TokenKind.NotEqual => (BinaryOperator.NotEqual, Precedence.Equality),
        TokenKind.Less => (BinaryOperator.Less, Precedence.Order),
        TokenKind.LessOrEqual => (BinaryOperator.LessOrEqual, Precedence.Order),
        TokenKind.Greater => (BinaryOperator.Greater, Precedence.Order),
        TokenKind.GreaterOrEqual => (BinaryOperator.GreaterOrEqual, Precedence.Order),
        TokenKind.Plus => (BinaryOperator.Add, Precedence.Sum),
        TokenKind.Minus => (BinaryOperator.Subtract, Precedence.Sum),
        TokenKind.Star => (BinaryOperator.Multiply, Precedence.Product),
        TokenKind.Slash => (BinaryOperator.Divide, Precedence.Product),
        TokenKind.Caret or TokenKind.StarStar => (BinaryOperator.Power, Precedence.Power),
        _ => (default, Precedence.None),
    };

    private Expression Parse(Precedence tighterThan)
    {
        tokens.Enter();
        Expression left = ParsePrimary();
        while (PeekOperator() is var (op, precedence) && precedence > tighterThan)
        {
            Position at = tokens.Position;
            tokens.Advance();
            left = new Binary(at, op, left, Parse(precedence == Precedence.Power ? Precedence.Product : precedence));
            if (left.Height > Limit.OperatorChain.Most)
                throw Limit.OperatorChain.Exceeded("this expression", at.Place);
        }

        tokens.Leave();
        return left;
    }

    private Expression ParsePrimary()
    {
        Position at = tokens.Position;
        if (tokens.Kind is TokenKind.Integer or TokenKind.Real)
            return ParseNumber(at);
        if (tokens.Skip(TokenKind.Minus))
            return new Negation(at, Parse(Precedence.Product));
        if (tokens.Skip(TokenKind.Plus))
            return Parse(Precedence.Product);
        if (tokens.Skip(TokenKind.OpenParen))
            return ParseUntilParen();
        string name = tokens.ExpectName("a number, a name or '('");
        return tokens.Skip(TokenKind.OpenParen) ? new FunctionCall(at, name, ParseUntilParen()) : ParseIndex(at, name);
    }

    private Expression ParseUntilParen()
    {
        Expression inner = Parse();
        tokens.Expect(TokenKind.CloseParen, "')'");
        return inner;
    }

    private Expression ParseIndex(Position at, string name)
    {
        if (!tokens.Skip(TokenKind.OpenBracket))
            return new Identifier(at, name);
        Expression index = Parse();
        tokens.Expect(TokenKind.CloseBracket, "']'");
        return new Indexed(at, name, index);
    }

    private Expression ParseNumber(Position at)
    {
        ReadOnlySpan<char> digits = tokens.Text;
        if (digits.Length > Limit.Digits.Most)
            throw Limit.Digits.Exceeded("this", at.Place);
        Expression number = tokens.Kind == TokenKind.Real
            ? new RealLiteral(at, double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture))
            : new IntegerLiteral(at, int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int small)
                ? small
                : BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture));
        tokens.Advance();
        return number;
    }
}
