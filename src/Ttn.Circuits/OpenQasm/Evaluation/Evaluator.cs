using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Turns the statements of a program into instructions.</summary>
internal sealed class Evaluator(IncludeStack includes)
{
    private readonly GlobalScope scope = new();
    private readonly GateLibrary gates = new();
    private readonly InstructionList instructions = new();

    public Circuit Read(SourceText source)
    {
        RunFile(source);
        if (scope.QubitCount == 0)
        {
            throw new InputException(
                string.IsNullOrWhiteSpace(source.Text) ? $"{source.Name} is empty" : $"{source.Name} declares no qubits",
                hint: "a circuit needs a register, such as qreg q[2];");
        }

        return new Circuit(scope.QubitCount, scope.BitCount, scope.ClassicalRegisters, instructions.Finish());
    }

    private void RunFile(SourceText source)
    {
        ForeignFile.Refuse(source.Name, source.Text);
        var parser = new Parser(source, gates.Contains);
        while (parser.Next() is { } statement)
        {
            switch (statement)
            {
                case RegisterDeclaration register:
                    scope.Declare(register);
                    break;
                case GateDeclaration gate:
                    gates.Define(gate);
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

    private void Run(Statement statement)
    {
        switch (statement)
        {
            case GateCall call:
                Run(Broadcast.Of(call, gates.Resolve(call), scope));
                break;
            case MeasureStatement measure:
                Run(measure);
                break;
            case ResetStatement reset:
                Run(reset);
                break;
            case IfStatement conditional:
                Run(conditional);
                break;
            case BarrierStatement barrier:
                foreach (Expression operand in barrier.Operands)
                    scope.Qubits(operand);
                break;
            default:
                throw statement.At.Error("a declaration or an include cannot be inside an 'if'");
        }
    }

    private void Run(Broadcast call)
    {
        if (call.Turns == 0)
            return;
        (double count, double steps, _) = call.Gate.Cost;
        steps += call.Operands.Length;
        instructions.Add(call.Turns * count, call.Turns * steps, call.At, call, static (c, output) => c.Expand(output));
    }

    private void Run(MeasureStatement measure)
    {
        Operand qubits = scope.Qubits(measure.Qubits), bits = scope.Bits(measure.Bits);
        if (qubits.Size != bits.Size)
            throw measure.At.Error($"measure needs as many bits as qubits, not {bits.Size} for {qubits.Size}");
        instructions.Add(qubits.Size, qubits.Size, measure.At, measure.At.Place, (place, output) =>
        {
            for (int i = 0; i < qubits.Size; i++)
                output.Add(new Measure(qubits[i], bits[i], place));
        });
    }

    private void Run(ResetStatement reset)
    {
        Operand qubits = scope.Qubits(reset.Qubits);
        instructions.Add(qubits.Size, qubits.Size, reset.At, reset.At.Place, (place, output) =>
        {
            for (int i = 0; i < qubits.Size; i++)
                output.Add(new Reset(qubits[i], place));
        });
    }

    private void Run(IfStatement conditional)
    {
        Value condition = scope.Evaluate(conditional.Condition);
        RunTimeValue runTime = condition.RunTime ?? new RunTimeValue(_ => condition, []);
        instructions.AddConditional(runTime, conditional.At, () => Array.ForEach(conditional.Body, Run));
    }
}
