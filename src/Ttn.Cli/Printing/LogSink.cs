using System.Diagnostics;
using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Ttn.Cli.Printing;

/// <summary>Serilog to standard error: warnings only, or with <c>--verbose</c> everything, stack traces too.</summary>
internal sealed class LogSink(bool verbose) : ILogEventSink
{
    private readonly long start = Stopwatch.GetTimestamp();

    public static void Install(bool verbose) => Log.Logger = new LoggerConfiguration()
        .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Warning)
        .WriteTo.Sink(new LogSink(verbose))
        .CreateLogger();

    public void Emit(LogEvent logEvent)
    {
        string message = logEvent.RenderMessage(CultureInfo.InvariantCulture);
        string line = $"[{Stopwatch.GetElapsedTime(start).TotalSeconds,7:0.000} {logEvent.Level}] {SafeText.Line(message)}";
        if (verbose && logEvent.Exception is { } error)
            line += $"\n{SafeText.Lines(error.ToString())}";
        StandardError.WriteLine(line);
    }
}
