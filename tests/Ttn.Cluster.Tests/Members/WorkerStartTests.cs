using System.Net;
using System.Net.Sockets;
using Ttn.Cluster.Connections;
using Ttn.Cluster.Members;
using Ttn.Cluster.Roles;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Tests.Members;

public sealed class WorkerStartTests
{
    [Fact]
    public async Task A_port_in_use_is_reported_before_there_is_a_coordinator()
    {
        using Socket taken = MemberSocket.Listen(new IPEndPoint(IPAddress.Loopback, 0));
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var settings = new MemberSettings((IPEndPoint)taken.LocalEndPoint!, Path.GetTempPath());
        var join = new DnsEndPoint("127.0.0.1", ((IPEndPoint)closed.LocalEndPoint!).Port);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(10));

        JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(
            () => ClusterWorker.RunAsync(settings, join, 1, 1 << 20, patience.Token));

        Assert.StartsWith($"cannot listen on {settings.Listen}", error.Message, StringComparison.Ordinal);
    }
}
