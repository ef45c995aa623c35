using Ttn.Engine.Hosting;

namespace Ttn.Engine.Tests;

/// <summary>One local host, with two threads, for all tests of a class.</summary>
public sealed class HostFixture : IAsyncLifetime
{
    internal LocalHost Host { get; } = new(2, null);

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Host.DisposeAsync().AsTask();
}
