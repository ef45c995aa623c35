using System.Numerics;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Values;

/// <summary>A classical type other than an array. An integer of width 0 is exact, however large.</summary>
internal readonly record struct ScalarType(TypeKind Kind, int Width = 0)
{
    public const int DefaultWidth = 64, WidestAngle = 1000;

    /// <summary>How many bits a variable takes.</summary>
    public int Size => Kind <= TypeKind.Angle ? Width : Kind == TypeKind.Complex ? 128 : 64;

    /// <summary>A duration without a value is a stretch, whose length only a device could tell.</summary>
    public Value Zero =>
        Kind <= TypeKind.Angle ? new Value(BigInteger.Zero, this) : new(Kind == TypeKind.Duration ? double.NaN : 0, Kind);

    /// <summary>The integer modulo 2^width, in two's complement if the type is signed.</summary>
    public Value Wrap(BigInteger integer)
    {
        if (Width == 0 || (integer.Sign >= 0 && integer.GetBitLength() < Width))
            return new Value(integer, this);
        BigInteger modulus = BigInteger.One << Width, low = integer & (modulus - 1);
        return new Value(Kind == TypeKind.Int && low >= modulus >> 1 ? low - modulus : low, this);
    }

    public Value Convert(Value value, Position at)
    {
        if (value.RunTime is not null)
            return ConvertLater(value, at);
        if ((Kind == TypeKind.Duration) != (value.Kind == TypeKind.Duration))
            throw at.Error("a duration and a number cannot stand for each other");
        if (value.Kind == TypeKind.Complex && Kind != TypeKind.Complex)
            throw at.Error("a real number is needed here, not a complex one", "take real() or imag()");
        return Kind switch
        {
            TypeKind.Duration => value,
            TypeKind.Complex => new Value(value.Number, Kind),
            TypeKind.Float =>
                Arithmetic.Finite(Width == 32 ? (float)value.Real : Width == 16 ? (double)(Half)value.Real : value.Real, at),
            TypeKind.Bool => new Value(value.IsTrue),
            TypeKind.Angle when value.Kind == TypeKind.Bit => Wrap(value.Integer),
            TypeKind.Angle when value.Kind == TypeKind.Angle => Wrap(value.Integer << (Width - value.Type.Width)),
            TypeKind.Angle =>
                Wrap(new BigInteger(Math.Round(Math.ScaleB(Arithmetic.Finite(value.Real, at).Real % Math.Tau / Math.Tau,
                    Width)))),
            TypeKind.Bit when value.Kind == TypeKind.Float => throw at.Error("a real number cannot be turned into bits"),
            TypeKind.Bit when value.Kind == TypeKind.Bit && value.Type.Width != Width =>
                throw at.Error($"{value.Type.Width} bits cannot stand for {Width}"),
            TypeKind.Bit => Wrap(value.Integer),
            TypeKind.Int when Width == 1 && value.Kind is TypeKind.Bit or TypeKind.Bool => new Value(value.Integer & 1),
            _ => Wrap(value.IsInteger ? value.Integer : new BigInteger(value.Real)),
        };
    }

    /// <summary>The bits that hold a value of this type, the first the least significant.</summary>
    public BigInteger Encode(Value value) => Kind <= TypeKind.Angle
        ? value.Integer.Sign < 0 ? value.Integer + (BigInteger.One << Width) : value.Integer
        : (BigInteger)BitConverter.DoubleToUInt64Bits(value.Number.Imaginary) << 64 | BitConverter.DoubleToUInt64Bits(value.Real);

    public Value Decode(BigInteger bits) =>
        Kind <= TypeKind.Angle ? Wrap(bits) : new Value(new Complex(Double(bits), Double(bits >> 64)), Kind);

    private static double Double(BigInteger bits) => BitConverter.UInt64BitsToDouble((ulong)(bits & ulong.MaxValue));

    private Value ConvertLater(Value value, Position at)
    {
        ScalarType type = this;
        return value.Select(known => type.Convert(known, at));
    }
}
