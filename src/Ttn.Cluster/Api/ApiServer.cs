using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>What makes the API HTTPS with a bearer token. One is never used without the other.</summary>
internal sealed record ApiSecrets(X509Certificate2 Certificate, string Token);

/// <summary>The coordinator's HTTP API, on Kestrel.</summary>
internal sealed class ApiServer : IAsyncDisposable
{
    private const int MostConnections = 2000;
    private static readonly TimeSpan Draining = TimeSpan.FromSeconds(1);

    private readonly WebApplication application;
    private readonly ApiRoutes routes;

    private ApiServer(WebApplication application, ApiRoutes routes)
    {
        this.application = application;
        this.routes = routes;
    }

    /// <summary>With the port that it was given, or took.</summary>
    public Uri Address => new(application.Urls.Single());

    /// <exception cref="JobFailedException">The address cannot be listened on.</exception>
    public static async Task<ApiServer> StartAsync(
        IPEndPoint address, ApiSecrets? secrets, JobQueue queue, JobStore store, IPage? page = null)
    {
        // The empty builder reads no settings, so no stray file or variable can open another port.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime>(new OwnersLifetime());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = RequestLimit.Bytes;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Listen(address, listen =>
            {
                listen.Protocols = HttpProtocols.Http1;
                if (secrets is not null)
                    listen.UseHttps(secrets.Certificate);
            });
        });
        WebApplication application = builder.Build();
        var guard = new RequestGuard(secrets?.Token, IPAddress.IsLoopback(address.Address));
        var server = new ApiServer(
            application, new ApiRoutes(queue, store, guard, page, application.Lifetime.ApplicationStopping));
        application.Run(server.routes.HandleAsync);
        try
        {
            await application.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            throw new JobFailedException(
                $"cannot serve the API on {address}: {error.GetBaseException().Message}; choose another --http");
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(Draining);
        await application.StopAsync(patience.Token);
        await application.DisposeAsync();
        routes.Dispose();
    }

    /// <summary>Leaves signals to whoever started the server.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
