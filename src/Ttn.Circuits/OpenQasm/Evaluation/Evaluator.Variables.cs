using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Declarations, inputs and assignments.</summary>
internal sealed partial class Evaluator
{
    private const int MostDimensions = 7, WidestAngle = 1000;

    private readonly List<(Declaration Declaration, Variable Variable)> registers = [];
    private readonly List<string> declaredInputs = [];
    private long elements;

    private void Declare(Declaration declaration)
    {
        (Position at, TypeName type, string name, Expression? value, Role role) = declaration;
        if (!names.AtTopLevel && (type.Kind == TypeKind.Qubit || role is Role.Input or Role.Output))
            throw at.Error("qubits, inputs and outputs cannot be declared inside a block");
        Symbol symbol = type.Kind == TypeKind.Qubit ? DeclareQubits(declaration)
            : type.Shape is null ? memory.Declare(TypeOf(type, at))
            : DeclareArray(type, at);
        if (names.AtTopLevel && role is Role.Plain or Role.Output
            && symbol is Variable { Type: { Kind: TypeKind.Bit, Width: > 0 } } register)
        {
            register.IsInCounts = true;
            registers.Add((declaration, register));
            memory.Allocate(register, at);
            if (!version3)
                memory.Places(register, at);
        }

        if (role == Role.Input)
            ReadInput(declaration, symbol);
        else if (value is not null && (leaving is null || role == Role.Constant))
            RunIndexed(new Assignment(at, new Resolved(at, symbol), value));
        foreach (Variable cell in role == Role.Constant || role == Role.Input ? Cells(symbol) : [])
            cell.IsConstant = cell.Value.RunTime is null ? true : throw at.Error("a constant cannot depend on measurements");
        names.Declare(name, symbol, at);
    }

    private static Variable[] Cells(Symbol symbol) => symbol switch
    {
        Variable variable => [variable],
        ArrayView array => array.Cells,
        BitView view => Array.ConvertAll(view.Bits, bit => bit.Variable),
        _ => [],
    };

    private ArrayView DeclareArray(TypeName type, Position at)
    {
        int[] shape = Array.ConvertAll(type.Shape!, size => Size(size, Limit.Elements, at));
        if (shape.Length is 0 or > MostDimensions)
            throw at.Error($"an array has from 1 to {MostDimensions} dimensions, each with its size");
        double count = shape.Aggregate(1.0, (product, size) => product * Math.Max(size, 1));
        if (elements + count > Limit.Elements.Most)
            throw Limit.Elements.Exceeded("the program", at.Place);
        elements += (long)count;
        ScalarType element = TypeOf(type, at);
        return new ArrayView([.. Enumerable.Range(0, shape.Contains(0) ? 0 : (int)count).Select(_ => memory.Declare(element))],
            shape);
    }

    private int Size(Expression expression, Limit limit, Position at)
    {
        BigInteger size = WholeNumber(expression, "a size");
        return size < 0 ? throw expression.At.Error("a size cannot be negative")
            : size > limit.Most ? throw limit.Exceeded("this size", at.Place)
            : (int)size;
    }

    private ScalarType TypeOf(TypeName type, Position at)
    {
        if (type.Kind == TypeKind.Qubit)
            throw at.Error("a classical type is needed here");
        int width = type.Width is not null ? Size(type.Width, Limit.Bits, at)
            : type.Kind is TypeKind.Bit or TypeKind.Bool ? 1
            : ScalarType.DefaultWidth;
        return (width == 0 && type.Kind != TypeKind.Bit) || (width > WidestAngle && type.Kind == TypeKind.Angle)
            ? throw at.Error($"this type cannot have {width} bits")
            : new ScalarType(type.Kind, width);
    }

    /// <summary>int(c) keeps every bit of a wide register.</summary>
    private ScalarType TypeOf(Cast cast) =>
        cast.Type is { Kind: TypeKind.Int, Width: null } ? default : TypeOf(cast.Type, cast.At);

