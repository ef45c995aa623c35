using System.Runtime.CompilerServices;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// Turns the statements of a program into instructions. Whatever is known is worked out now; only what depends on measurements is
/// left to the shots.
/// </summary>
internal sealed partial class Evaluator
{
    /// <summary>What an instruction that holds closures counts as, in steps: it takes memory as well as time.</summary>
    private const int InstructionSteps = 20;

    private readonly IncludeStack includes;
    private readonly IReadOnlyDictionary<string, string> inputs;
    private readonly bool version3;
    private readonly Names names = new();
    private readonly InstructionList instructions = new();
    private readonly GateLibrary gates;
    private readonly Memory memory;
    private readonly Func<Expression, Value?> evaluateIfKnown;

    /// <summary>
    /// How many loops, subroutines and cases of an index are open. Outside them, work is bounded by the text's length.
    /// </summary>
    private int repetitions;
    private long steps;

    public Evaluator(IncludeStack includes, IReadOnlyDictionary<string, string> inputs, bool version3)
    {
        (this.includes, this.inputs, this.version3) = (includes, inputs, version3);
        (gates, memory) = (new GateLibrary(version3), new Memory(instructions));
        evaluateIfKnown = expression =>
            !CallsSubroutine(expression) && Evaluate(expression) is { RunTime: null } value ? value : null;
    }

    public Circuit Read(SourceText source)
    {
        instructions.Postpone(0, 0, new Position(source, 0), memory.Frame.Prologue.Expand);
        RunFile(source);
        if (qubitCount == 0)
        {
            throw new InputException(
                string.IsNullOrWhiteSpace(source.Text) ? $"{source.Name} is empty" : $"{source.Name} declares no qubits",
                hint: "a circuit needs a register, such as qreg q[2];");
        }

        RefuseUnknownInputs();
        if (memory.Frame.End is { } end)
            instructions.Mark(end);
        List<Register> shown = ShownRegisters();
        return new Circuit(qubitCount, memory.BitCount, shown, instructions.Finish());
    }

    private void RunFile(SourceText source)
    {
        ForeignFile.Refuse(source.Name, source.Text);
        if (source.Text.AsSpan().Count(';') > Limit.Statements.Most)
            throw Limit.Statements.Exceeded(source.Name);
        var parser = new Parser(source, version3, gates.Contains);
        while (parser.Next() is { } statement)
        {
            switch (statement)
            {
                case GateDeclaration gate:
                    Define(gate);
                    break;
                case SubroutineDeclaration subroutine:
                    Define(subroutine);
                    break;
                case Include include:
                    includes.Visit(include, RunFile);
                    break;
                default:
                    Run(statement);
                    break;
            }
        }
    }

    private void Define(GateDeclaration gate)
    {
        Frame? ended = leaving;
        leaving = null;
        gates.Define(gate, Compile);
        leaving = ended;
    }

    private void Run(Statement[] body)
    {
        using Names.Scope scope = names.Open();
        for (int i = 0; i < body.Length && leaving is null; i++)
            Run(body[i]);
    }

    private void Run(Statement statement)
    {
        Spend(1, statement.At);
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Limit.Nesting.Exceeded("this", statement.At.Place);
        switch (statement)
        {
            case Declaration declaration when version3 || names.AtTopLevel:
                Declare(declaration);
                break;
            case Statement when leaving is not null:
                break;
            case GateCall or Assignment or ResetStatement or ExitStatement or UnitaryStatement or BarrierStatement:
                RunIndexed(statement);
                break;
            case Alias alias:
                names.Declare(alias.Name, Resolve(alias.Target), alias.At);
                break;
            case Block block:
                Run(block.Body);
                break;
            case IfStatement conditional:
                Run(conditional);
                break;
            case SwitchStatement choice:
                Run(choice);
                break;
            case ForStatement loop:
                Run(loop);
                break;
            case WhileStatement loop:
                Run(loop);
                break;
            default:
                throw statement.At.Error("a declaration or an include cannot be inside an 'if', a loop or another block");
        }
    }

    private void RunSimple(Statement statement)
    {
        switch (statement)
        {
            case GateCall call when subroutines.Count > 0 && subroutines.ContainsKey(call.Name):
                if (call.Modifiers.Length > 0)
                    throw call.At.Error($"{PastedText.Quote(call.Name)} is a subroutine, and only gates take modifiers");
                Call(new FunctionCall(call.At, call.Name, [.. call.Arguments, .. call.Operands]));
                break;
            case GateCall call:
                Apply(gates.Resolve(call, evaluateIfKnown), call);
                break;
            case UnitaryStatement unitary:
                Run(unitary);
                break;
            case Assignment assignment:
                Run(assignment);
                break;
            case ResetStatement reset:
                Run(reset);
                break;
            case ExitStatement exit:
                Run(exit);
                break;
            case BarrierStatement barrier:
                foreach (Expression operand in barrier.Operands)
                    QubitsOf(operand);
                break;
        }
    }

    private void Spend(long count, Position at)
    {
        if (repetitions > 0 && (steps += count) > Limit.LoopSteps.Most)
            throw Limit.LoopSteps.Exceeded("the program", at.Place);
    }
}
