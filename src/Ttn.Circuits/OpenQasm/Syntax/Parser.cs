using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Parses one file a statement at a time, so that the tree of a long circuit is never held whole.</summary>
internal sealed class Parser
{
    private readonly TokenReader tokens;
    private readonly ExpressionParser expressions;
    private readonly KnownGates gates;
    private readonly bool version3;

    /// <summary>Whether a version 2 program may compute with its registers.</summary>
    private readonly bool computes;

    public Parser(SourceText source, Dialect dialect, KnownGates gates)
    {
        (version3, computes, this.gates) = (dialect.Version3, dialect is { Version3: false, Quantinuum: true }, gates);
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
            "barrier" => new BarrierStatement(at, expressions.ParseOperands(mayEndInComma: true)),
            _ when computes && tokens.Kind is TokenKind.Assign or TokenKind.OpenBracket => ParseRegisterAssignment(at, word),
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

    private Assignment ParseRegisterAssignment(Position at, string name)
    {
        Expression target = expressions.ParseIndices(new Identifier(at, name));
        tokens.Expect(TokenKind.Assign, "'='");
        return new Assignment(at, target, expressions.ParseOnRegisters());
    }

    private Expression ParseCondition()
    {
        tokens.Expect(TokenKind.OpenParen, "'('");
        Expression condition = computes ? expressions.ParseOnRegisters() : expressions.Parse();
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

        Identifier[] qubits = tokens.Kind == TokenKind.OpenBrace ? [] : ParseNames("a name for the gate's qubit");
        if (opaque)
            tokens.ExpectSemicolon();
        var gate = new GateDeclaration(at, name, parameters, qubits, opaque ? null : ParseBlock(), tokens.TextSince(at));
        gates.Add(gate);
        return gate;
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
        if (!version3 && LanguageVersion.IsVersion3Keyword(name) && !gates.Contains(name))
            throw at.Error($"'{name}' is OpenQASM 3, but this file is OpenQASM 2", "start the file with OPENQASM 3.0;");
        if (tokens.Kind is TokenKind.Real or TokenKind.String)
            RefuseMistypedKeyword(at, name, "OPENQASM", "include");
        Modifier[] modifiers = version3 ? ParseModifiers(ref name) : [];
        bool[] ignored = gates.Ignored(name) ?? [];
        Expression[] arguments = ignored.Contains(true) ? expressions.ParseArguments(ignored)
            : tokens.Skip(TokenKind.OpenParen) ? expressions.ParseArguments(real: gates.Contains(name))
            : [];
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

    /// <summary>A block, a #pragma, or a statement under an annotation.</summary>
    private Statement ParseWordless(Position at)
    {
        if (tokens.Kind == TokenKind.OpenBrace)
            return new Block(at, ParseBlock());
        if (tokens.Text is "#pragma" && tokens.Skip(TokenKind.Directive))
            return new PragmaParser(tokens, expressions).Parse(at);
        tokens.Expect(TokenKind.At, "a statement");
        tokens.SkipLine();
        tokens.Enter();
        Statement annotated = ParseStatement();
        tokens.Leave();
        return annotated;
    }

    /// <summary>A statement that does not end in a semicolon, or null if the word starts none.</summary>
    private Statement? ParseCompound(Position at, string word) => word switch
    {
        "for" => ParseFor(at),
        "while" => new WhileStatement(at, ParseCondition(), ParseBody()),
        "switch" => ParseSwitch(at),
        "def" => ParseSubroutine(at),
        "box" => ParseBox(at),
        "pragma" => new PragmaParser(tokens, expressions).Parse(at),
        "else" => throw at.Error("this 'else' follows no 'if'"),
        "cal" or "defcal" or "defcalgrammar" => throw at.Error(
            $"'{word}' is pulse-level code, which is not supported", "remove the calibrations (cal, defcal, defcalgrammar)"),
        "extern" => throw at.Error("'extern' functions are not supported", "write the function with 'def'"),
        _ => null,
    };

    /// <summary>A statement up to its semicolon, or null for a call.</summary>
    private Statement? ParseSimple(Position at, string word)
    {
        switch (word)
        {
            case "const" or "input" or "output":
                Role role = word == "const" ? Role.Constant : word == "input" ? Role.Input : Role.Output;
                return ParseDeclaration(at, expressions.ExpectType(), role);
            case "let":
                string name = tokens.ExpectName("the alias's name");
                tokens.Expect(TokenKind.Assign, "'='");
                return new Alias(at, name, tokens.Kind == TokenKind.OpenBrace ? expressions.ParseValue() : expressions.Parse());
            case "break" or "continue" or "end":
                return new ExitStatement(at, word);
            case "return":
                return new ExitStatement(at, word, tokens.Kind == TokenKind.Semicolon ? null : expressions.ParseValue());
            case "delay" when expressions.ParseDesignator() is not null:
            case "nop" when !gates.Contains(word):
                return new BarrierStatement(at, expressions.ParseOperands());
        }

        if (expressions.ParseType(word) is { } type)
            return ParseDeclaration(at, type, Role.Plain);
        if (tokens.Kind is TokenKind.Name or TokenKind.OpenParen or TokenKind.HardwareQubit or TokenKind.Semicolon
            or TokenKind.At or TokenKind.Real or TokenKind.String)
        {
            return null;
        }

        Expression target = expressions.ParseIndices(new Identifier(at, word));
        BinaryOperator? op = expressions.SkipCompoundOperator();
        if (tokens.Kind != TokenKind.Assign)
            RefuseMistypedKeyword(at, word, "qubit", "bit", "int", "uint", "float", "angle", "array", "delay");
        tokens.Expect(TokenKind.Assign, "'='");
        return new Assignment(at, target, expressions.ParseValue(), op);
    }

    private Declaration ParseDeclaration(Position at, TypeName type, Role role)
    {
        string name = tokens.ExpectName("a name");
        if (type is { Kind: TypeKind.Qubit or TypeKind.Bit, Width: null } && expressions.ParseDesignator() is { } size)
            type = type with { Width = size };
        Expression? value = role != Role.Input && type.Kind != TypeKind.Qubit && tokens.Skip(TokenKind.Assign)
            ? expressions.ParseValue()
            : null;
        return role == Role.Constant && value is null
            ? throw tokens.Expected("'=' and the constant's value")
            : new Declaration(at, type, name, value, role);
    }

    private Modifier[] ParseModifiers(ref string name)
    {
        List<Modifier>? modifiers = null;
        for (; name is "ctrl" or "negctrl" or "inv" or "pow"; name = tokens.ExpectName("a gate"))
        {
            Position at = tokens.Position;
            Expression[] arguments = tokens.Skip(TokenKind.OpenParen) ? expressions.ParseArguments(real: name == "pow") : [];
            if ((name, arguments.Length) is (_, > 1) or ("inv", 1) or ("pow", 0))
                throw at.Error($"'{name}' takes {(name == "inv" ? "no" : "one")} argument");
            tokens.Expect(TokenKind.At, "'@'");
            (modifiers ??= []).Add(new Modifier(name, arguments.FirstOrDefault()));
            if (modifiers.Count > Limit.OperatorChain.Most)
                throw Limit.OperatorChain.Exceeded("this gate", at.Place);
        }

        return modifiers is null ? [] : [.. modifiers];
    }

    private ForStatement ParseFor(Position at)
    {
        string name = tokens.ExpectName("the loop variable's type");
        TypeName? type = expressions.ParseType(name);
        if (type is not null)
            name = tokens.ExpectName("the loop variable");
        if (!tokens.Skip("in"))
            throw tokens.Expected("'in'");
        bool bracket = tokens.Skip(TokenKind.OpenBracket);
        Expression values = bracket ? expressions.ParseIndex() : expressions.ParseValue();
        if (bracket && values is not RangeExpression { First: not null, Last: not null })
            throw values.At.Error("a loop needs a range such as [0:3], or a set such as {0, 3}");
        if (bracket)
            tokens.Expect(TokenKind.CloseBracket, "']'");
        return new ForStatement(at, type ?? new TypeName(TypeKind.Int), name, values, ParseBody());
    }

    private SwitchStatement ParseSwitch(Position at)
    {
        Expression value = ParseCondition();
        tokens.Expect(TokenKind.OpenBrace, "'{'");
        List<(Expression[] Labels, Statement[] Body)> cases = [];
        while (tokens.Skip("case"))
            cases.Add((expressions.ParseList(), ParseBlock()));
        if (tokens.Skip("default"))
            cases.Add(([], ParseBlock()));
        tokens.Expect(TokenKind.CloseBrace, "'case', a last 'default' or '}'");
        if (cases.SelectMany(item => item.Labels).MinBy(label => label is IntegerLiteral) is { } leastPlain)
            value = Cast.ComparedWith(value, leastPlain);
        return new SwitchStatement(at, value, [.. cases]);
    }

    private SubroutineDeclaration ParseSubroutine(Position at)
    {
        string name = tokens.ExpectName("the subroutine's name");
        tokens.Expect(TokenKind.OpenParen, "'('");
        List<Declaration> parameters = [];
        while (!tokens.Skip(TokenKind.CloseParen))
        {
            Position start = tokens.Position;
            bool readOnly = !tokens.Skip("mutable") && tokens.Skip("readonly");
            Declaration parameter = tokens.Text is "qreg" or "creg"
                ? ParseRegister(start, tokens.ExpectName("a type"))
                : ParseDeclaration(start, expressions.ExpectType(), Role.Input);
            parameters.Add(parameter with { Role = readOnly ? Role.Constant : Role.Plain });
            if (tokens.Kind != TokenKind.CloseParen)
                tokens.Expect(TokenKind.Comma, "',' or ')'");
        }

        TypeName? result = tokens.Skip(TokenKind.Arrow) ? expressions.ExpectType() : null;
        return new SubroutineDeclaration(at, name, [.. parameters], result, ParseBlock());
    }

    private Block ParseBox(Position at)
    {
        expressions.ParseDesignator();
        return new Block(at, ParseBlock());
    }
}
