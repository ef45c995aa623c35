using Akka.Configuration;

namespace Ttn.Cluster.Members;

/// <summary>The settings under <c>ttn.members</c>, which hocon/cluster.conf explains.</summary>
internal sealed record MembershipSettings(
    TimeSpan HelloInterval, TimeSpan DownAfter, TimeSpan RejoinAfter, TimeSpan WaitForJoining, TimeSpan WaitForReturn,
    int MaxAttempts)
{
    public static MembershipSettings Of(Config root)
    {
        Config config = root.GetConfig("ttn.members");
        return new MembershipSettings(
            config.GetTimeSpan("hello-interval"), config.GetTimeSpan("down-after"), config.GetTimeSpan("rejoin-after"),
            config.GetTimeSpan("wait-for-joining"), config.GetTimeSpan("wait-for-return"), config.GetInt("max-attempts"));
    }
}
