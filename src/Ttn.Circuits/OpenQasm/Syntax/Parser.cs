using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses one file a statement at a time, so that the tree of a long circuit is never held whole.</summary>
internal sealed partial class Parser
{
    private readonly TokenReader tokens;
    private readonly ExpressionParser expressions;
    private readonly Func<string, bool> isGate;
    private readonly bool version3;

    /// <summary><paramref name="isGate"/> tells a call of a gate named like a keyword of OpenQASM 3 from that keyword.</summary>
    public Parser(SourceText source, bool version3, Func<string, bool> isGate)
    {
        (this.version3, this.isGate) = (version3, isGate);
        tokens = new TokenReader(source);
        expressions = new ExpressionParser(tokens, version3);
        if (tokens.Skip("OPENQASM"))
            ParseVersion();
    }

    /// <summary>The next statement, or null at the end of the file.</summary>
    public Statement? Next()
    {
        SkipEmptyStatements();
        return tokens.Kind == TokenKind.End ? null : ParseStatement();
    }

    private void SkipEmptyStatements()
    {
        while (tokens.Kind == TokenKind.Semicolon)
            tokens.Advance();
    }

    private void ParseVersion()
    {
        if (tokens.Text is not ("2" or "2.0" or "3" or ['3', '.', _]))
            throw tokens.Expected("the version 2.0 or 3.0");
        tokens.Advance();
        tokens.ExpectSemicolon();
    }

    private Statement ParseStatement()
    {
        Position at = tokens.Position;
        if (version3 && tokens.Kind != TokenKind.Name)
            return ParseWordless(at);
        string word = tokens.ExpectName("a statement");
        switch (word)
        {
            case "gate" or "opaque":
                return ParseGateDeclaration(at, opaque: word == "opaque");
            case "if":
                return new IfStatement(at, ParseCondition(), ParseBody(), version3 && tokens.Skip("else") ? ParseBody() : []);
            case "OPENQASM":
                throw at.Error("the version line must be the first statement, and appear once");
        }

        if (version3 && ParseCompound(at, word) is { } compound)
            return compound;
        Statement statement = word switch
        {
            "include" => ParseInclude(at),
            "qreg" or "creg" => ParseRegister(at, word),
            "measure" => ParseMeasure(at),
            "reset" => new ResetStatement(at, expressions.ParseOperand("a qubit")),
            "barrier" => new BarrierStatement(at, expressions.ParseOperands()),
            _ => (version3 ? ParseSimple(at, word) : null) ?? ParseGateCall(at, word),
        };
        tokens.ExpectSemicolon();
        return statement;
    }

    private Include ParseInclude(Position at)
    {
        if (tokens.Kind != TokenKind.String)
            throw tokens.Expected("a file name in quotes");
        string path = tokens.Text[1..^1].ToString();
        tokens.Advance();
        return new Include(at, path);
    }

    private Declaration ParseRegister(Position at, string word)
    {
        string name = tokens.ExpectName("the register's name");
        Expression? size =
            expressions.ParseDesignator() ?? (version3 ? null : throw tokens.Expected("the register's size in [ ]"));
        return new Declaration(at, new TypeName(word == "qreg" ? TypeKind.Qubit : TypeKind.Bit, size), name);
    }

    private Assignment ParseMeasure(Position at)
    {
        var measure = new MeasureExpression(at, expressions.ParseOperand("a qubit"));
        if (version3 && tokens.Kind == TokenKind.Semicolon)
            return new Assignment(at, null, measure);
        tokens.Expect(TokenKind.Arrow, "'->' and the bit to measure into");
        return new Assignment(at, expressions.ParseOperand("a classical bit"), measure);
    }

    private Expression ParseCondition()
    {
        tokens.Expect(TokenKind.OpenParen, "'('");
        Expression condition = expressions.Parse();
        tokens.Expect(TokenKind.CloseParen, "a comparison such as c==1, then ')'");
        return condition;
    }

    private Statement[] ParseBody()
    {
        tokens.Enter();
        Statement[] body = tokens.Kind == TokenKind.OpenBrace ? ParseBlock() : [ParseStatement()];
        tokens.Leave();
        return body;
    }

    private Statement[] ParseBlock()
    {
        Position at = tokens.Position;
        tokens.Expect(TokenKind.OpenBrace, "'{'");
        tokens.Enter();
        List<Statement> body = [];
        for (SkipEmptyStatements(); !tokens.Skip(TokenKind.CloseBrace); SkipEmptyStatements())
            body.Add(tokens.Kind == TokenKind.End ? throw at.Error("this '{' is never closed") : ParseStatement());
        tokens.Leave();
        return [.. body];
    }

    private GateDeclaration ParseGateDeclaration(Position at, bool opaque)
    {
        string name = tokens.ExpectName("the gate's name");
        if (name is "gate" or "opaque" or "if" or "include" or "qreg" or "creg" or "measure" or "reset" or "barrier")
            throw at.Error($"'{name}' is a keyword, and cannot name a gate");
        Identifier[] parameters = [];
        if (tokens.Skip(TokenKind.OpenParen) && !tokens.Skip(TokenKind.CloseParen))
        {
            parameters = ParseNames("a parameter's name");
            tokens.Expect(TokenKind.CloseParen, "',' or ')'");
        }

        Identifier[] qubits = ParseNames("a name for the gate's qubit");
        if (opaque)
            tokens.ExpectSemicolon();
        return new GateDeclaration(at, name, parameters, qubits, opaque ? null : ParseBlock(), tokens.TextSince(at));
    }

    private Identifier[] ParseNames(string what)
    {
        List<Identifier> names = [];
        do
            names.Add(new Identifier(tokens.Position, tokens.ExpectName(what)));
        while (tokens.Skip(TokenKind.Comma));
        return [.. names];
    }

    private GateCall ParseGateCall(Position at, string name)
    {
        if (!version3 && LanguageVersion.IsVersion3Keyword(name) && !isGate(name))
            throw at.Error($"'{name}' is OpenQASM 3, but this file is OpenQASM 2", "start the file with OPENQASM 3.0;");
        if (tokens.Kind is TokenKind.Real or TokenKind.String)
            RefuseMistypedKeyword(at, name, "OPENQASM", "include");
        Modifier[] modifiers = version3 ? ParseModifiers(ref name) : [];
        Expression[] arguments = tokens.Skip(TokenKind.OpenParen) ? expressions.ParseArguments(real: isGate(name)) : [];
        var call = new GateCall(at, name, arguments, expressions.ParseOperands(), modifiers);
        if (tokens.Kind == TokenKind.Arrow)
            RefuseMistypedKeyword(at, name, "measure");
        return call;
    }

    private static void RefuseMistypedKeyword(Position at, string word, params string[] keywords)
    {
        if (Spelling.Suggestion(word, keywords) is { } hint)
            throw at.Error($"unknown statement {PastedText.Quote(word)}", hint);
    }
}
