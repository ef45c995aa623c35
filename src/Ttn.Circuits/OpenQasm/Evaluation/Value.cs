using System.Numerics;
using Ttn.Circuits.Model;

namespace Ttn.Circuits.OpenQasm.Evaluation;

/// <summary>How to compute a value from the classical bits of a shot, and which of them it looks at.</summary>
internal sealed record RunTimeValue(Func<ClassicalBits, Value> Compute, int[] Reads);

/// <summary>What an expression is worth: an exact integer, a finite real, or something only a running shot can tell.</summary>
internal readonly struct Value
{
    private readonly double real;

    public Value(BigInteger integer) => (Integer, IsInteger) = (integer, true);

    public Value(double real) => this.real = real;

    public Value(bool truth)
        : this(truth ? BigInteger.One : BigInteger.Zero)
    {
    }

    public Value(RunTimeValue runTime) => RunTime = runTime;

    /// <summary>Null if the value is known now. Otherwise the other properties mean nothing.</summary>
    public RunTimeValue? RunTime { get; }

    public bool IsInteger { get; }

    public BigInteger Integer { get; }

    public double Real => IsInteger ? (double)Integer : real;

    public bool IsTrue => IsInteger ? !Integer.IsZero : real != 0;

    /// <summary>A range of bits as an unsigned integer, its first bit the least significant.</summary>
    public static Value OfBits(int start, int size) => new(new RunTimeValue(
        bits =>
        {
            var bytes = new byte[(size + 7) / 8];
            for (int i = 0; i < size; i++)
                bytes[i >> 3] |= (byte)(bits[start + i] ? 1 << (i & 7) : 0);
            return new Value(new BigInteger(bytes, isUnsigned: true));
        },
        [.. Enumerable.Range(start, size)]));

    /// <summary>A function of two values, at least one of which is not known yet.</summary>
    public static Value Later(Value a, Value b, Func<Value, Value, Value> function)
    {
        int[] first = a.RunTime?.Reads ?? [], second = b.RunTime?.Reads ?? [];
        int[] reads = second.Length == 0 || second == first ? first : first.Length == 0 ? second : [.. first.Union(second)];
        return new Value(new RunTimeValue(bits => function(a.In(bits), b.In(bits)), reads));
    }

    public Value In(ClassicalBits bits) => RunTime is null ? this : RunTime.Compute(bits);
}
