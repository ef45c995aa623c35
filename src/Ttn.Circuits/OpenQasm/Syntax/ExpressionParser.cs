using System.Runtime.InteropServices;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses expressions by precedence climbing, and the types that they mention.</summary>
internal sealed class ExpressionParser(TokenReader tokens, bool version3)
{
    private readonly List<Expression> stack = [];

    /// <summary>Whether a real number is wanted here. Then 3/5 is a fraction, as in the specification's examples.</summary>
    private bool wantsReal;

    /// <summary>Whether ^ and / are those of integers, as they are in version 3, and registers stand for their numbers.</summary>
    private bool onRegisters;

    /// <summary>Loosest first. A power binds tighter than a sign, so -2^2 is -4, and it groups to the right.</summary>
    private enum Precedence
    {
        None,
        Concatenation,
        Or,
        And,
        BitOr,
        BitXor,
        BitAnd,
        Equality,
        Order,
        Shift,
        Sum,
        Product,
        Power,
    }

    public Expression Parse(bool real = false)
    {
        (bool before, wantsReal) = (wantsReal, real);
        Expression expression = Parse(Precedence.None);
        wantsReal = before;
        return expression;
    }

    /// <summary>Quantinuum's arithmetic in version 2. A result loses its high bits only when it is stored.</summary>
    public Expression ParseOnRegisters()
    {
        onRegisters = true;
        Expression expression = Parse();
        onRegisters = false;
        return expression;
    }

    /// <summary>What may stand right of '=': also a measurement, or a list in braces.</summary>
    public Expression ParseValue()
    {
        Position at = tokens.Position;
        if (tokens.Skip("measure"))
            return new MeasureExpression(at, ParseOperand("a qubit"));
        if (!tokens.Skip(TokenKind.OpenBrace))
            return Parse();
        tokens.Enter();
        List<Expression> items = [];
        while (tokens.Kind != TokenKind.CloseBrace && (items.Count == 0 || tokens.Skip(TokenKind.Comma)))
        {
            if (tokens.Kind != TokenKind.CloseBrace)
                items.Add(ParseValue());
        }

        tokens.Expect(TokenKind.CloseBrace, "',' or '}'");
        tokens.Leave();
        return new ListExpression(at, [.. items]);
    }

    /// <summary>A register, a part of one, or a hardware qubit.</summary>
    public Expression ParseOperand(string what) => version3 && tokens.Kind == TokenKind.HardwareQubit
        ? Literals.ParseHardwareQubit(tokens)
        : ParseIndices(new Identifier(tokens.Position, tokens.ExpectName(what)));

    public Expression[] ParseOperands(bool mayEndInComma = false)
    {
        int start = stack.Count;
        while (tokens.Kind != TokenKind.Semicolon || (!version3 && !mayEndInComma && stack.Count > start))
        {
            stack.Add(ParseOperand("a qubit"));
            if (!tokens.Skip(TokenKind.Comma))
                break;
        }

        return Pop(start);
    }

    public Expression[] ParseList(bool real = false)
    {
        int start = stack.Count;
        do
            stack.Add(Parse(real));
        while (tokens.Skip(TokenKind.Comma) && !(version3 && tokens.Kind is TokenKind.CloseParen or TokenKind.OpenBrace));
        return Pop(start);
    }

    /// <summary>What follows an opening bracket, with the closing one.</summary>
    public Expression[] ParseArguments(bool real, TokenKind close = TokenKind.CloseParen)
    {
        Expression[] arguments = tokens.Kind == close ? [] : ParseList(real);
        tokens.Expect(close, close == TokenKind.CloseParen ? "',' or ')'" : "',' or ']'");
        return arguments;
    }

    /// <summary>
    /// The arguments, with their brackets, of a gate that ignores some. Exporters write anything for those, such as a complex
    /// number or a label, or leave them out; each is read as 0.
    /// </summary>
    public Expression[] ParseArguments(bool[] ignored)
    {
        int start = stack.Count;
        var zero = new IntegerLiteral(tokens.Position, 0);
        if (tokens.Skip(TokenKind.OpenParen) && !tokens.Skip(TokenKind.CloseParen))
        {
            do
                stack.Add(ignored.ElementAtOrDefault(stack.Count - start) && tokens.TrySkipArgument() ? zero : Parse(real: true));
            while (tokens.Skip(TokenKind.Comma) && tokens.Kind != TokenKind.CloseParen);
            tokens.Expect(TokenKind.CloseParen, "',' or ')'");
        }

        if (ignored.Skip(stack.Count - start).All(unused => unused))
            stack.AddRange(Enumerable.Repeat(zero, Math.Max(0, ignored.Length - stack.Count + start)));
        return Pop(start);
    }

