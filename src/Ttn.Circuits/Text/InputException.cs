namespace Ttn.Circuits.Text;

/// <summary>A place in a user's file. Lines and columns count from 1.</summary>
internal sealed record SourcePlace(string File, int Line, int Column, string LineText);

/// <summary>Bad input or usage: what is wrong, where, and what might mend it.</summary>
internal sealed class InputException(string problem, SourcePlace? place = null, string? hint = null)
    : Exception(place is null ? problem : $"{place.File}:{place.Line}:{place.Column}: {problem}")
{
    public string Problem { get; } = problem;

    public SourcePlace? Place { get; } = place;

    public string? Hint { get; } = hint;
}
