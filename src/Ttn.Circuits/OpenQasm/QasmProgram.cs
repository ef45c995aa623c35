using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Evaluation;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm;

/// <summary>
/// OpenQASM that has been read once, and gives a circuit for any values of its inputs. It never touches the disk, and reports
/// every fault as an <see cref="InputException"/>.
/// </summary>
internal sealed class QasmProgram
{
    private static readonly Dictionary<string, string> NoInputs = [];

    private readonly SourceText source;
    private readonly Dialect dialect;
    private readonly bool? phasedU;
    private readonly NoiseRules? noise;
    private readonly List<Statement> statements = [];

    /// <summary>A program without inputs is evaluated as it is parsed, so that a long one's syntax is never held whole.</summary>
    private readonly Circuit? onlyCircuit;

    private QasmProgram(SourceText source, Func<string, string?> include, bool? phasedU, NoiseRules? noise)
    {
        IncludeStack collected = Collect(source, include);
        (this.source, this.phasedU, this.noise, Includes) = (source, phasedU, noise, collected.Files);
        dialect = new Dialect(LanguageVersion.Is3(source), collected.HasQuantinuumLibrary);
        var gates = new KnownGates(name => GateLibrary.IsBuiltIn(name, dialect.Version3));
        IEnumerable<Statement> parsed = Parse(source, new IncludeStack(source, Includes.GetValueOrDefault), gates);
        if (dialect.Version3 && Includes.Values.Select(PastedText.Tidy).Append(source.Text).Any(DeclaresInput))
            statements.AddRange(parsed);
        else
            onlyCircuit = new Evaluator(dialect, new PhaseOfU(phasedU), NoInputs, noise).Evaluate(source, parsed);
    }

    /// <summary>The text of every file that it includes, by path.</summary>
    public IReadOnlyDictionary<string, string> Includes { get; }

    /// <summary>How many instructions it keeps in memory.</summary>
    public int HeldInstructions => onlyCircuit?.Instructions.Count ?? 0;

    /// <summary>Reads a program and the files that it includes.</summary>
    /// <param name="file">The program.</param>
    /// <param name="include">
    /// Gives the text of an included file, or null if there is none. The path has forward slashes and is relative to the main
    /// file's folder; it starts with ../ or is absolute if the program says so.
    /// </param>
    /// <param name="phasedU">Whether U has the specification's phase; null goes by the program.</param>
    /// <param name="noise">The errors that follow its gates as they are written.</param>
    public static QasmProgram Read(
        NamedText file, Func<string, string?>? include = null, bool? phasedU = null, NoiseRules? noise = null) =>
        new(Open(file), include ?? (_ => null), phasedU, noise);

    /// <summary>The <see cref="Includes"/> alone, for a program that is read elsewhere.</summary>
    public static Dictionary<string, string> CollectIncludes(NamedText file, Func<string, string?> include) =>
        Collect(Open(file), include).Files;

    /// <summary>The circuit as written, with the value of each <c>input</c> as typed.</summary>
    public Circuit Bind(IReadOnlyDictionary<string, string>? inputs = null)
    {
        if (onlyCircuit is null)
            return new Evaluator(dialect, new PhaseOfU(phasedU), inputs ?? NoInputs, noise).Evaluate(source, statements);
        Inputs.RefuseUnknown(inputs?.Keys ?? [], declared: []);
        return onlyCircuit;
    }

    private static SourceText Open(NamedText file) => file.Text.Length > Limit.FileSize.Most
        ? throw Limit.FileSize.Exceeded(file.Name)
        : new SourceText(file.Name, PastedText.Tidy(file.Text));

    private static bool DeclaresInput(string text)
    {
        var tokens = new TokenReader(new SourceText("", text));
        int last = text.LastIndexOf("input", StringComparison.Ordinal);
        while (tokens.Position.Offset <= last && tokens.Text is not "input")
            tokens.Advance();
        return tokens.Text is "input";
    }

    private static IncludeStack Collect(SourceText main, Func<string, string?> include)
    {
        var includes = new IncludeStack(main, include);
        Visit(main);
        return includes;

        // Lexes only as far as the last place where the word appears, which is usually the second line.
        void Visit(SourceText file)
        {
            int last = file.Text.LastIndexOf("include", StringComparison.Ordinal);
            var tokens = new TokenReader(file);
            while (tokens.Position is var at && at.Offset <= last)
            {
                if (!tokens.Skip("include"))
                {
                    tokens.Advance();
                }
                else if (tokens.Kind == TokenKind.String && includes.Enter(new(at, tokens.Text[1..^1].ToString())) is { } inner)
                {
                    Visit(inner);
                    includes.Leave();
                }
            }
        }
    }

    /// <summary>The statements of a file, with those of each included file in its place.</summary>
    private IEnumerable<Statement> Parse(SourceText file, IncludeStack includes, KnownGates gates)
    {
        ForeignFile.Refuse(file.Name, file.Text);
        if (file.Text.AsSpan().Count(';') > Limit.Statements.Most)
            throw Limit.Statements.Exceeded(file.Name);
        var parser = new Parser(file, dialect, gates);
        while (parser.Next() is { } statement)
        {
            if (statement is not Include include)
            {
                yield return statement;
            }
            else if (includes.Enter(include) is { } inner)
            {
                foreach (Statement included in Parse(inner, includes, gates))
                    yield return included;
                includes.Leave();
            }
        }
    }
}
