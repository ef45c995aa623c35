using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;
using static Ttn.Circuits.OpenQasm.Syntax.BinaryOperator;

namespace Ttn.Circuits.OpenQasm.Values;

/// <summary>Operators. Integers stay exact until they are stored or cast, so that a wide register compares right.</summary>
internal static class Arithmetic
{
    private const int WidestProduct = 1 << 16;

    public static Value Apply(TokenKind op, Value a, Position at) => op switch
    {
        _ when a.RunTime is not null => ApplyLater(op, a, at),
        TokenKind.Bang => new Value(!a.IsTrue),
        TokenKind.Tilde => a.Kind <= TypeKind.Angle ? a.Type.Wrap(~a.Integer) : throw at.Error("'~' needs bits or an integer"),
        _ => a.IsInteger ? new Value(-a.Integer) : a.Kind == TypeKind.Angle
            ? a.Type.Wrap(-a.Integer) : new Value(0 - a.Number, a.Kind),
    };

    public static Value Apply(BinaryOperator op, Value a, Value b, Position at)
    {
        if (a.RunTime is not null || b.RunTime is not null)
            return ApplyLater(op, a, b, at);
        if (op is And or Or)
            return new Value(op == And ? a.IsTrue && b.IsTrue : a.IsTrue || b.IsTrue);
        if (op is >= BitAnd and <= ShiftRight)
            return OnBits(op, a, b, at);
        if (op == Concatenate)
            throw at.Error("'++' joins registers or arrays, not numbers");
        if (op is Divide or Quotient or Remainder && !b.IsTrue)
            throw at.Error("division by zero");
        if (a.Kind == TypeKind.Duration || b.Kind == TypeKind.Duration)
            return OnDurations(op, a, b, at);
        if (a.Kind == TypeKind.Complex || b.Kind == TypeKind.Complex)
            return OnComplex(op, a.Number, b.Number, at);
        Value? exact = a.IsInteger && b.IsInteger ? OnIntegers(op, a.Integer, b.Integer)
            : a.Kind == TypeKind.Angle || b.Kind == TypeKind.Angle ? OnAngles(op, a, b, at)
            : null;
        return exact ?? (op >= Equal ? Holds(op, a.Real.CompareTo(b.Real)) : Finite(OnReals(op, a.Real, b.Real), at));
    }

    public static Value Finite(double real, Position at) =>
        double.IsFinite(real) ? new Value(real) : throw at.Error("this value is not a finite real number");

    public static Value Finite(Complex number, Position at) =>
        Complex.IsFinite(number) ? new Value(number, TypeKind.Complex) : throw at.Error("this value is not a finite number");

    /// <summary>A known value as the parameter of a gate.</summary>
    public static double Angle(Value value, Position at) =>
        value.Kind == TypeKind.Float ? value.Real : new ScalarType(TypeKind.Float).Convert(value, at).Real;

    // The closures have methods of their own so that known values allocate nothing.
    private static Value ApplyLater(TokenKind op, Value a, Position at) => a.Select(x => Apply(op, x, at));

    private static Value ApplyLater(BinaryOperator op, Value a, Value b, Position at) => new(new RunTimeValue(
        bits => a.In(bits) is var x && op is And or Or && x.IsTrue == (op == Or)
            ? new Value(x.IsTrue) : Apply(op, x, b.In(bits), at),
        Value.ReadsOf(a, b)));

    private static Value? OnIntegers(BinaryOperator op, BigInteger a, BigInteger b) => op switch
    {
        Add => new Value(a + b),
        Subtract => new Value(a - b),
        Multiply when a.GetBitLength() + b.GetBitLength() <= WidestProduct => new Value(a * b),
        Quotient => new Value(a / b),
        Remainder => new Value(a % b),
        Power when b >= 0 && (a.GetBitLength() + 1) * b <= WidestProduct => new Value(BigInteger.Pow(a, (int)b)),
        >= Equal => Holds(op, a.CompareTo(b)),
        _ => null,
    };

    private static double OnReals(BinaryOperator op, double a, double b) => op switch
    {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Remainder => a % b,
        Power => Math.Pow(a, b),
        _ => a / b,
    };

    private static Value OnComplex(BinaryOperator op, Complex a, Complex b, Position at) => op switch
    {
        Add => Finite(a + b, at),
        Subtract => Finite(a - b, at),
        Multiply => Finite(a * b, at),
        Divide or Quotient => Finite(a / b, at),
        Power => Finite(Complex.Pow(a, b), at),
        Equal or NotEqual => Holds(op, a == b ? 0 : 1),
        _ => throw at.Error("this operator does not take complex numbers"),
    };

    private static Value OnDurations(BinaryOperator op, Value a, Value b, Position at)
    {
        if (op < Equal && !(op is Divide or Quotient && b.Kind == TypeKind.Duration))
            return new Value(OnReals(op, a.Real, b.Real), TypeKind.Duration);
        if (double.IsNaN(a.Real + b.Real))
            throw at.Error("the length of a stretch, of dt or of durationof is known only on a device");
        return op >= Equal ? Holds(op, a.Real.CompareTo(b.Real)) : Finite(a.Real / b.Real, at);
    }

    /// <summary>Angles wrap as unsigned integers do. Null where the result is a real number.</summary>
    private static Value? OnAngles(BinaryOperator op, Value a, Value b, Position at)
    {
        ScalarType type =
            a.Kind == TypeKind.Angle && (b.Kind != TypeKind.Angle || a.Type.Width >= b.Type.Width) ? a.Type : b.Type;
        if ((op == Multiply && a.IsInteger) || (op is Multiply or Quotient && b.IsInteger))
            return type.Wrap(op == Multiply ? a.Integer * b.Integer : a.Integer / b.Integer);
        if (!(op is Equal or NotEqual || (a.Kind == b.Kind && op is Add or Subtract or Quotient or >= Equal)))
            return null;
        Value? result = OnIntegers(op, type.Convert(a, at).Integer, type.Convert(b, at).Integer);
        return op is Add or Subtract ? type.Wrap(result!.Value.Integer) : result;
    }

    private static Value OnBits(BinaryOperator op, Value a, Value b, Position at)
    {
        if (a.Kind > TypeKind.Angle || b.Kind > TypeKind.Angle)
            throw at.Error("this operator needs bits or integers", op == BitXor ? "in OpenQASM 3 a power is written **" : null);
        if (op is ShiftLeft or ShiftRight)
        {
            if (b.Integer < 0
                || b.Integer + (a.Type.Width == 0 ? a.Integer.GetBitLength() : 0) > Math.Max(WidestProduct, a.Type.Width))
                throw at.Error("this shift is negative or too large");
            return a.Type.Wrap(op == ShiftLeft ? a.Integer << (int)b.Integer : a.Integer >> (int)b.Integer);
        }

        BigInteger bits = op == BitAnd ? a.Integer & b.Integer : op == BitOr ? a.Integer | b.Integer : a.Integer ^ b.Integer;
        Value wider = (a.Type.Width >= b.Type.Width ? a : b).Type.Wrap(bits);
        return wider.Integer == bits ? wider : new Value(bits);
    }

    private static Value Holds(BinaryOperator comparison, int order) => new(comparison switch
    {
        Equal => order == 0,
        NotEqual => order != 0,
        Less => order < 0,
        LessOrEqual => order <= 0,
        Greater => order > 0,
        _ => order >= 0,
    });
}
