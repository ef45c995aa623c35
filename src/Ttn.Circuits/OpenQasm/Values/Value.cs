using System.Numerics;
using Ttn.Circuits.Model;
using Ttn.Circuits.OpenQasm.Syntax;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Values;

/// <summary>How to compute a value from the classical bits of a shot, and which of them it looks at.</summary>
internal sealed record RunTimeValue(Func<ClassicalBits, Value> Compute, int[] Reads);

/// <summary>What an expression is worth: an exact integer, a finite number, or something only a running shot can tell.</summary>
internal readonly struct Value
{
    private readonly Complex number;

    /// <summary>For bits and angles, <paramref name="integer"/> is the bit pattern.</summary>
    public Value(BigInteger integer, ScalarType type = default) => (Integer, Type) = (integer, type);

    public Value(double real) => (number, Type) = (real, new ScalarType(TypeKind.Float));

    public Value(Complex number, TypeKind kind) => (this.number, Type) = (number, new ScalarType(kind));

    public Value(bool truth)
        : this(truth ? BigInteger.One : BigInteger.Zero, new ScalarType(TypeKind.Bool, 1))
    {
    }

    public Value(RunTimeValue runTime) => RunTime = runTime;

    /// <summary>Null if the value is known now. Otherwise the other properties mean nothing.</summary>
    public RunTimeValue? RunTime { get; }

    public ScalarType Type { get; }

    public TypeKind Kind => Type.Kind;

    public bool IsInteger => Kind < TypeKind.Angle;

    public BigInteger Integer { get; }

    public double Real =>
        IsInteger ? (double)Integer : Kind == TypeKind.Angle ? Math.ScaleB((double)Integer, -Type.Width) * Math.Tau : number.Real;

    public Complex Number => Kind == TypeKind.Complex ? number : Real;

    public bool IsTrue => Kind <= TypeKind.Angle ? !Integer.IsZero : number != 0;

    public int[] Reads => RunTime?.Reads ?? [];

    /// <summary>A function of values that may not be known yet.</summary>
    public static Value Of(Value[] values, Func<Value[], Value> function) =>
        Array.TrueForAll(values, value => value.RunTime is null)
        ? function(values)
        : new Value(new RunTimeValue(bits => function(Array.ConvertAll(values, value => value.In(bits))), ReadsOf(values)));

    /// <summary>A function of a value that may not be known yet.</summary>
    public Value Select(Func<Value, Value> function) =>
        RunTime is { } later ? new Value(new RunTimeValue(bits => function(later.Compute(bits)), later.Reads)) : function(this);

    public static int[] ReadsOf(params Value[] values)
    {
        int[][] lists = [.. values.Select(value => value.Reads).Where(reads => reads.Length > 0).Distinct()];
        return lists is [var only] ? only : [.. lists.SelectMany(reads => reads).Distinct()];
    }

    /// <summary>Throws unless it is an integer; <paramref name="what"/> names it in the error.</summary>
    public BigInteger Whole(Position at, string what) => IsInteger ? Integer : throw at.Error($"{what} must be an integer");

    public Value In(ClassicalBits bits) => RunTime is null ? this : RunTime.Compute(bits);
}
