using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Declares qubits and variables, and remembers which registers the counts show.</summary>
internal sealed class Declarations(Evaluator program)
{
    private const int MostDimensions = 7;

    private readonly List<(Declaration Declaration, Variable Variable)> registers = [];
    private long elements;

    public int QubitCount { get; private set; }

    public bool UsesHardwareQubits { get; private set; }

    public void Declare(Declaration declaration)
    {
        (Position at, TypeName type, string name, Expression? value, Role role) = declaration;
        if (!program.Names.AtTopLevel && (type.Kind == TypeKind.Qubit || role is Role.Input or Role.Output))
            throw at.Error("qubits, inputs and outputs cannot be declared inside a block");
        Symbol symbol = type.Kind == TypeKind.Qubit ? DeclareQubits(declaration)
            : type.Shape is null ? program.Memory.Declare(program.Expressions.TypeOf(type, at))
            : DeclareArray(type, at);
        if (program.Names.AtTopLevel && role is Role.Plain or Role.Output
            && symbol is Variable { Type: { Kind: TypeKind.Bit, Width: > 0 } } register)
        {
            register.IsInCounts = true;
            registers.Add((declaration, register));
            program.Memory.Allocate(register, at);
            if (!program.Version3)
                program.Memory.Places(register, at);
        }

        if (role == Role.Input)
            program.Inputs.Bind(declaration, symbol);
        else if (value is not null && (program.Flow.Leaving is null || role == Role.Constant))
            program.OpenIndices.Run(new Assignment(at, new Resolved(at, symbol), value));
        foreach (Variable cell in role == Role.Constant || role == Role.Input ? symbol.Variables() : [])
            cell.IsConstant = cell.Value.RunTime is null ? true : throw at.Error("a constant cannot depend on measurements");
        program.Names.Declare(name, symbol, at);
    }

    public Qubits UseHardwareQubit(HardwareQubit qubit)
    {
        if (QubitCount > 0 && !UsesHardwareQubits)
            throw MixedQubits(qubit.At);
        (UsesHardwareQubits, QubitCount) = (true, Math.Max(QubitCount, qubit.Number + 1));
        return new Qubits(qubit.Number, 1, whole: false);
    }

    public List<Register> ShownRegisters()
    {
        bool onlyOutputs = registers.Exists(register => register.Declaration.Role == Role.Output);
        List<Register> shown = [];
        foreach ((Declaration declaration, Variable variable) in registers)
        {
            if (!onlyOutputs || declaration.Role == Role.Output)
                shown.Add(new(declaration.Name, program.Memory.Places(variable, declaration.At)[0], variable.Type.Width));
        }

        return shown;
    }

    private static InputException MixedQubits(Position at) =>
        at.Error("hardware qubits such as $0 cannot be mixed with declared qubits");

    private Qubits DeclareQubits(Declaration declaration)
    {
        Position at = declaration.At;
        int size = declaration.Type.Width is { } width ? program.Expressions.Size(width, Limit.Qubits, at) : 1;
        if (UsesHardwareQubits)
            throw MixedQubits(at);
        if ((QubitCount += size) > Limit.Qubits.Most)
            throw Limit.Qubits.Exceeded($"the register {PastedText.Quote(declaration.Name)}", at.Place);
        return new Qubits(QubitCount - size, size, whole: declaration.Type.Width is not null);
    }

    private ArrayView DeclareArray(TypeName type, Position at)
    {
        int[] shape = Array.ConvertAll(type.Shape!, size => program.Expressions.Size(size, Limit.Elements, at));
        if (shape.Length is 0 or > MostDimensions)
            throw at.Error($"an array has from 1 to {MostDimensions} dimensions, each with its size");
        double count = shape.Aggregate(1.0, (product, size) => product * Math.Max(size, 1));
        if (elements + count > Limit.Elements.Most)
            throw Limit.Elements.Exceeded("the program", at.Place);
        elements += (long)count;
        ScalarType element = program.Expressions.TypeOf(type, at);
        int cells = shape.Contains(0) ? 0 : (int)count;
        return new ArrayView([.. Enumerable.Range(0, cells).Select(_ => program.Memory.Declare(element))], shape);
    }
}
