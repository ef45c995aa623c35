namespace Ttn.Engine.Hosting;

/// <summary>The settings under <c>ttn.checkpoints</c>, which hocon/engine.conf explains.</summary>
internal sealed record CheckpointSettings(TimeSpan MinInterval, double Spacing)
{
    public static async Task<CheckpointSettings> OfAsync(INodeHost host)
    {
        Akka.Configuration.Config config = (await host.SystemAsync()).Settings.Config.GetConfig("ttn.checkpoints");
        return new CheckpointSettings(config.GetTimeSpan("min-interval"), config.GetDouble("spacing"));
    }
}
