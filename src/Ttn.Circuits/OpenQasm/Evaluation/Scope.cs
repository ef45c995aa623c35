using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>Gives names their meaning, and so expressions their value.</summary>
internal abstract class Scope
{
    public Value Evaluate(Expression expression) => expression switch
    {
        IntegerLiteral integer => new Value(integer.Value),
        RealLiteral real => Arithmetic.Finite(real.Value, real.At),
        Identifier name => ValueOf(name),
        Binary binary => Arithmetic.Apply(binary.Operator, Evaluate(binary.Left), Evaluate(binary.Right), binary.At),
        Negation minus =>
            Arithmetic.Apply(BinaryOperator.Subtract, new Value(BigInteger.Zero), Evaluate(minus.Operand), minus.At),
        FunctionCall call => Arithmetic.Call(call, Evaluate(call.Argument)),
        _ => ValueOf((Indexed)expression),
    };

    public double[] Angles(Expression[] arguments)
    {
        double[] angles = arguments.Length == 0 ? [] : new double[arguments.Length];
        for (int i = 0; i < angles.Length; i++)
            angles[i] = Arithmetic.Finite(Known(arguments[i], "an angle").Real, arguments[i].At).Real;
        return angles;
    }

    protected static Value? Constant(string name) => name is "pi" or "π" ? new Value(Math.PI) : null;

    protected static InputException UnknownName(Identifier name, IEnumerable<string> known) =>
        name.At.Error($"unknown name {PastedText.Quote(name.Name)}", Spelling.Suggestion(name.Name, known.Append("pi")));

    protected BigInteger WholeNumber(Expression expression, string what) => Known(expression, what) is { IsInteger: true } value
        ? value.Integer
        : throw expression.At.Error($"{what} must be an integer");

    protected abstract Value ValueOf(Identifier name);

    protected abstract Value ValueOf(Indexed element);

    private Value Known(Expression expression, string what) => Evaluate(expression) is { RunTime: null } value
        ? value
        : throw expression.At.Error($"{what} cannot depend on classical bits");
}
