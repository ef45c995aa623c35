using System.Diagnostics;
using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Ttn.Cli.Printing;

/// <summary>Serilog to standard error: warnings only, or with <c>--verbose</c> everything, stack traces too.</summary>
/// <remarks>A service also logs information, and gives the time in UTC instead of the seconds since it started.</remarks>
internal sealed class LogSink(bool verbose, bool service, bool json) : ILogEventSink
{
    private readonly long start = Stopwatch.GetTimestamp();

    public static void Install(bool verbose, bool service, bool json) => Log.Logger = new LoggerConfiguration()
        .MinimumLevel.Is(verbose ? LogEventLevel.Debug : service ? LogEventLevel.Information : LogEventLevel.Warning)
        .Enrich.FromLogContext()
        .WriteTo.Sink(new LogSink(verbose, service, json))
        .CreateLogger();

    public void Emit(LogEvent logEvent)
    {
        if (json)
        {
            using var text = new StringWriter(CultureInfo.InvariantCulture);
            new RenderedCompactJsonFormatter().Format(logEvent, text);
            StandardError.WriteLine(text.ToString().TrimEnd());
            return;
        }

        string message = logEvent.RenderMessage(CultureInfo.InvariantCulture);
        string time = service
            ? $"{logEvent.Timestamp.UtcDateTime:yyyy-MM-ddTHH:mm:ss.fff}Z"
            : $"{Stopwatch.GetElapsedTime(start).TotalSeconds,7:0.000}";
        string line = $"[{time} {logEvent.Level}] {SafeText.Line(message)}";
        if (verbose && logEvent.Exception is { } error)
            line += $"\n{SafeText.Lines(error.ToString())}";
        StandardError.WriteLine(line);
    }
}