    public Expression ParseIndices(Expression target)
    {
        while (tokens.Skip(TokenKind.OpenBracket))
        {
            int start = stack.Count;
            do
                stack.Add(version3 ? ParseIndex() : Parse());
            while (version3 && tokens.Skip(TokenKind.Comma));
            tokens.Expect(TokenKind.CloseBracket, "']'");
            target = Bounded(new Indexed(target.At, target, Pop(start)));
        }

        return target;
    }

    /// <summary>An integer, a range or a set.</summary>
    public Expression ParseIndex()
    {
        Position at = tokens.Position;
        Expression? first = tokens.Kind == TokenKind.Colon ? null : tokens.Kind == TokenKind.OpenBrace ? ParseValue() : Parse();
        if (!tokens.Skip(TokenKind.Colon))
            return first!;
        Expression? second = ParseBound();
        return tokens.Skip(TokenKind.Colon) ? new RangeExpression(at, first, second, ParseBound()) : new(at, first, null, second);
    }

    /// <summary>An expression in square brackets, if there is one.</summary>
    public Expression? ParseDesignator()
    {
        if (!tokens.Skip(TokenKind.OpenBracket))
            return null;
        Expression size = Parse();
        tokens.Expect(TokenKind.CloseBracket, "']'");
        return size;
    }

    public TypeName ExpectType()
    {
        Position at = tokens.Position;
        string word = tokens.ExpectName("a type");
        tokens.Enter();
        TypeName? type = ParseType(word);
        tokens.Leave();
        return type ?? throw at.Error($"expected a type, but found {PastedText.Quote(word)}");
    }

    /// <summary>The type that starts with a word just taken, or null if none does.</summary>
    public TypeName? ParseType(string word) => word switch
    {
        "qubit" => new(TypeKind.Qubit, ParseDesignator()),
        "bit" => new(TypeKind.Bit, ParseDesignator()),
        "int" => new(TypeKind.Int, ParseDesignator()),
        "uint" => new(TypeKind.Uint, ParseDesignator()),
        "float" => new(TypeKind.Float, ParseDesignator()),
        "angle" => new(TypeKind.Angle, ParseDesignator()),
        "bool" => new(TypeKind.Bool),
        "duration" or "stretch" => new(TypeKind.Duration),
        "complex" => ParseComplex(),
        "array" => ParseArray(),
        _ => null,
    };

    /// <summary>Takes the operator of an assignment such as +=, and leaves the '='.</summary>
    public BinaryOperator? SkipCompoundOperator()
    {
        (BinaryOperator op, Precedence precedence) = PeekOperator();
        if (precedence == Precedence.None || tokens.Following != '=')
            return null;
        tokens.Advance();
        return op;
    }

    private static Expression Bounded(Expression expression) => expression.Height <= Limit.OperatorChain.Most
        ? expression
        : throw Limit.OperatorChain.Exceeded("this expression", expression.At.Place);

    private static bool IsWrittenOut(Expression number) => number switch
    {
        Unary sign => IsWrittenOut(sign.Operand),
        Binary binary => IsWrittenOut(binary.Left) && IsWrittenOut(binary.Right),
        _ => number is IntegerLiteral,
    };

    private Expression[] Pop(int start)
    {
        Expression[] items = [.. CollectionsMarshal.AsSpan(stack)[start..]];
        CollectionsMarshal.SetCount(stack, start);
        return items;
    }

    private Expression? ParseBound() =>
        tokens.Kind is TokenKind.Colon or TokenKind.Comma or TokenKind.CloseBracket ? null : Parse();

    private TypeName ParseComplex()
    {
        if (tokens.Skip(TokenKind.OpenBracket))
        {
            ExpectType();
            tokens.Expect(TokenKind.CloseBracket, "']'");
        }

        return new TypeName(TypeKind.Complex);
    }

