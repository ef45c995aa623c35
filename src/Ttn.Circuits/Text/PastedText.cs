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
                (>= '\u2010' and <= '\u2013') or '\u2212' => '-',
                '\x1A' or '\u00AD' or (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF' => null,
                char other => other,
            };
            if (plain is { } kept)
                tidy.Append(kept);
        }

        return tidy.ToString();
    }

    /// <summary>Text in quotes for a message: short, on one line, and without control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 80;
        var quoted = new StringBuilder("'");
        foreach (char c in text[..Math.Min(text.Length, Longest)])
            quoted.Append(char.IsControl(c) ? $"U+{(int)c:X4}" : c.ToString());
        return quoted.Append(text.Length > Longest ? "...'" : "'").ToString();
    }
}
