using Akka.Configuration;

namespace Ttn.Cluster.Links;

/// <summary>The settings under <c>ttn.link</c>, which hocon/cluster.conf explains.</summary>
internal sealed record LinkSettings(int ChunkBytes, int Window, TimeSpan ResendAfter)
{
    public static LinkSettings Of(Config config) => new(
        (int)config.GetByteSize("ttn.link.chunk-size")!.Value,
        config.GetInt("ttn.link.window"),
        config.GetTimeSpan("ttn.link.resend-after"));
}