    private void ReadInput(Declaration declaration, Symbol symbol)
    {
        string name = declaration.Name;
        declaredInputs.Add(name);
        if (!inputs.TryGetValue(name, out string? text))
        {
            string? near = Spelling.Nearest(name, inputs.Keys.Except(declaredInputs));
            throw declaration.At.Error(
                $"the input {PastedText.Quote(name)} has no value",
                $"give it with --input {name}=VALUE{(near is null ? "" : $"; is {PastedText.Quote(near)} mistyped?")}");
        }

        try
        {
            text = PastedText.Tidy(text).Trim();
            TypeKind kind = declaration.Type.Kind;
            bool bare =
                symbol is Variable { Type: { Kind: TypeKind.Bit, Width: > 1 } } && !text.AsSpan().ContainsAnyExcept('0', '1');
            var tokens = new TokenReader(new SourceText(name, bare ? $"\"{text}\"" : text));
            var parser = new ExpressionParser(tokens, version3: true);
            Expression value = symbol is ArrayView ? parser.ParseValue() : parser.Parse(real: true);
            tokens.Expect(TokenKind.End, "the end of the value");
            if (CallsSubroutine(value))
                throw new InputException("it calls a subroutine");
            if (symbol is Variable variable && kind < TypeKind.Angle && Known(value, "it") is var given
                && variable.Type.Convert(given, value.At).Real != given.Real)
            {
                throw new InputException("its type cannot hold it");
            }

            Assign(symbol, value, declaration.At);
        }
        catch (InputException e)
        {
            throw declaration.At.Error(
                $"the input {PastedText.Quote(name)} cannot be {PastedText.Quote(text)}: {e.Problem}", e.Hint);
        }
    }

    private void RefuseUnknownInputs()
    {
        if (inputs.Keys.Except(declaredInputs).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"the program declares no input {PastedText.Quote(unknown)}", hint: Spelling.Suggestion(unknown, declaredInputs));
        }
    }

    private List<Register> ShownRegisters()
    {
        bool onlyOutputs = registers.Exists(register => register.Declaration.Role == Role.Output);
        List<Register> shown = [];
        foreach ((Declaration declaration, Variable variable) in registers)
        {
            if (!onlyOutputs || declaration.Role == Role.Output)
                shown.Add(new Register(declaration.Name, memory.Places(variable, declaration.At)[0], variable.Type.Width));
        }

        return shown;
    }

    private void Run(Assignment assignment)
    {
        (Position at, Expression? target, Expression value, BinaryOperator? op) = assignment;
        if (target is null)
        {
            Evaluate(value);
            return;
        }

        Symbol place = Classical(target);
        if (Array.Exists(Cells(place), cell => cell.IsConstant || readOnly.Contains(cell)))
            throw target.At.Error(
                $"{PastedText.Quote(NameOf(target))} is a constant, an input or read-only, and cannot be changed");
        Assign(place, op is null ? value : new Binary(at, op.Value, new Resolved(at, place), value), at);
    }

    private void Assign(Symbol place, Expression value, Position at)
    {
        if (place is ArrayView array)
        {
            // All are read before any is written, since slices may overlap.
            Variable[] copies = [.. Elements(value, array.Shape).Zip(array.Cells, (item, cell) => Copy(cell.Type, item, at))];
            for (int i = 0; i < copies.Length; i++)
                Write(array.Cells[i], copies[i].Value, at);
        }
        else if (value is MeasureExpression measure && Memory.TypeOf(place).Kind is TypeKind.Bit or TypeKind.Bool)
        {
            Measure(QubitsOf(measure.Qubits), place, at);
        }
        else if (value is FunctionCall call && subroutines.GetValueOrDefault(call.Name)?.Result is { } result
            && result.Kind == TypeKind.Bit && TypeOfGlobal(result, at) == Memory.TypeOf(place))
        {
            Call(call, place);
        }
        else
        {
            Write(place, Evaluate(value), at);
        }
    }

    private void Write(Symbol place, Value value, Position at)
    {
        int before = instructions.Here.Entries;
        memory.Write(place, value, at);
        Spend(Memory.TypeOf(place).Size / 64 + (instructions.Here.Entries - before) * InstructionSteps, at);
    }

    private Variable Copy(ScalarType type, Value value, Position at)
    {
        Variable copy = memory.Declare(type);
        Write(copy, value, at);
        return copy;
    }

    private Value[] Elements(Expression value, int[] shape)
    {
        if (shape.Length == 0)
            return [Evaluate(value)];
        if (value is ListExpression list && list.Items.Length == shape[0])
            return [.. list.Items.SelectMany(item => Elements(item, shape[1..]))];
        return value is not ListExpression && Resolve(value) is ArrayView array && array.Shape.SequenceEqual(shape)
            ? Array.ConvertAll(array.Cells, cell => cell.Value)
            : throw value.At.Error($"an array of shape [{string.Join(", ", shape)}] is needed here");
    }

    /// <summary>Stands for something that has been looked up already.</summary>
    private sealed record Resolved(Position At, Symbol Symbol) : Expression(At, 0);
}
