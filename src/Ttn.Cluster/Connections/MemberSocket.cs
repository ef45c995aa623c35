using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor.Setup;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Connections;

/// <summary>What a member hands to its <see cref="TcpTransport"/>, which Akka creates by name.</summary>
/// <param name="listener">Listens already. The transport takes it over.</param>
/// <param name="advertised">The address under which other members reach it.</param>
/// <param name="certificate">With its private key; null for connections without TLS.</param>
internal sealed class MemberSocket(Socket listener, IPAddress advertised, X509Certificate2? certificate) : Setup
{
    public Socket Listener => listener;

    public IPAddress Advertised => advertised;

    public X509Certificate2? Certificate => certificate;

    /// <summary>
    /// Opens the port before the actor system starts, since Akka would report a port in use only by timing out.
    /// </summary>
    public static Socket Listen(IPEndPoint address)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (address.Address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(address);
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new JobFailedException($"cannot listen on {address}: {error.Message}");
        }
    }

    /// <exception cref="SocketException">The connection is refused, or not made in time.</exception>
    public static async Task<Socket> ConnectAsync(IPEndPoint peer, TimeSpan timeout, int? receiveBuffer = null)
    {
        var socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (receiveBuffer is { } bytes)
                socket.ReceiveBufferSize = bytes;

            // The system makes the connection however busy this process is, so it is asked before the attempt is given up.
            Task connecting = socket.ConnectAsync(peer);
            if (await Task.WhenAny(connecting, Task.Delay(timeout)) != connecting && !socket.Poll(0, SelectMode.SelectWrite))
                throw new SocketException((int)SocketError.TimedOut);
            await connecting;
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
