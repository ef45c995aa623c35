using System.Globalization;
using System.Text;

namespace Ttn.Cli.Printing;

/// <summary>Makes users' text fit to print: nothing in it can move the cursor, recolour the terminal or reorder a line.</summary>
internal static class SafeText
{
    /// <summary>A tab becomes a space; any other control or invisible character becomes its code, as in <c>\u001B</c>.</summary>
    public static string Line(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (c == '\t')
                safe.Append(' ');
            else if (IsInvisible(c))
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            else
                safe.Append(c);
        }

        return safe.ToString();
    }

    /// <summary>As <see cref="Line"/>, but line ends are kept.</summary>
    public static string Lines(string text) =>
        string.Join('\n', text.Split(["\r\n", "\n"], StringSplitOptions.None).Select(Line));

    /// <summary>At most <paramref name="width"/> characters: the two ends, with dots for the middle.</summary>
    public static string Shorten(string text, int width) =>
        text.Length <= width ? text : $"{text[..((width - 2) / 2)]}...{text[^((width - 3) / 2)..]}";

    private static bool IsInvisible(char c) => char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
