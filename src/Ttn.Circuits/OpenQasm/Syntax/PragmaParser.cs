using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses Braket's pragmas. Those of others have no effect.</summary>
internal sealed class PragmaParser(TokenReader tokens, ExpressionParser expressions)
{
    /// <summary>What follows the word pragma, to the end of its line.</summary>
    public Statement Parse(Position at)
    {
        if (!tokens.LineEnded && tokens.Skip("braket") && !tokens.LineEnded)
        {
            if (tokens.Skip("noise"))
                return ParseNoise();
            if (tokens.Skip("unitary"))
                return new UnitaryStatement(at, ParseMatrix(), expressions.ParseOperands());
            if (tokens.Skip("result"))
                return ParseResult();
        }

        tokens.SkipLine();
        return new Block(at, []);
    }

    private NoiseStatement ParseNoise()
    {
        Position at = tokens.Position;
        string name = tokens.ExpectName("the kind of noise");
        tokens.Expect(TokenKind.OpenParen, "'('");
        if (name != "kraus")
            return new(at, name, expressions.ParseArguments(real: true, TokenKind.CloseParen), [], ParseQubits());
        Expression[][][] matrices = ParseSeparated(TokenKind.Comma, ParseRows);
        tokens.Expect(TokenKind.CloseParen, "',' or ')'");
        return new(at, name, [], matrices, ParseQubits());
    }

    private ResultStatement ParseResult()
    {
        Position at = tokens.Position;
        string kind = tokens.ExpectName("the kind of result");
        Position start = tokens.Position;
        ResultStatement result = kind switch
        {
            "state_vector" => new StateVectorResult(at),
            "density_matrix" => new DensityResult(at, tokens.LineEnded ? null : ParseTargets()),
            "probability" => new ProbabilityResult(at, tokens.LineEnded ? null : ParseTargets()),
            "amplitude" => new AmplitudeResult(at, ParseSeparated(TokenKind.Comma, () => Literals.ParseBits(tokens))),
            "expectation" =>
                new ExpectationResult(at, ParseSeparated(TokenKind.At, ParseFactor), tokens.TextSince(start).ToString()),
            _ => throw at.Error(
                $"the result {PastedText.Quote(kind)} is not supported",
                "ttn answers expectation, probability, amplitude, state_vector and density_matrix, and draws --shots"),
        };
        return tokens.LineEnded || tokens.Kind == TokenKind.Semicolon ? result : throw tokens.Expected("the end of the line");
    }

    private ResultFactor ParseFactor()
    {
        Position at = tokens.Position;
        string name = tokens.ExpectName("an observable");
        if (name == "hermitian")
            return new ResultFactor(at, name, ParseMatrix(), ParseTargets());
        if (name is not ("x" or "y" or "z" or "i" or "h"))
            throw at.Error($"unknown observable {PastedText.Quote(name)}", "there are x, y, z, i, h and hermitian");
        if (tokens.Skip("all"))
            return new ResultFactor(at, name, null, null);
        tokens.Expect(TokenKind.OpenParen, "'(' or 'all'");
        Expression qubit = expressions.ParseOperand("a qubit");
        tokens.Expect(TokenKind.CloseParen, "')'");
        return new ResultFactor(at, name, null, [qubit]);
    }

    private Expression[]? ParseTargets() => tokens.Skip("all") ? null : ParseQubits();

    private Expression[] ParseQubits() => ParseSeparated(TokenKind.Comma, () => expressions.ParseOperand("a qubit"));

    private Expression[][] ParseMatrix()
    {
        tokens.Expect(TokenKind.OpenParen, "'('");
        Expression[][] rows = ParseRows();
        tokens.Expect(TokenKind.CloseParen, "')'");
        return rows;
    }

    private Expression[][] ParseRows()
    {
        tokens.Expect(TokenKind.OpenBracket, "'['");
        List<Expression[]> rows = [];
        do
        {
            tokens.Expect(TokenKind.OpenBracket, "'['");
            rows.Add(expressions.ParseArguments(real: true, TokenKind.CloseBracket));
        }
        while (tokens.Skip(TokenKind.Comma));
        tokens.Expect(TokenKind.CloseBracket, "',' or ']'");
        return [.. rows];
    }

    private T[] ParseSeparated<T>(TokenKind separator, Func<T> parse)
    {
        List<T> items = [parse()];
        while (!tokens.LineEnded && tokens.Skip(separator))
            items.Add(parse());
        return [.. items];
    }
}
