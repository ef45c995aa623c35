namespace Ttn;

/// <summary>
/// Why a circuit could not be read or run. A message that names a flag of the command line, such as <c>--max-bond</c>, means the
/// option of that name.
/// </summary>
public abstract class TtnException : Exception
{
    private protected TtnException(string message, string? hint, Exception? cause)
        : base(hint is null ? message : $"{message} ({hint})", cause) => Hint = hint;

    /// <summary>What might mend it, if anything is known. The message ends with it too.</summary>
    public string? Hint { get; }
}

/// <summary>A circuit, an observable, a bit string, a tree or the credentials cannot be used as given.</summary>
public sealed class BadInputException : TtnException
{
    internal BadInputException(string problem, InputPlace? place, string? hint, Exception? cause)
        : base(place is null ? problem : $"{place}: {problem}", hint, cause) => Place = place;

    /// <summary>Where the fault is, if it is in a file.</summary>
    public InputPlace? Place { get; }
}

/// <summary>The run needs more memory than it may use. A lower <see cref="RunOptions.MaxBond"/> needs less.</summary>
public sealed class MemoryLimitException : TtnException
{
    internal MemoryLimitException(string message, string? hint, Exception? cause)
        : base(message, hint, cause)
    {
    }
}

/// <summary>The run failed through no fault of its input: the coordinator is out of reach, say, or cancelled the job.</summary>
public sealed class RunFailedException : TtnException
{
    internal RunFailedException(string message, string? hint, Exception? cause)
        : base(message, hint, cause)
    {
    }
}
