using Akka.Configuration;

namespace Ttn.Cluster.Queue;

/// <summary>The settings under <c>ttn.jobs</c>, which hocon/cluster.conf explains.</summary>
internal sealed record SchedulerSettings(int AtOnce, int LongAtOnce, TimeSpan LongFrom)
{
    public static SchedulerSettings Of(Config config) =>
        new(config.GetInt("ttn.jobs.at-once"), config.GetInt("ttn.jobs.long-at-once"), config.GetTimeSpan("ttn.jobs.long-from"));
}
