using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses one file a statement at a time, so that the tree of a long circuit is never held whole.</summary>
internal sealed class Parser
{
    private const string Version3Hint = "export the circuit as OpenQASM 2, in Qiskit with qiskit.qasm2.dump";

    private readonly TokenReader tokens;
    private readonly ExpressionParser expressions;
    private readonly Func<string, bool> isGate;
    private readonly List<Expression> list = [];

    /// <summary><paramref name="isGate"/> tells a call of a gate named like a keyword of OpenQASM 3 from that keyword.</summary>
    public Parser(SourceText source, Func<string, bool> isGate)
    {
        this.isGate = isGate;
        tokens = new TokenReader(source);
        expressions = new ExpressionParser(tokens);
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
        if (tokens.Text is "3" or ['3', '.', ..])
            throw tokens.Position.Error("this file is OpenQASM 3, and only OpenQASM 2 is supported", Version3Hint);
        if (tokens.Text is not ("2" or "2.0"))
            throw tokens.Expected("the version 2.0");
        tokens.Advance();
        tokens.ExpectSemicolon();
    }

    private Statement ParseStatement()
    {
        Position at = tokens.Position;
        string word = tokens.ExpectName("a statement");
        switch (word)
        {
            case "gate" or "opaque":
                return ParseGateDeclaration(at, opaque: word == "opaque");
            case "if":
                return ParseIf(at);
            case "OPENQASM":
                throw at.Error("the version line must be the first statement, and appear once");
        }

        Statement statement = word switch
        {
            "include" => ParseInclude(at),
            "qreg" or "creg" => ParseRegister(at, quantum: word == "qreg"),
            "measure" => ParseMeasure(at),
            "reset" => new ResetStatement(at, expressions.ParseOperand("a qubit")),
            "barrier" => new BarrierStatement(at, ParseOperands()),
            _ => ParseGateCall(at, word),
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

    private RegisterDeclaration ParseRegister(Position at, bool quantum)
    {
        string name = tokens.ExpectName("the register's name");
        tokens.Expect(TokenKind.OpenBracket, "the register's size in [ ]");
        Expression size = expressions.Parse();
        tokens.Expect(TokenKind.CloseBracket, "']'");
        return new RegisterDeclaration(at, quantum, name, size);
    }

    private MeasureStatement ParseMeasure(Position at)
    {
        Expression qubits = expressions.ParseOperand("a qubit");
        tokens.Expect(TokenKind.Arrow, "'->' and the bit to measure into");
        return new MeasureStatement(at, qubits, expressions.ParseOperand("a classical bit"));
    }

    private IfStatement ParseIf(Position at)
    {
        tokens.Expect(TokenKind.OpenParen, "'('");
        Expression condition = expressions.Parse();
        tokens.Expect(TokenKind.CloseParen, "a comparison such as c==1, then ')'");
        tokens.Enter();
        Statement[] body = tokens.Kind == TokenKind.OpenBrace ? ParseBlock() : [ParseStatement()];
        tokens.Leave();
        return new IfStatement(at, condition, body);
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
        if (IsVersion3Keyword(name) && !isGate(name))
            throw at.Error($"'{name}' is OpenQASM 3, and only OpenQASM 2 is supported", Version3Hint);
        if (tokens.Kind is TokenKind.Real or TokenKind.String)
            RefuseMistypedKeyword(at, name, "OPENQASM", "include");
        list.Clear();
        if (tokens.Skip(TokenKind.OpenParen) && !tokens.Skip(TokenKind.CloseParen))
        {
            do
                list.Add(expressions.Parse());
            while (tokens.Skip(TokenKind.Comma));
            tokens.Expect(TokenKind.CloseParen, "',' or ')'");
        }

        var call = new GateCall(at, name, list.ToArray(), ParseOperands());
        if (tokens.Kind == TokenKind.Arrow)
            RefuseMistypedKeyword(at, name, "measure");
        return call;
    }

    private static void RefuseMistypedKeyword(Position at, string word, params string[] keywords)
    {
        if (Spelling.Suggestion(word, keywords) is { } hint)
            throw at.Error($"unknown statement {PastedText.Quote(word)}", hint);
    }

    private static bool IsVersion3Keyword(string word) => word
        is "qubit" or "bit" or "int" or "uint" or "float" or "angle" or "bool" or "complex" or "array" or "duration" or "stretch"
        or "const" or "input" or "output" or "let" or "def" or "extern" or "for" or "while" or "else" or "switch" or "box"
        or "ctrl" or "negctrl" or "inv" or "pow" or "gphase" or "cal" or "defcal" or "defcalgrammar";

    private Expression[] ParseOperands()
    {
        if (tokens.Kind == TokenKind.Semicolon)
            return [];
        list.Clear();
        do
            list.Add(expressions.ParseOperand("a qubit"));
        while (tokens.Skip(TokenKind.Comma));
        return list.ToArray();
    }
}
