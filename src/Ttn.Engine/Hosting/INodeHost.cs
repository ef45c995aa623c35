using System.Threading.Channels;
using Akka.Actor;
using Ttn.Engine.Protocol;
using Ttn.Numerics.Threads;
using Ttn.Planning.Costs;

namespace Ttn.Engine.Hosting;

/// <summary>A place for node actors to live.</summary>
internal interface INodeHost
{
    /// <summary>The threads of this process on which a job is read and planned, and its steps are sent.</summary>
    ComputeThreads Threads { get; }

    /// <summary>This process's view of the folder under which nodes write and read themselves, if there is one.</summary>
    string? DataFolder { get; }

    /// <summary>
    /// The memory limit of the container, if that sets the nodes' budget, so that a larger one cannot be asked for.
    /// </summary>
    long? ContainerLimit => null;

    /// <summary>The actor system of this process, which has the settings, and in which pilots run.</summary>
    Task<ActorSystem> SystemAsync();

    /// <summary>Makes room for the nodes of a tree. They hold no state until they are sent <see cref="Start"/>.</summary>
    Task<IRunLink> OpenAsync(Prediction plan, CancellationToken cancellation);
}

/// <summary>The line to the nodes of one run. Disposing it stops them and frees their memory.</summary>
internal interface IRunLink : IAsyncDisposable
{
    /// <summary>The name of the linear algebra back end that the nodes use.</summary>
    string Backend { get; }

    /// <summary>The smallest memory budget, in bytes, of any process that may hold nodes.</summary>
    long LeastBudget { get; }

    /// <summary>Completes with an exception if the run cannot go on.</summary>
    ChannelReader<NodeReply> Replies { get; }

    /// <summary>
    /// The share of its time that the run would save if it were opened anew, on workers that have joined since.
    /// </summary>
    double GainOfMoving => 0;

    /// <summary>The name of the worker that holds a node; null if it lives in this process.</summary>
    string? WorkerOf(int node);

    void Send(int node, NodeMessage message);
}
