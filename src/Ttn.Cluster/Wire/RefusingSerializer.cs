using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Ttn.Cluster.Wire;

/// <summary>
/// Takes the place of Akka's serializers that build whatever type a message names, so that none of them is ever loaded.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Serializer(system)
{
    /// <summary>Akka uses this constructor for a name that has settings, as "json" does.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config _)
        : this(system)
    {
    }

    public override int Identifier => 7411;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType().Name} has no wire format.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("The message has no wire format.");
}
