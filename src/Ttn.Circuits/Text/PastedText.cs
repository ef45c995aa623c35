using System.Globalization;
using System.Text;

namespace Ttn.Circuits.Text;

/// <summary>Undoes what editors, web pages and PDFs do to plain text.</summary>
internal static class PastedText
{
    /// <summary>Makes every line end \n, typographic spaces, quotes and dashes plain, and drops invisible marks.</summary>
    public static string Tidy(string text)
    {
        if (Ascii.IsValid(text) && !text.AsSpan().ContainsAny('\r', '\x1A'))
            return text;
        var tidy = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            char? plain = text[i] switch
            {
                '\r' when i + 1 < text.Length && text[i + 1] == '\n' => null,
                '\r' or '\u0085' or '\u2028' or '\u2029' => '\n',
                '\u00A0' or (>= '\u2000' and <= '\u200A') or '\u202F' or '\u205F' or '\u3000' => ' ',
                '\u201C' or '\u201D' or '\u201E' or '\u201F' => '"',
                '\u2018' or '\u2019' or '\u201A' or '\u201B' => '\'',
                (>= '\u2010' and <= '\u2014') or '\u2212' or '\uFE63' or '\uFF0D' => '-',
                // The soft hyphen stays, to be refused: PDFs use it for minus signs as well as inside words.
                '\x1A' or (>= '\u200B' and <= '\u200F') or (>= '\u202A' and <= '\u202E') or '\u2060' or '\uFEFF' => null,
                char other => other,
            };
            if (plain is { } kept)
                tidy.Append(kept);
        }

        return tidy.ToString();
    }

    /// <summary>A tidy value, with spaces in place of quotes around it, so that columns stay where they were.</summary>
    public static string Unquote(string text)
    {
        text = Tidy(text);
        return text.AsSpan().Trim() is [('"' or '\'') and var quote, .. var inside, var last]
            && last == quote && !inside.Contains(quote)
            ? text.Replace(quote, ' ')
            : text;
    }

    /// <summary>Text in quotes for a message: short, on one line, and with invisible characters spelled out.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 80;
        var quoted = new StringBuilder("'");
        foreach (char c in text[..Math.Min(text.Length, Longest)])
        {
            bool invisible = char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format;
            quoted.Append(invisible ? $"U+{(int)c:X4}" : c.ToString());
        }

        return quoted.Append(text.Length > Longest ? "...'" : "'").ToString();
    }
}
