using Akka.Configuration;

namespace Ttn.Cluster.Members;

/// <summary>The settings under <c>ttn.members</c>, which hocon/cluster.conf explains.</summary>
internal sealed record MembershipSettings(
    TimeSpan HelloInterval, TimeSpan DownAfter, TimeSpan RejoinAfter, TimeSpan WaitForJoining, TimeSpan WaitForReturn,
    int MaxAttempts, bool WarmsUp)
{
    public static MembershipSettings Of(Config root)
    {
        Config config = root.GetConfig("ttn.members");
        TimeSpan hello = config.GetTimeSpan("hello-interval"), down = config.GetTimeSpan("down-after");

        // A worker must not give up on a stall that the coordinator would sit out.
        TimeSpan satOut = root.GetTimeSpan("akka.cluster.failure-detector.acceptable-heartbeat-pause") + down + 2 * hello;
        return new MembershipSettings(
            hello, down, config.GetTimeSpan("rejoin-after") is var rejoin && rejoin > satOut ? rejoin : satOut,
            config.GetTimeSpan("wait-for-joining"), config.GetTimeSpan("wait-for-return"), config.GetInt("max-attempts"),
            config.GetBoolean("warm-up"));
    }
}
