using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Values;

/// <summary>The built-in functions and constants.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, (int Arity, Func<Value[], Position, Value> Apply)> ByName = new()
    {
        ["sin"] = Real(Math.Sin),
        ["cos"] = Real(Math.Cos),
        ["tan"] = Real(Math.Tan),
        ["asin"] = Real(Math.Asin),
        ["acos"] = Real(Math.Acos),
        ["atan"] = Real(Math.Atan),
        ["arcsin"] = Real(Math.Asin),
        ["arccos"] = Real(Math.Acos),
        ["arctan"] = Real(Math.Atan),
        ["exp"] = Real(Math.Exp, Complex.Exp),
        ["ln"] = Real(Math.Log),
        ["log"] = Real(Math.Log),
        ["sqrt"] = Real(Math.Sqrt, Complex.Sqrt),
        ["floor"] = Real(Math.Floor),
        ["ceiling"] = Real(Math.Ceiling),
        ["real"] = (1, (x, at) => Arithmetic.Finite(x[0].Real, at)),
        ["imag"] = (1, (x, _) => new Value(x[0].Number.Imaginary)),
        ["mod"] = (2, (x, at) => Arithmetic.Apply(BinaryOperator.Remainder, x[0], x[1], at)),
        ["pow"] = (2, (x, at) => Arithmetic.Apply(BinaryOperator.Power, x[0], x[1], at)),
        ["popcount"] = (1, (x, at) => new Value(BigInteger.PopCount(Pattern(x[0], at)))),
        ["rotl"] = (2, (x, at) => Rotate(x[0], x[1], 1, at)),
        ["rotr"] = (2, (x, at) => Rotate(x[0], x[1], -1, at)),
    };

    public static Value? Constant(string name) => name switch
    {
        "pi" or "π" => new Value(Math.PI),
        "tau" or "τ" => new Value(Math.Tau),
        "euler" or "ℇ" => new Value(Math.E),
        "true" or "false" => new Value(name == "true"),
        _ => null,
    };

    /// <summary>The function of a call, on known values.</summary>
    public static Func<Value[], Value> Find(FunctionCall call)
    {
        if (!ByName.TryGetValue(call.Name, out (int Arity, Func<Value[], Position, Value> Apply) function))
            throw call.At.Error($"unknown function {PastedText.Quote(call.Name)}", $"there are {string.Join(", ", ByName.Keys)}");
        return call.Arguments.Length == function.Arity
            ? arguments => function.Apply(arguments, call.At)
            : throw call.At.Error($"'{call.Name}' takes {(function.Arity == 1 ? "one argument" : "two arguments")}");
    }

    /// <summary>The bits of a value, as an unsigned integer.</summary>
    public static BigInteger Pattern(Value value, Position at) =>
        value.Kind <= TypeKind.Angle && (value.Type.Width > 0 || value.Integer >= 0)
        ? value.Type.Encode(value)
        : throw at.Error("this needs bits, or an integer of a stated width");

    private static (int, Func<Value[], Position, Value>) Real(Func<double, double> real, Func<Complex, Complex>? complex =
        null) =>
        (1, (x, at) => complex is not null && x[0].Kind == TypeKind.Complex
            ? Arithmetic.Finite(complex(x[0].Number), at)
            : Arithmetic.Finite(real(Arithmetic.Angle(x[0], at)), at));

    private static Value Rotate(Value value, Value distance, int direction, Position at)
    {
        int width = value.Type.Width;
        if (width == 0 || !distance.IsInteger)
            throw at.Error("a rotation needs bits of a stated width, and a whole distance");
        int left = ((int)(distance.Integer % width) * direction + width) % width;
        BigInteger bits = Pattern(value, at);
        return value.Type.Wrap(bits << left | bits >> (width - left));
    }
}
