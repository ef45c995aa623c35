using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;
using Google.Protobuf;
using Ttn.Cluster.Connections;

namespace Ttn.Cluster.Tests.Connections;

public sealed class TcpTransportTests
{
    private const int LargestFrame = 100_000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Frames_that_come_before_anyone_listens_are_kept_and_closing_loses_none(bool secured)
    {
        using X509Certificate2? certificate = secured ? NewCertificate() : null;
        await using End server = await End.StartAsync(certificate), client = await End.StartAsync(certificate);
        var random = new Random(1);
        ByteString[] frames = [.. Enumerable.Range(0, 50).Select(_ =>
            ByteString.CopyFrom(RandomNumberGenerator.GetBytes(random.GetItems([1, 700, LargestFrame], 1)[0])))];

        AssociationHandle outgoing = await client.Transport.Associate(server.Address);
        Assert.All(frames, frame => Assert.True(outgoing.Write(frame)));
        AssociationHandle incoming = ((InboundAssociation)await server.NextAsync()).Association;
        await Task.Delay(100);
        incoming.ReadHandlerSource.SetResult(server);
        outgoing.ReadHandlerSource.SetResult(client);
        outgoing.Disassociate("done", client.Transport.System.Log);

        foreach (ByteString frame in frames)
            Assert.Equal(frame, Assert.IsType<InboundPayload>(await server.NextAsync()).Payload);
        Assert.IsType<Disassociated>(await server.NextAsync());
        Assert.False(outgoing.Write(frames[0]));
    }

    [Fact]
    public async Task A_frame_follows_its_length_as_in_Akka_and_one_that_is_too_large_ends_the_connection()
    {
        await using End server = await End.StartAsync(null);
        using var raw = new TcpClient();
        await raw.ConnectAsync(IPAddress.Loopback, server.Address.Port!.Value);
        ((InboundAssociation)await server.NextAsync()).Association.ReadHandlerSource.SetResult(server);

        await raw.GetStream().WriteAsync((byte[])[2, 0, 0, 0, 7, 9, .. BitConverter.GetBytes(LargestFrame + 1)]);

        Assert.Equal([7, 9], Assert.IsType<InboundPayload>(await server.NextAsync()).Payload.ToByteArray());
        Assert.IsType<Disassociated>(await server.NextAsync());
    }

    [Fact]
    public async Task Another_certificate_and_a_closed_port_are_refused_with_the_reason()
    {
        using X509Certificate2 ours = NewCertificate(), theirs = NewCertificate();
        await using End server = await End.StartAsync(theirs), client = await End.StartAsync(ours);

        Exception refusal =
            await Assert.ThrowsAsync<InvalidAssociationException>(() => client.Transport.Associate(server.Address));
        await server.Transport.Shutdown();
        Exception closed =
            await Assert.ThrowsAsync<InvalidAssociationException>(() => client.Transport.Associate(server.Address));

        Assert.Contains("certificate", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("refused", closed.Message, StringComparison.Ordinal);
    }

    private static X509Certificate2 NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    /// <summary>A transport on loopback, and all that it reports, in order.</summary>
    private sealed class End(TcpTransport transport, Address address)
        : IAssociationEventListener, IHandleEventListener, IAsyncDisposable
    {
        private readonly Channel<object> events = Channel.CreateUnbounded<object>();

        public TcpTransport Transport => transport;

        public Address Address => address;

        public static async Task<End> StartAsync(X509Certificate2? certificate)
        {
            var socket = new MemberSocket(MemberSocket.Listen(new(IPAddress.Loopback, 0)), IPAddress.Loopback, certificate);
            var transport = new TcpTransport(
                ActorSystem.Create("ttn", ActorSystemSetup.Create(socket)),
                ConfigurationFactory.ParseString($"""
                    maximum-frame-size = {LargestFrame}B, send-buffer-size = 4MiB, receive-buffer-size = 4MiB
                    connect-timeout = 60s, connection-timeout = 60s
                    """));
            (Address address, TaskCompletionSource<IAssociationEventListener> taker) = await transport.Listen();
            var end = new End(transport, address);
            taker.SetResult(end);
            return end;
        }

        public Task<object> NextAsync() => events.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

        public void Notify(IAssociationEvent ev) => events.Writer.TryWrite(ev);

        public void Notify(IHandleEvent ev) => events.Writer.TryWrite(ev);

        public async ValueTask DisposeAsync()
        {
            await transport.Shutdown();
            await transport.System.Terminate();
        }
    }
}
