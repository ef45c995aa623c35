namespace Ttn.Circuits.Text;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 64;

    /// <summary>The first of the known names fewest edits away, ignoring case; null if even that is a different word.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        if (word.Length > LongestName)
            return null;
        string? nearest = null;
        int least = Math.Min((word.Length + 3) / 3, 3) + 1;
        foreach (string name in known)
        {
            if (Math.Abs(name.Length - word.Length) >= least)
                continue;
            int edits = Edits(word.ToUpperInvariant(), name.ToUpperInvariant());
            if (edits < least && edits < Math.Max(word.Length, name.Length))
                (nearest, least) = (name, edits);
        }

        return nearest;
    }

    /// <summary>The hint for an unknown name, if a known one is near.</summary>
    public static string? Suggestion(string word, IEnumerable<string> known) =>
        Nearest(word, known) is { } nearest ? $"did you mean '{nearest}'?" : null;

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours (the optimal string alignment distance).</summary>
    private static int Edits(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0 ? i + j
                    : a[i - 1] == b[j - 1] ? edits[i - 1, j - 1]
                    : 1 + Math.Min(edits[i - 1, j - 1], Math.Min(edits[i - 1, j], edits[i, j - 1]));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
