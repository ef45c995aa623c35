using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Akka;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Ttn.Cluster.Connections;
using Ttn.Cluster.Wire;
using Ttn.Engine.Actors;
using Ttn.Engine.Hosting;
using Ttn.Numerics.Threads;

namespace Ttn.Cluster.Members;

/// <summary>One life of a member's actor system, listening but not yet joined.</summary>
internal sealed class MemberSystem : IAsyncDisposable
{
    /// <summary>A node in the middle of a long step holds up the end of its system; nobody waits for that.</summary>
    private static readonly TimeSpan LongestEnding = TimeSpan.FromSeconds(4);

    /// <summary>
    /// Starts a system. <paramref name="towards"/> is an address that it must be reachable from, if one is known.
    /// </summary>
    public MemberSystem(MemberSettings settings, string role, ComputeThreads threads, IPAddress? towards = null)
    {
        IPEndPoint listen = InFamilyOf(settings.Advertise ?? towards, settings.Listen);
        bool everywhere = listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any);
        IPAddress advertised = settings.Advertise ?? (everywhere ? OwnAddress(towards, listen.AddressFamily) : listen.Address);
        Config config = ConfigOf(settings, role);
        var socket = new MemberSocket(MemberSocket.Listen(listen), advertised, settings.Certificate);
        Actors = ActorSystem.Create("ttn", ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config), socket));

        // Akka would shut a system down when it leaves the cluster or is quarantined. The first phase stops that.
        CoordinatedShutdown.Get(Actors).AddTask(
            CoordinatedShutdown.PhaseBeforeServiceUnbind, "refuse", () =>
                Task.FromException<Done>(new InvalidOperationException("Only ttn ends its members.")));
        ComputeDispatcher.Register(Actors, threads);
        Cluster = Akka.Cluster.Cluster.Get(Actors);
        Self = new Peer(Cluster.SelfAddress.Host!, Cluster.SelfAddress.Port!.Value, Cluster.SelfUniqueAddress.Uid);
    }

    public ActorSystem Actors { get; }

    public Akka.Cluster.Cluster Cluster { get; }

    public Peer Self { get; }

    public static Config ConfigOf(MemberSettings settings, string role) =>
        ConfigurationFactory.ParseString($"akka.cluster.roles = [{role}]\n{settings.Overrides}")
            .WithFallback(ActorSettings.Load("cluster", "engine"))
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());

    /// <summary>Akka compares hosts as text, and writes an IPv6 address in brackets.</summary>
    public Address AddressOf(string host, int port) =>
        new(Cluster.SelfAddress.Protocol, Actors.Name, host.Contains(':') ? $"[{host.Trim('[', ']')}]" : host, port);

    /// <summary>A top-level actor of another member.</summary>
    public IActorRef Resolve(string host, int port, string name) =>
        ((ExtendedActorSystem)Actors).Provider.ResolveActorRef(new RootActorPath(AddressOf(host, port)) / "user" / name);

    /// <summary>Ends the system without taking leave of the cluster.</summary>
    public async ValueTask DisposeAsync() => await Task.WhenAny(Actors.Terminate(), Task.Delay(LongestEnding));

    /// <summary>0.0.0.0 and 127.0.0.1 stand for their IPv6 counterparts in a cluster that is on IPv6.</summary>
    private static IPEndPoint InFamilyOf(IPAddress? peer, IPEndPoint listen) =>
        peer?.AddressFamily != AddressFamily.InterNetworkV6 ? listen
        : listen.Address.Equals(IPAddress.Any) ? new(IPAddress.IPv6Any, listen.Port)
        : listen.Address.Equals(IPAddress.Loopback) ? new(IPAddress.IPv6Loopback, listen.Port)
        : listen;

    /// <summary>The address from which this machine reaches another, or else that of its first working network.</summary>
    private static IPAddress OwnAddress(IPAddress? towards, AddressFamily family)
    {
        if (towards is not null)
        {
            // Connecting a datagram socket only consults the routing table; nothing is sent.
            using var socket = new Socket(towards.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(towards, 9);
            return ((IPEndPoint)socket.LocalEndPoint!).Address;
        }

        return NetworkInterface.GetAllNetworkInterfaces()
            .Where(network => network.OperationalStatus != OperationalStatus.Down)
            .Select(network => network.GetIPProperties())
            .OrderBy(network => network.GatewayAddresses.Count == 0)
            .SelectMany(network => network.UnicastAddresses, (_, unicast) => unicast.Address)
            .FirstOrDefault(
                address => address.AddressFamily == family && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal,
                family == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback);
    }
}
