using System.CommandLine;
using System.Globalization;
using Ttn.Circuits.Text;
using Ttn.Jobs.Fields;

namespace Ttn.Cli.Options;

/// <summary>Numbers and sizes as people type them. An option that was not given is null.</summary>
internal static class OptionValues
{
    private const string SizeHint = "write a number and a unit, such as 4GB, \"4 GiB\" or 512m";

    /// <summary>The value without what pasting adds. Not for paths, in which any character may be meant.</summary>
    public static string? GetText(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? PastedText.Unquote(text).Trim() : null;

    /// <summary>A whole number from 1 up, also as <c>1e5</c> or <c>100_000</c>.</summary>
    public static int? GetCount(this ParseResult parsed, Option<string> option) =>
        (int?)parsed.GetWhole(option, 1, int.MaxValue);

    public static long? GetWhole(this ParseResult parsed, Option<string> option, long least, long most)
    {
        if (parsed.GetText(option) is not { } text)
            return null;
        // 1.000 is a thousand in many countries, and must not pass for 1.
        bool grouped = text.Contains('.') && !text.Contains('e', StringComparison.OrdinalIgnoreCase);
        if (grouped || !TryParse(text, out decimal value) || !decimal.IsInteger(value) || value < least)
        {
            throw new InputException(
                $"{option.Name} needs a whole number of at least {least}, not '{text}'",
                hint: text.AsSpan().ContainsAny(".,' ") ? "write it without points, commas or spaces, as in 10000 or 1e4" : null);
        }

        return value <= most ? (long)value : throw new InputException($"{option.Name} {text} is over the limit of {most}");
    }

    /// <summary>A number from 0 up to, but not including, 1.</summary>
    public static double? GetShare(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetText(option) is not { } text)
            return null;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 0 and < 1
            ? value
            : throw new InputException(
                $"{option.Name} needs a number of at least 0 and under 1, not '{text}'",
                hint: HintFor(text, "write it as 0.001 or 1e-12"));
    }

    /// <summary>A number over 0, up to and including 1.</summary>
    public static double? GetFidelity(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetText(option) is not { } text)
            return null;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is > 0 and <= 1
            ? value
            : throw new InputException(
                $"{option.Name} needs a number over 0 and at most 1, not '{text}'", hint: HintFor(text, "write it as 0.99"));
    }

    /// <summary>A number and a unit; seconds if there is none.</summary>
    public static TimeSpan? GetTime(this ParseResult parsed, Option<string> option, bool anyLength = false)
    {
        if (parsed.GetText(option) is not { } text)
            return null;
        string number = string.Concat(text.Trim().TakeWhile(letter => letter is 'e' or 'E' || !char.IsLetter(letter)));
        double unit = text.Trim()[number.Length..].ToUpperInvariant() switch
        {
            "MS" => 1e-3,
            "" or "S" or "SEC" => 1,
            "M" or "MIN" => 60,
            "H" => 3600,
            "D" => 86400,
            _ => double.NaN,
        };
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && (anyLength ? value * unit is > 0 and < 1e11 : TimeField.Allows(value * unit))
            ? TimeSpan.FromSeconds(value * unit)
            : throw new InputException(
                $"{option.Name} needs a time {(anyLength ? "over 0" : TimeField.Range)}, not '{text}'",
                hint: HintFor(text, "write it as 90s, 5min or 2h"));
    }

    /// <summary>Bytes. kB, MB, GB and TB are powers of 1000; KiB or a lone k, and so on, are powers of 1024.</summary>
    public static long? GetSize(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetText(option) is not { } text)
            return null;
        int digits = text.Length;
        while (digits > 0 && char.IsAsciiLetter(text[digits - 1]))
            digits--;
        if (!TryParse(text[..digits], out decimal number) || UnitBytes(text[digits..]) is not { } unit || number <= 0)
            throw new InputException($"{option.Name} needs a size, not '{text}'", hint: HintFor(text, SizeHint));
        if (digits == text.Length && number < 1024)
            throw new InputException($"{option.Name} {text} has no unit", hint: SizeHint);
        return number <= long.MaxValue / unit
            ? (long)decimal.Ceiling(number * unit)
            : throw new InputException($"{option.Name} {text} is over the limit of {long.MaxValue} bytes");
    }

    private static long? UnitBytes(string unit)
    {
        if (unit is "" or "b" or "B")
            return 1;
        int power = "KMGT".IndexOf(char.ToUpperInvariant(unit[0]), StringComparison.Ordinal) + 1;
        return (power, unit[1..].ToUpperInvariant()) switch
        {
            ( > 0, "B") => (long)Math.Pow(1000, power),
            ( > 0, "" or "I" or "IB") => 1L << (10 * power),
            _ => null,
        };
    }

    /// <summary>A number too large for a decimal counts as the largest, so that it meets the option's limit.</summary>
    private static bool TryParse(string text, out decimal value)
    {
        string plain = text.Replace("_", "");
        if (decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return true;
        value = decimal.MaxValue;
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double huge) && huge > 0;
    }

    private static string HintFor(string text, string usual) =>
        text.Contains(',') ? $"use a decimal point and no commas: {usual}" : usual;
}