    private TypeName ParseArray()
    {
        tokens.Expect(TokenKind.OpenBracket, "'['");
        Position at = tokens.Position;
        TypeName element = ExpectType();
        if (element is { Kind: TypeKind.Qubit } or { Shape: not null })
            throw at.Error("an array cannot hold qubits or arrays");
        tokens.Expect(TokenKind.Comma, "',' and the array's size");
        bool rankOnly = tokens.Skip(TokenKind.Directive) && tokens.Skip(TokenKind.Assign);
        Expression[] shape = ParseList();
        tokens.Expect(TokenKind.CloseBracket, "',' or ']'");
        return element with { Shape = rankOnly ? [] : shape };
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
        TokenKind.Slash => (version3 || onRegisters ? BinaryOperator.Quotient : BinaryOperator.Divide, Precedence.Product),
        TokenKind.Caret when version3 || onRegisters => (BinaryOperator.BitXor, Precedence.BitXor),
        TokenKind.Caret or TokenKind.StarStar => (BinaryOperator.Power, Precedence.Power),
        TokenKind.PlusPlus =>
            version3 ? (BinaryOperator.Concatenate, Precedence.Concatenation) : (BinaryOperator.Add, Precedence.Sum),
        TokenKind.Percent => (BinaryOperator.Remainder, Precedence.Product),
        TokenKind.ShiftLeft => (BinaryOperator.ShiftLeft, Precedence.Shift),
        TokenKind.ShiftRight => (BinaryOperator.ShiftRight, Precedence.Shift),
        TokenKind.Ampersand => (BinaryOperator.BitAnd, Precedence.BitAnd),
        TokenKind.Bar => (BinaryOperator.BitOr, Precedence.BitOr),
        TokenKind.AndAnd => (BinaryOperator.And, Precedence.And),
        TokenKind.BarBar => (BinaryOperator.Or, Precedence.Or),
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
            Expression right = Parse(precedence == Precedence.Power ? Precedence.Product : precedence);
            if (op == BinaryOperator.Quotient && wantsReal && IsWrittenOut(right) && IsWrittenOut(left))
                op = BinaryOperator.Divide;
            left = Bounded(new Binary(at, op, precedence == Precedence.Equality ? Cast.ComparedWith(left, right) : left, right));
        }

        tokens.Leave();
        return left;
    }

    private Expression ParsePrimary()
    {
        Position at = tokens.Position;
        TokenKind kind = tokens.Kind;
        if (kind is TokenKind.Integer or TokenKind.Real)
            return Literals.ParseNumber(tokens, units: version3);
        if (version3 && kind is TokenKind.String or TokenKind.HardwareQubit)
            return kind == TokenKind.String ? Literals.ParseBits(tokens) : Literals.ParseHardwareQubit(tokens);
        if (tokens.Skip(TokenKind.Minus) || tokens.Skip(TokenKind.Bang) || tokens.Skip(TokenKind.Tilde))
        {
            // Among numbers, the complement of a single bit is still a bit.
            Expression operand = Parse(Precedence.Product);
            bool ofBit = onRegisters && kind == TokenKind.Tilde && operand is Cast { Operand: Indexed };
            return new Unary(at, ofBit ? TokenKind.Bang : kind, operand);
        }

        if (tokens.Skip(TokenKind.Plus))
            return Parse(Precedence.Product);
        if (tokens.Skip(TokenKind.OpenParen))
            return ParseIndices(ParseUntilParen(wantsReal));
        string name = tokens.ExpectName("a number, a name or '('");
        if (version3 && ParseType(name) is { } type)
        {
            tokens.Expect(TokenKind.OpenParen, "'('");
            return ParseIndices(new Cast(at, type, ParseUntilParen(real: false)));
        }

        if (!tokens.Skip(TokenKind.OpenParen))
        {
            Expression named = ParseIndices(new Identifier(at, name));
            return onRegisters ? new Cast(at, new TypeName(TypeKind.Int), named) : named;
        }

        bool real = name is "sin" or "cos" or "tan" or "arcsin" or "arccos" or "arctan" or "exp" or "log" or "sqrt";
        return name == "durationof" ? SkipDurationOf(at) : ParseIndices(new FunctionCall(at, name, ParseArguments(real)));
    }

    private Expression ParseUntilParen(bool real)
    {
        Expression inner = Parse(real);
        tokens.Expect(TokenKind.CloseParen, "')'");
        return inner;
    }

    private RealLiteral SkipDurationOf(Position at)
    {
        for (int depth = 1; depth > 0; tokens.Advance())
        {
            depth += tokens.Kind switch
            {
                TokenKind.OpenParen => 1,
                TokenKind.CloseParen => -1,
                TokenKind.End => throw tokens.Expected("')'"),
                _ => 0,
            };
        }

        return new RealLiteral(at, double.NaN, TypeKind.Duration);
    }
}
