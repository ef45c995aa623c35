using System.CommandLine;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Commands;

/// <summary>One command of <c>ttn</c>.</summary>
internal interface ICommand
{
    /// <summary>Its name, arguments and options.</summary>
    Command Syntax { get; }

    /// <summary>Lines for the end of its help.</summary>
    string Examples { get; }

    /// <summary>Whether it runs until a signal stops it, which is then a success.</summary>
    bool IsService => false;

    /// <summary>Does the work. A failure is an exception, which <see cref="JobError"/> turns into an exit code.</summary>
    Task RunAsync(ParseResult parsed, CancellationToken cancellation);
}
