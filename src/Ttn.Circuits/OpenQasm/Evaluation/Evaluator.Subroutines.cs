using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Subroutines, which are read anew at each call. Scalars are passed by value, qubits and arrays by reference.</summary>
internal sealed partial class Evaluator
{
    private readonly Dictionary<string, SubroutineDeclaration> subroutines = [];
    private HashSet<Variable> readOnly = [];
    private int callDepth;

    private void Define(SubroutineDeclaration subroutine)
    {
        if (!subroutines.TryAdd(subroutine.Name, subroutine))
            throw subroutine.At.Error($"the subroutine {PastedText.Quote(subroutine.Name)} is already defined");
    }

    /// <summary>A type in a subroutine's first line, where the caller's names are not seen.</summary>
    private ScalarType TypeOfGlobal(TypeName type, Position at)
    {
        using Names.Scope scope = names.Open(subroutine: true);
        return TypeOf(type, at);
    }

    /// <summary>
    /// Gives where the result is. With a <paramref name="result"/> of the caller's, a returned measurement goes straight
    /// there.
    /// </summary>
    private Symbol? Call(FunctionCall call, Symbol? result = null)
    {
        SubroutineDeclaration subroutine = subroutines[call.Name];
        if (call.Arguments.Length != subroutine.Parameters.Length)
            throw call.At.Error(
                $"{PastedText.Quote(call.Name)} takes {subroutine.Parameters.Length} arguments, but is given {call.Arguments.Length}");

        // Qubits first: an index that only a shot knows must be met before any instruction is made.
        Symbol?[] shared = [.. subroutine.Parameters.Zip(call.Arguments, Share)];
        Symbol[] arguments = [.. subroutine.Parameters.Select((parameter, i) =>
            shared[i] ?? Copy(TypeOfGlobal(parameter.Type, parameter.At), Evaluate(call.Arguments[i]), call.Arguments[i].At))];
        if (++callDepth > Limit.CallDepth.Most)
            throw Limit.CallDepth.Exceeded($"the recursive call of {PastedText.Quote(call.Name)}", call.At.Place);
        result ??= subroutine.Result is null ? null : memory.Declare(TypeOfGlobal(subroutine.Result, subroutine.At));
        (Dictionary<Expression, Value>?, HashSet<Variable>, int) caller = (decided, readOnly, statementStart);
        (decided, statementStart) = (null, -1);
        try
        {
            Run(subroutine, arguments, result);
        }
        finally
        {
            (decided, readOnly, statementStart) = caller;
        }

        callDepth--;
        return result;
    }

    private void Run(SubroutineDeclaration subroutine, Symbol[] arguments, Symbol? result)
    {
        repetitions++;
        Spend(InstructionSteps / 2, subroutine.At);
        using Names.Scope scope = names.Open(subroutine: true);
        Frame frame = memory.Enter(FrameKind.Subroutine);
        frame.Result = result;
        readOnly = [];
        foreach ((Declaration parameter, Symbol argument) in subroutine.Parameters.Zip(arguments))
        {
            // A copy belongs to the call, so that a return in some shots does not stop it being known.
            names.Declare(parameter.Name, argument is Variable { Value.RunTime: null } copy
                ? Copy(copy.Type, copy.Value, parameter.At) : argument, parameter.At);
            Spend(Cells(argument).Length, parameter.At);
            if (parameter.Role == Role.Constant)
                readOnly.UnionWith(Cells(argument));
        }

        Run(subroutine.Body);
        Leave(frame);
        repetitions--;
    }

    private Symbol? Share(Declaration parameter, Expression argument)
    {
        if (parameter.Type is { Kind: not TypeKind.Qubit, Shape: null })
            return null;
        Symbol symbol = parameter.Type.Kind == TypeKind.Qubit ? QubitsOf(argument) : Classical(argument);
        using Names.Scope scope = names.Open(subroutine: true);
        int[] wanted = parameter.Type.Shape is { } shape
            ? Array.ConvertAll(shape, size => Size(size, Limit.Elements, parameter.At))
            : [parameter.Type.Width is { } width ? Size(width, Limit.Qubits, parameter.At) : 1];
        if (symbol is not (Qubits or ArrayView) || (wanted.Length > 0 && !wanted.SequenceEqual(Shape(symbol, argument.At))))
            throw argument.At.Error($"this does not have the size of the parameter {PastedText.Quote(parameter.Name)}");
        return symbol is Qubits qubits && qubits.Size == 1
            ? new Qubits(qubits[0], 1, whole: parameter.Type.Width is not null) : symbol;
    }

    private void Return(ExitStatement exit, Frame frame)
    {
        if (exit.Value is null != frame.Result is null)
            throw exit.At.Error(exit.Value is null
                ? "this subroutine must return a value" : "this subroutine has no '->' for a result");
        if (exit.Value is not null)
            Assign(frame.Result!, exit.Value, exit.At);
    }
}
