using System.Globalization;
using Ttn.Circuits.Text;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Printing;

/// <summary>Errors as compilers print them: <c>FILE:LINE:COLUMN: what is wrong</c>, the line with a caret, and a hint.</summary>
internal static class ErrorReport
{
    private const int ExcerptWidth = 72;
    private const int MessageWidth = 600;

    /// <summary>Only <paramref name="verbose"/> adds the stack trace.</summary>
    public static string Format(Exception error, bool verbose = false) =>
        Format(JobError.Of(error)) + (verbose ? $"\n{SafeText.Lines(error.ToString())}" : "");

    public static string Format(JobError error) => error.Place?.ToSourcePlace() is { } place
        ? $"{SafeText.Line(place.File)}:{place.Line}:{place.Column}: {Clean(error.Message)}{Excerpt(place)}{Hint(error.Hint)}"
        : $"ttn: {Clean(error.Message)}{Hint(error.Hint)}";

    private static string Clean(string text) => SafeText.Line(SafeText.Shorten(text, MessageWidth));

    private static string Hint(string? hint) => hint is null ? "" : $"\nhint: {Clean(hint)}";

    private static string Excerpt(SourcePlace place)
    {
        string line = place.LineText.TrimEnd('\r', '\n');
        if (string.IsNullOrWhiteSpace(line))
            return "";
        int at = Math.Clamp(place.Column - 1, 0, line.Length);
        int start = Math.Clamp(at - ExcerptWidth / 2, 0, Math.Max(0, line.Length - ExcerptWidth));
        int end = Math.Min(line.Length, start + ExcerptWidth);
        string before = (start > 0 ? "..." : "") + SafeText.Line(line[start..at]);
        string after = SafeText.Line(line[at..end]) + (end < line.Length ? "..." : "");
        return $"\n    {before}{after}\n    {new string(' ', new StringInfo(before).LengthInTextElements)}^";
    }
}
