using System.Runtime.CompilerServices;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Expansion;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// Turns the statements of a program into instructions. Whatever is known is worked out now; only what depends on measurements is
/// left to the shots. It hands each statement to the part that knows its kind. The language is recursive, so the parts find each
/// other here.
/// </summary>
internal sealed class Evaluator
{
    private readonly GateBodies bodies;
    private readonly AskedResults results;
    private readonly Func<Expression, Value?> evaluateIfKnown;

    public Evaluator(Dialect dialect, PhaseOfU phaseOfU, IReadOnlyDictionary<string, string> inputs, NoiseRules? noise)
    {
        Noise = noise is null ? null : new NoiseSites(noise);
        (Version3, Gates) = (dialect.Version3, new(dialect, phaseOfU));
        (Memory, Inputs) = (new(Instructions, Budget), new(this, inputs));
        (Expressions, References, Declarations, Assignments) = (new(this), new(this), new(this), new(this));
        (Flow, Loops, Subroutines, OpenIndices) = (new(this), new(this), new(this), new(this));
        (Quantum, bodies, results) = (new(this), new(this), new(this));
        evaluateIfKnown = expression =>
            !Subroutines.AreCalledIn(expression) && Expressions.Evaluate(expression) is { RunTime: null } value ? value : null;
    }

    public bool Version3 { get; }

    public NoiseSites? Noise { get; }

    public Names Names { get; } = new();

    public InstructionList Instructions { get; } = new();

    public StepBudget Budget { get; } = new();

    public GateLibrary Gates { get; }

    public Memory Memory { get; }

    public Inputs Inputs { get; }

    public Expressions Expressions { get; }

    public References References { get; }

    public Declarations Declarations { get; }

    public Assignments Assignments { get; }

    public ControlFlow Flow { get; }

    public Loops Loops { get; }

    public Subroutines Subroutines { get; }

    public OpenIndices OpenIndices { get; }

    public QuantumStatements Quantum { get; }

    /// <summary>The circuit of a whole program, whose includes have been replaced by their statements.</summary>
    public Circuit Evaluate(SourceText source, IEnumerable<Statement> statements)
    {
        Instructions.Postpone(0, 0, new Position(source, 0), Memory.Frame.Prologue.Expand);
        foreach (Statement statement in statements)
        {
            if (statement is GateDeclaration gate)
                Define(gate);
            else if (statement is SubroutineDeclaration subroutine)
                Subroutines.Define(subroutine);
            else
                Run(statement);
        }

        if (Declarations.QubitCount == 0)
        {
            throw new InputException(
                string.IsNullOrWhiteSpace(source.Text) ? $"{source.Name} is empty" : $"{source.Name} declares no qubits",
                hint: "a circuit needs a register, such as qreg q[2];");
        }

        Inputs.RefuseUnknown();
        if (Memory.Frame.End is { } end)
            Instructions.Mark(end);
        List<Register> shown = Declarations.ShownRegisters();
        AskedResult[] asked = results.Finish();
        List<Instruction> made = Instructions.Finish(Noise);
        Dictionary<int, MeasureError> ofMeasuring = Noise?.Rules.MeasureErrors(Declarations.QubitCount) ?? [];
        return new Circuit(Declarations.QubitCount, Memory.BitCount, shown, made)
        {
            MeasureErrors = ofMeasuring,
            IsNoisy = ofMeasuring.Count > 0 || made.Exists(instruction => instruction is Noise),
            IsOnDevice = Declarations.UsesHardwareQubits,
            NeedsPlainU = Gates.PhaseOfU.IsMissed,
            AskedResults = asked,
            Notes = [.. Gates.PhaseOfU.Notes, .. results.Notes, .. Noise?.Notes(ofMeasuring.Count > 0) ?? []],
        };
    }

    public void Run(Statement[] body)
    {
        using Names.Scope scope = Names.Open();
        for (int i = 0; i < body.Length && Flow.Leaving is null; i++)
            Run(body[i]);
    }

    /// <summary>A statement with no others inside it, which may be read once for each value of an index.</summary>
    public void RunSimple(Statement statement)
    {
        switch (statement)
        {
            case GateCall call when Subroutines.IsDefined(call.Name):
                if (call.Modifiers.Length > 0)
                    throw call.At.Error($"{PastedText.Quote(call.Name)} is a subroutine, and only gates take modifiers");
                Subroutines.Call(new FunctionCall(call.At, call.Name, [.. call.Arguments, .. call.Operands]));
                break;
            case GateCall call:
                Quantum.Apply(Gates.Resolve(call, evaluateIfKnown), call);
                break;
            case UnitaryStatement unitary:
                Quantum.Run(unitary);
                break;
            case NoiseStatement pragma:
                NoisePragmas.Run(this, pragma);
                break;
            case Assignment assignment:
                Assignments.Run(assignment);
                break;
            case ResetStatement reset:
                Quantum.Run(reset);
                break;
            case ExitStatement exit:
                Flow.Run(exit);
                break;
            case BarrierStatement barrier:
                foreach (Expression operand in barrier.Operands)
                    References.QubitsOf(operand);
                break;
        }
    }

    private void Define(GateDeclaration gate)
    {
        (Frame? ended, Flow.Leaving) = (Flow.Leaving, null);
        Gates.Define(gate, bodies.Compile);
        Flow.Leaving = ended;
    }

    private void Run(Statement statement)
    {
        Budget.Spend(1, statement.At);
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Limit.Nesting.Exceeded("this", statement.At.Place);
        switch (statement)
        {
            case Declaration declaration when Version3 || Names.AtTopLevel:
                Declarations.Declare(declaration);
                break;
            case ResultStatement result:
                results.Add(result);
                break;
            case Statement when Flow.Leaving is not null:
                break;
            case GateCall or Assignment or ResetStatement or ExitStatement or BarrierStatement:
            case UnitaryStatement or NoiseStatement:
                OpenIndices.Run(statement);
                break;
            case Alias alias:
                Names.Declare(alias.Name, References.Resolve(alias.Target), alias.At);
                break;
            case Block block:
                Run(block.Body);
                break;
            case IfStatement conditional:
                Flow.Run(conditional);
                break;
            case SwitchStatement choice:
                Flow.Run(choice);
                break;
            case ForStatement loop:
                Loops.Run(loop);
                break;
            case WhileStatement loop:
                Loops.Run(loop);
                break;
            default:
                throw statement.At.Error("a declaration or an include cannot be inside an 'if', a loop or another block");
        }
    }
}
