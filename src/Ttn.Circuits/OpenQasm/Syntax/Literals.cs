using System.Globalization;
using System.Numerics;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.OpenQasm.Syntax;

/// <summary>Reads numbers, with their units, and bit strings.</summary>
internal static class Literals
{
    public static Expression ParseNumber(TokenReader tokens, bool units)
    {
        Position at = tokens.Position;
        ReadOnlySpan<char> digits = Digits(tokens.Text, at);
        Expression number = tokens.Kind == TokenKind.Real
            ? new RealLiteral(at, double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture))
            : new IntegerLiteral(at, Integer(digits, at));
        tokens.Advance();
        if (!units || tokens.Kind != TokenKind.Name || Unit(tokens.Text) is not { } unit)
            return number;
        TypeKind kind = tokens.Text is "im" ? TypeKind.Complex : TypeKind.Duration;
        tokens.Advance();
        return new RealLiteral(at, unit * (number is RealLiteral real ? real.Value : (double)((IntegerLiteral)number).Value),
            kind);
    }

    public static BitsLiteral ParseBits(TokenReader tokens)
    {
        Position at = tokens.Position;
        ReadOnlySpan<char> digits = tokens.Kind == TokenKind.String ? Digits(tokens.Text[1..^1], at) : [];
        if (digits.IsEmpty || digits.ContainsAnyExcept('0', '1'))
            throw tokens.Expected("a string of 0 and 1");
        tokens.Advance();
        return new BitsLiteral(at, InBase(2, digits, at), digits.Length);
    }

    public static HardwareQubit ParseHardwareQubit(TokenReader tokens)
    {
        Position at = tokens.Position;
        BigInteger number = Integer(Digits(tokens.Text[1..], at), at);
        tokens.Advance();
        return number < Limit.Qubits.Most ? new HardwareQubit(at, (int)number) : throw Limit.Qubits.Exceeded("this", at.Place);
    }

    private static double? Unit(ReadOnlySpan<char> name) => name switch
    {
        "im" or "s" => 1,
        "ms" => 1e-3,
        "us" or "\u00B5s" or "\u03BCs" => 1e-6,
        "ns" => 1e-9,
        "dt" => double.NaN,
        _ => null,
    };

    private static ReadOnlySpan<char> Digits(ReadOnlySpan<char> text, Position at) =>
        text.Length > Limit.Digits.Most ? throw Limit.Digits.Exceeded("this", at.Place)
        : text.Contains('_') ? text.ToString().Replace("_", "", StringComparison.Ordinal)
        : text;

    private static BigInteger Integer(ReadOnlySpan<char> digits, Position at) => digits switch
    {
        [_, 'x' or 'X', ..] => InBase(16, digits[2..], at),
        [_, 'o', ..] => InBase(8, digits[2..], at),
        [_, 'b' or 'B', ..] => InBase(2, digits[2..], at),
        _ when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int small) => small,
        _ => BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture),
    };

    private static BigInteger InBase(int radix, ReadOnlySpan<char> digits, Position at)
    {
        BigInteger value = 0;
        foreach (char c in digits)
        {
            int digit = c <= '9' ? c - '0' : char.ToLowerInvariant(c) - 'a' + 10;
            value = digit < radix ? value * radix + digit : throw at.Error($"'{c}' is not a digit in base {radix}");
        }

        return value;
    }
}
