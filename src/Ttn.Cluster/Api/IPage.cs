using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>The coordinator's page, and the pieces of HTML that it fetches. Users' text in them is escaped.</summary>
internal interface IPage
{
    /// <summary>It holds nothing about the cluster, and loads no other file.</summary>
    string Html { get; }

    /// <summary>The Content-Security-Policy under which just its own script runs.</summary>
    string Policy { get; }

    string TreeOf(NodeDetail[] running);

    string ReportOf(Result result);
}
