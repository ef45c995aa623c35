using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Subroutines, which are read anew at each call. Scalars are passed by value, qubits and arrays by reference.</summary>
internal sealed class Subroutines(Evaluator program)
{
    private readonly Dictionary<string, SubroutineDeclaration> subroutines = [];
    private HashSet<Variable> readOnly = [];

    /// <summary>How many calls are open.</summary>
    public int Depth { get; set; }

    public bool IsDefined(string name) => subroutines.Count > 0 && subroutines.ContainsKey(name);

    public bool AreCalledIn(Expression expression) =>
        subroutines.Count > 0 && expression.Contains(part => part is FunctionCall call && IsDefined(call.Name));

    /// <summary>Whether the innermost call was given the variable as read-only.</summary>
    public bool IsReadOnly(Variable variable) => readOnly.Contains(variable);

    /// <summary>The type of what a call returns, if it calls a subroutine that returns bits.</summary>
    public ScalarType? BitsReturnedBy(FunctionCall call, Position at) =>
        subroutines.GetValueOrDefault(call.Name)?.Result is { Kind: TypeKind.Bit } result ? TypeOfGlobal(result, at) : null;

    public void Define(SubroutineDeclaration subroutine)
    {
        if (!subroutines.TryAdd(subroutine.Name, subroutine))
            throw subroutine.At.Error($"the subroutine {PastedText.Quote(subroutine.Name)} is already defined");
    }

    /// <summary>
    /// Gives where the result is. With a <paramref name="result"/> of the caller's, a returned measurement goes straight there.
    /// </summary>
    public Symbol? Call(FunctionCall call, Symbol? result = null)
    {
        SubroutineDeclaration subroutine = subroutines[call.Name];
        (int wanted, int given) = (subroutine.Parameters.Length, call.Arguments.Length);
        if (given != wanted)
            throw call.At.Error($"{PastedText.Quote(call.Name)} takes {wanted} arguments, but is given {given}");

        // Qubits first: an index that only a shot knows must be met before any instruction is made.
        Symbol?[] shared = [.. subroutine.Parameters.Zip(call.Arguments, Share)];
        Symbol[] arguments = [.. subroutine.Parameters.Select((parameter, i) => shared[i] ?? Copy(parameter, call.Arguments[i]))];
        if (++Depth > Limit.CallDepth.Most)
            throw Limit.CallDepth.Exceeded($"the recursive call of {PastedText.Quote(call.Name)}", call.At.Place);
        result ??= subroutine.Result is null ? null : program.Memory.Declare(TypeOfGlobal(subroutine.Result, subroutine.At));
        HashSet<Variable> callers = readOnly;
        try
        {
            program.OpenIndices.Apart(() => Run(subroutine, arguments, result));
        }
        finally
        {
            readOnly = callers;
        }

        Depth--;
        return result;
    }

    public void Return(ExitStatement exit, Frame frame)
    {
        if (exit.Value is null != frame.Result is null)
            throw exit.At.Error($"this subroutine {(exit.Value is null ? "must return a value" : "has no '->' for a result")}");
        if (exit.Value is not null)
            program.Assignments.Assign(frame.Result!, exit.Value, exit.At);
    }

    /// <summary>A type in a subroutine's first line, where the caller's names are not seen.</summary>
    private ScalarType TypeOfGlobal(TypeName type, Position at)
    {
        using Names.Scope scope = program.Names.Open(subroutine: true);
        return program.Expressions.TypeOf(type, at);
    }

    private void Run(SubroutineDeclaration subroutine, Symbol[] arguments, Symbol? result)
    {
        program.Budget.Repetitions++;
        program.Budget.Spend(StepBudget.InstructionSteps / 2, subroutine.At);
        using Names.Scope scope = program.Names.Open(subroutine: true);
        Frame frame = program.Memory.Enter(FrameKind.Subroutine);
        frame.Result = result;
        readOnly = [];
        foreach ((Declaration parameter, Symbol argument) in subroutine.Parameters.Zip(arguments))
        {
            // A copy belongs to the call, so that a return in some shots does not stop it being known.
            Symbol own = argument is Variable { Value.RunTime: null } copy
                ? program.Memory.Copy(copy.Type, copy.Value, parameter.At)
                : argument;
            program.Names.Declare(parameter.Name, own, parameter.At);
            program.Budget.Spend(argument.Variables().Length, parameter.At);
            if (parameter.Role == Role.Constant)
                readOnly.UnionWith(argument.Variables());
        }

        program.Run(subroutine.Body);
        program.Flow.Leave(frame);
        program.Budget.Repetitions--;
    }

    private Variable Copy(Declaration parameter, Expression argument) =>
        program.Memory.Copy(TypeOfGlobal(parameter.Type, parameter.At), program.Expressions.Evaluate(argument), argument.At);

    private Symbol? Share(Declaration parameter, Expression argument)
    {
        if (parameter.Type is { Kind: not TypeKind.Qubit, Shape: null })
            return null;
        Symbol symbol = parameter.Type.Kind == TypeKind.Qubit
            ? program.References.QubitsOf(argument)
            : program.References.Classical(argument);
        using Names.Scope scope = program.Names.Open(subroutine: true);
        int[] wanted = parameter.Type.Shape is { } shape
            ? Array.ConvertAll(shape, size => program.Expressions.Size(size, Limit.Elements, parameter.At))
            : [parameter.Type.Width is { } width ? program.Expressions.Size(width, Limit.Qubits, parameter.At) : 1];
        if (symbol is not (Qubits or ArrayView) || (wanted.Length > 0 && !wanted.SequenceEqual(symbol.Sizes(argument.At))))
            throw argument.At.Error($"this does not have the size of the parameter {PastedText.Quote(parameter.Name)}");
        return symbol is Qubits qubits && qubits.Size == 1
            ? new Qubits(qubits[0], 1, whole: parameter.Type.Width is not null)
            : symbol;
    }
}
