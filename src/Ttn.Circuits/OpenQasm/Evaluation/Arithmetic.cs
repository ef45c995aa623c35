using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>
/// Operators and functions. Integers stay exact, so that a wide register compares right; division is always real.
/// </summary>
internal static class Arithmetic
{
    private const int WidestProduct = 1 << 16;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["sqrt"] = Math.Sqrt,
    };

    public static Func<double, double> Function(FunctionCall call) => Functions.GetValueOrDefault(call.Name)
        ?? throw call.At.Error(
            $"unknown function {PastedText.Quote(call.Name)}", $"there are {string.Join(", ", Functions.Keys)}");

    public static Value Call(FunctionCall call, Value argument) =>
        argument.RunTime is null ? Finite(Function(call)(argument.Real), call.At) : CallLater(call, argument);

    public static Value Apply(BinaryOperator op, Value a, Value b, Position at)
    {
        if (a.RunTime is not null || b.RunTime is not null)
            return ApplyLater(op, a, b, at);
        bool exact = a.IsInteger && b.IsInteger;
        return op switch
        {
            BinaryOperator.Add => exact ? new Value(a.Integer + b.Integer) : Finite(a.Real + b.Real, at),
            BinaryOperator.Subtract => exact ? new Value(a.Integer - b.Integer) : Finite(a.Real - b.Real, at),
            BinaryOperator.Multiply => exact && a.Integer.GetBitLength() + b.Integer.GetBitLength() <= WidestProduct
                ? new Value(a.Integer * b.Integer)
                : Finite(a.Real * b.Real, at),
            BinaryOperator.Divide => b.IsTrue ? Finite(a.Real / b.Real, at) : throw at.Error("division by zero"),
            BinaryOperator.Power => exact && b.Integer >= 0 && (a.Integer.GetBitLength() + 1) * b.Integer <= WidestProduct
                ? new Value(BigInteger.Pow(a.Integer, (int)b.Integer))
                : Finite(Math.Pow(a.Real, b.Real), at),
            _ => new Value(Holds(op, exact ? a.Integer.CompareTo(b.Integer) : a.Real.CompareTo(b.Real))),
        };
    }

    public static Value Finite(double real, Position at) =>
        double.IsFinite(real) ? new Value(real) : throw at.Error("this value is not a finite real number");

    // The closures have methods of their own so that known values allocate nothing.
    private static Value ApplyLater(BinaryOperator op, Value a, Value b, Position at) =>
        Value.Later(a, b, (x, y) => Apply(op, x, y, at));

    private static Value CallLater(FunctionCall call, Value argument)
    {
        Func<double, double> function = Function(call);
        return Value.Later(argument, default, (x, _) => Finite(function(x.Real), call.At));
    }

    private static bool Holds(BinaryOperator comparison, int order) => comparison switch
    {
        BinaryOperator.Equal => order == 0,
        BinaryOperator.NotEqual => order != 0,
        BinaryOperator.Less => order < 0,
        BinaryOperator.LessOrEqual => order <= 0,
        BinaryOperator.Greater => order > 0,
        _ => order >= 0,
    };
}
