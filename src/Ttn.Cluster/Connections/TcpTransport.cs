using System.Collections.Concurrent;
using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;
using Serilog;

namespace Ttn.Cluster.Connections;

/// <summary>
/// Akka's connections between members, on .NET's own sockets and TLS, with the same bytes on the wire as Akka's own transport.
/// That one turns reading off until an actor is ready for a connection's frames, and drops any that come sooner. But its TLS
/// handler reads on regardless, so on a busy machine the first frame is lost, and the handshake waits for it in vain.
/// </summary>
internal sealed class TcpTransport : Transport, IDisposable
{
    /// <summary>After a failure to accept, such as a lack of file descriptors.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<Connection, Task> open = new();
    private readonly CancellationTokenSource ending = new();
    private readonly Socket listener;
    private readonly MutualTls? tls;
    private readonly Address own;
    private readonly TimeSpan connectTimeout, handshakeTimeout;
    private readonly int sendBuffer, receiveBuffer;

    public TcpTransport(ActorSystem system, Config config)
    {
        MemberSocket given = system.Settings.Setup.Get<MemberSocket>().Value;
        (System, Config, listener) = (system, config, given.Listener);
        tls = given.Certificate is { } certificate ? new MutualTls(certificate) : null;
        SchemeIdentifier = tls is null ? "tcp" : "ssl.tcp";
        MaximumPayloadBytes = config.GetByteSize("maximum-frame-size")!.Value;
        (connectTimeout, handshakeTimeout) = (config.GetTimeSpan("connect-timeout"), config.GetTimeSpan("connection-timeout"));
        sendBuffer = (int)config.GetByteSize("send-buffer-size")!.Value;
        listener.ReceiveBufferSize = receiveBuffer = (int)config.GetByteSize("receive-buffer-size")!.Value;
        int port = config.GetInt("public-port") is > 0 and int forwarded ? forwarded : ((IPEndPoint)listener.LocalEndPoint!).Port;
        own = AddressOf(new IPEndPoint(given.Advertised, port));
    }

    public static bool IsNetworkFault(Exception error) => error
        is IOException or SocketException or ObjectDisposedException or OperationCanceledException or AuthenticationException
        or CryptographicException or Win32Exception;

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var taker = new TaskCompletionSource<IAssociationEventListener>(TaskCreationOptions.RunContinuationsAsynchronously);
        _ = Task.Run(() => AcceptAsync(taker.Task));
        return Task.FromResult((own, taker));
    }

    public override Task<AssociationHandle> Associate(Address remoteAddress) => Task.Run(() => ConnectAsync(remoteAddress));

    public override async Task<bool> Shutdown()
    {
        Dispose();
        await Task.WhenAll(open.Values);
        return true;
    }

    public void Dispose()
    {
        ending.Cancel();
        listener.Dispose();
        foreach (Connection connection in open.Keys)
            connection.Close();
    }

    /// <summary>Akka compares hosts as text, and writes an IPv6 address in brackets.</summary>
    private Address AddressOf(IPEndPoint end) => new(
        SchemeIdentifier, System.Name, end.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{end.Address}]" : $"{end.Address}",
        end.Port);

    private async Task AcceptAsync(Task<IAssociationEventListener> taker)
    {
        while (!ending.IsCancellationRequested)
        {
            try
            {
                IAssociationEventListener ready = await taker.WaitAsync(ending.Token);
                Socket accepted = await listener.AcceptAsync(ending.Token);
                _ = Task.Run(() => AdmitAsync(accepted, ready));
            }
            catch (Exception error) when (IsNetworkFault(error))
            {
                await Task.Delay(Pause);
            }
        }
    }

    private async Task AdmitAsync(Socket socket, IAssociationEventListener taker)
    {
        Address? remote = null;
        try
        {
            remote = AddressOf((IPEndPoint)socket.RemoteEndPoint!);
            taker.Notify(new InboundAssociation(await OpenAsync(socket, remote, isServer: true)));
        }
        catch (Exception error) when (IsNetworkFault(error))
        {
            socket.Dispose();
            if (error is AuthenticationException)
                Log.Warning("Refused a connection from {Host:l}, which did not show the cluster's certificate", remote!.Host);
        }
    }

    private async Task<AssociationHandle> ConnectAsync(Address remote)
    {
        if (!IPAddress.TryParse(remote.Host, out IPAddress? host) || remote.Port is not { } port)
            throw new InvalidAssociationException($"{remote} is not the address of a member");
        Socket? socket = null;
        try
        {
            socket = await MemberSocket.ConnectAsync(new IPEndPoint(host, port), connectTimeout, receiveBuffer);
            return await OpenAsync(socket, remote, isServer: false);
        }
        catch (Exception error) when (IsNetworkFault(error))
        {
            socket?.Dispose();
            string reason = error is AuthenticationException ? "it did not show the cluster's certificate" : error.Message;
            throw new InvalidAssociationException($"cannot connect to {remote.Host}:{port}: {reason}");
        }
    }

    private async Task<Connection> OpenAsync(Socket socket, Address remote, bool isServer)
    {
        (socket.NoDelay, socket.SendBufferSize) = (true, sendBuffer);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ending.Token);
        deadline.CancelAfter(handshakeTimeout);
        Stream stream = new NetworkStream(socket);
        stream = tls is null ? stream : await tls.SecureAsync(stream, isServer, deadline.Token);
        var connection = new Connection(socket, stream, own, remote, (int)MaximumPayloadBytes);
        Task running = open[connection] = connection.RunAsync(handshakeTimeout);
        _ = running.ContinueWith(ended => open.TryRemove(connection, out _), TaskScheduler.Default);
        if (ending.IsCancellationRequested)
            connection.Close();
        return connection;
    }
}
