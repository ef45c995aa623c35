using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.OpenQasm.Values;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Stores values, measurements and the results of subroutines in variables and arrays.</summary>
internal sealed class Assignments(Evaluator program)
{
    public void Run(Assignment assignment)
    {
        (Position at, Expression? target, Expression value, BinaryOperator? op) = assignment;
        if (target is null)
        {
            program.Expressions.Evaluate(value);
            return;
        }

        Symbol place = program.References.Classical(target);
        if (Array.Exists(place.Variables(), cell => cell.IsConstant || program.Subroutines.IsReadOnly(cell)))
            throw target.At.Error(
                $"{PastedText.Quote(References.NameOf(target))} is a constant, an input or read-only, and cannot be changed");
        Assign(place, op is null ? value : new Binary(at, op.Value, new Resolved(at, place), value), at);
    }

    public void Assign(Symbol place, Expression value, Position at)
    {
        if (place is ArrayView array)
        {
            // All are read before any is written, since slices may overlap.
            Variable[] copies =
                [.. Elements(value, array.Shape).Zip(array.Cells, (item, cell) => program.Memory.Copy(cell.Type, item, at))];
            for (int i = 0; i < copies.Length; i++)
                program.Memory.Write(array.Cells[i], copies[i].Value, at);
        }
        else if (value is MeasureExpression measure && Memory.TypeOf(place).Kind is TypeKind.Bit or TypeKind.Bool)
        {
            program.Quantum.Measure(program.References.QubitsOf(measure.Qubits), place, at);
        }
        else if (value is FunctionCall call && program.Subroutines.BitsReturnedBy(call, at) == Memory.TypeOf(place))
        {
            program.Subroutines.Call(call, place);
        }
        else
        {
            program.Memory.Write(place, program.Expressions.Evaluate(value), at);
        }
    }

    private Value[] Elements(Expression value, int[] shape)
    {
        if (shape.Length == 0)
            return [program.Expressions.Evaluate(value)];
        if (value is ListExpression list && list.Items.Length == shape[0])
            return [.. list.Items.SelectMany(item => Elements(item, shape[1..]))];
        return value is not ListExpression && program.References.Resolve(value) is ArrayView array
            && array.Shape.SequenceEqual(shape)
            ? Array.ConvertAll(array.Cells, cell => cell.Value)
            : throw value.At.Error($"an array of shape [{string.Join(", ", shape)}] is needed here");
    }
}
