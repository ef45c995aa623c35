using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;
using Serilog.Events;
using LogEvent = Akka.Event.LogEvent;

namespace Ttn.Engine.Hosting;

/// <summary>Hands Akka's log to Serilog. What Akka calls information is detail to our users, so it goes one level down.</summary>
internal sealed class SerilogLogger : UntypedActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    public static void Write(LogEvent entry)
    {
        LogEventLevel level = entry.LogLevel() switch
        {
            LogLevel.ErrorLevel => LogEventLevel.Error,
            LogLevel.WarningLevel => LogEventLevel.Warning,
            _ => LogEventLevel.Debug,
        };
        if (Serilog.Log.IsEnabled(level))
            Serilog.Log.Write(level, entry.Cause, "{Source:l}: {Message:l}", entry.LogSource, entry.Message?.ToString());
    }

    protected override void OnReceive(object message)
    {
        if (message is InitializeLogger)
            Sender.Tell(new LoggerInitialized());
        else if (message is LogEvent entry)
            Write(entry);
    }
}

/// <summary>What Akka logs through while it starts and stops. Its own would write to standard output.</summary>
internal sealed class SerilogFallbackLogger : MinimalLogger
{
    protected override void Log(object message)
    {
        if (message is LogEvent entry)
            SerilogLogger.Write(entry);
    }
}
