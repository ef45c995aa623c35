using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace Ttn.Cluster.Members;

/// <summary>How a coordinator or worker takes part in a cluster.</summary>
/// <param name="Listen">Where it accepts other members; port 0 takes any free one.</param>
/// <param name="DataFolder">Its view of the shared volume; a worker without one writes no checkpoints.</param>
internal sealed record MemberSettings(IPEndPoint Listen, string? DataFolder)
{
    /// <summary>The address under which others reach it, if it listens on all addresses and cannot tell.</summary>
    public IPAddress? Advertise { get; init; }

    /// <summary>With its private key. If given, members talk over TLS, and each accepts only this same certificate.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>HOCON that overrides the built-in settings and the user's.</summary>
    public string Overrides { get; init; } = "";
}
