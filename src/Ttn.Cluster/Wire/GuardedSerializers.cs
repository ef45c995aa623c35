using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;
using Akka.Util;

namespace Ttn.Cluster.Wire;

/// <summary>
/// Akka's serializer of sundry messages, without those that carry an exception or a router, which name their types.
/// </summary>
internal sealed class GuardedMiscSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private readonly MiscMessageSerializer inner = new(system);

    public override int Identifier => inner.Identifier;

    public override string Manifest(object o) => Allowed(inner.Manifest(o));

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) => inner.FromBinary(bytes, Allowed(manifest));

    /// <summary>Identify and its answer, a reference, a poison pill, and the heartbeats of a remote watch.</summary>
    private static string Allowed(string manifest) => manifest is "ID" or "AID" or "AR" or "PP" or "RWHB" or "RWHR"
        ? manifest
        : throw new SerializationException("The message has no wire format.");
}

/// <summary>
/// Akka's serializer of system messages, without those of supervision, which carry an exception that names its type.
/// </summary>
internal sealed class GuardedSystemSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, Type> Allowed =
        new[] { typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification), typeof(Terminate) }
            .ToDictionary(type => type.TypeQualifiedName());

    private readonly SystemMessageSerializer inner = new(system);

    public override int Identifier => inner.Identifier;

    public override string Manifest(object o) => o.GetType().TypeQualifiedName();

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) => inner.FromBinary(
        bytes, Allowed.GetValueOrDefault(manifest) ?? throw new SerializationException("The message has no wire format."));
}
