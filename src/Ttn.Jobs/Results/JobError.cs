using Ttn.Circuits.Text;
using Ttn.Engine.Runs;
using Ttn.Numerics.Memory;

namespace Ttn.Jobs.Results;

/// <summary>A place in a user's file, with as much of the line as a report shows.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">From 1.</param>
/// <param name="Column">From 1.</param>
/// <param name="Text">The line, or of a long one the part around the column.</param>
/// <param name="TextColumn">The column at which that text starts.</param>
internal sealed record ErrorPlace(string File, int Line, int Column, string Text, int TextColumn)
{
    private const int Reach = 200;

    public static ErrorPlace Of(SourcePlace place)
    {
        string line = place.LineText;
        int at = Math.Clamp(place.Column - 1, 0, line.Length), start = Math.Max(0, at - Reach);
        return new ErrorPlace(place.File, place.Line, place.Column, line[start..Math.Min(line.Length, at + Reach)], start + 1);
    }

    public SourcePlace ToSourcePlace() => new(File, Line, Column, new string(' ', Math.Max(0, TextColumn - 1)) + Text);
}

/// <summary>A failure in a form that can be stored and sent, so that it reads the same wherever the job ran.</summary>
internal sealed record JobError(int ExitCode, string Message, string? Hint = null, ErrorPlace? Place = null)
{
    public const int BadInput = 2;
    public const int OutOfMemory = 3;
    public const int Failed = 4;

    private const int LongestText = 4000;

    public static JobError Of(Exception error) => error switch
    {
        JobErrorException passed => passed.Error,
        InputException input => new(
            BadInput,
            Bound(input.Problem),
            input.Hint is { } hint ? Bound(hint) : null,
            input.Place is { } at ? ErrorPlace.Of(at) : null),
        MemoryBudgetException => new(OutOfMemory, error.Message),
        OutOfMemoryException => new(OutOfMemory, "out of memory", "lower --max-bond, or ask for fewer --shots"),
        JobFailedException or NodeFailedException or IOException or UnauthorizedAccessException => new(Failed, error.Message),
        _ => new(Failed, $"internal error: {error.Message}", "this is a bug in ttn; --verbose shows where"),
    };

    private static string Bound(string text) =>
        text.Length <= LongestText ? text : $"{text[..(LongestText / 2)]}...{text[^(LongestText / 2)..]}";
}

/// <summary>A job could not be finished, through no fault of its input.</summary>
internal class JobFailedException(string message) : Exception(message);

/// <summary>Raises a failure that was stored or received.</summary>
internal sealed class JobErrorException(JobError error) : Exception(error.Message)
{
    public JobError Error { get; } = error;
}
