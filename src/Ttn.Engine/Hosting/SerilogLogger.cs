using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;
using Serilog.Events;
using LogEvent = Akka.Event.LogEvent;

namespace Ttn.Engine.Hosting;

/// <summary>Hands Akka's log to Serilog. What Akka calls information is detail to our users, so it goes one level down.</summary>
internal sealed class SerilogLogger : UntypedActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    protected override void OnReceive(object message)
    {
        if (message is InitializeLogger)
        {
            Sender.Tell(new LoggerInitialized());
        }
        else if (message is LogEvent entry)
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
    }
}
