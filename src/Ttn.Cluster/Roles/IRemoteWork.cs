using Ttn.Cluster.Members;
using Ttn.Cluster.Wire;

namespace Ttn.Cluster.Roles;

/// <summary>Something that the coordinator has open on workers.</summary>
internal interface IRemoteWork
{
    /// <summary>The number in its parcels.</summary>
    long Id { get; }

    bool Uses(Peer worker);

    void Receive(Peer from, Parcel parcel);

    /// <summary>Finds out whether it has lost a worker.</summary>
    void Check(WorkerList workers);
}
