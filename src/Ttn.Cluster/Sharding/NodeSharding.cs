using System.Collections.Immutable;
using System.Globalization;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Ttn.Cluster.Wire;
using Ttn.Engine.Actors;

namespace Ttn.Cluster.Sharding;

/// <summary>
/// Node actors as sharded entities. An entity's name has its attempt, so no attempt ever meets another's node. A shard is one
/// subtree on one worker. Akka never frees a shard, so their names are reused from job to job: the worker, and a small number.
/// </summary>
internal static class NodeSharding
{
    /// <summary>Starts this member's region; <paramref name="routesOf"/> gives the routes of a run that is open here.</summary>
    public static IActorRef Start(ActorSystem system, Func<long, HostedRun?> routesOf) => ClusterSharding.Get(system).Start(
        "node", entity => PropsOf(entity, routesOf), ClusterShardingSettings.Create(system), new Extractor(),
        new PlannedAllocation(), PoisonPill.Instance);

    /// <summary>A message for the region that creates a node, which answers with its reference and its number.</summary>
    public static object Summon(Peer worker, int shard, long run, int node) => new Envelope(
        string.Create(CultureInfo.InvariantCulture, $"{worker.Host}~{worker.Port}~{worker.Uid}~{shard}"),
        string.Create(CultureInfo.InvariantCulture, $"{run}_{node}"),
        new Identify(node));

    private static Props PropsOf(string entity, Func<long, HostedRun?> routesOf)
    {
        string[] parts = entity.Split('_');
        return routesOf(long.Parse(parts[0], CultureInfo.InvariantCulture)) is { } routes
            ? NodeActor.Props(int.Parse(parts[1], CultureInfo.InvariantCulture), routes, routes.Seat.Host.Dispatcher)
            : Props.Create<Latecomer>();
    }

    private sealed record Envelope(string Shard, string Entity, object Message) : INoSerializationVerificationNeeded;

    private sealed class Extractor : IMessageExtractor
    {
        public string? EntityId(object message) => (message as Envelope)?.Entity;

        public object EntityMessage(object message) => (message as Envelope)?.Message ?? message;

        public string? ShardId(object message) => (message as Envelope)?.Shard;

        public string ShardId(string entityId, object? messageHint = null) => ((Envelope)messageHint!).Shard;
    }

    /// <summary>Stands in for a node of a run that has ended.</summary>
    private sealed class Latecomer : UntypedActor
    {
        protected override void PreStart() => Context.Stop(Self);

        protected override void OnReceive(object message) => Unhandled(message);
    }

    /// <summary>Puts a shard on the worker that the placement wrote into its name, or nowhere, and never moves it.</summary>
    private sealed class PlannedAllocation : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester, string shardId,
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations) =>
            currentShardAllocations.Keys.Prepend(requester)
                .FirstOrDefault(region => IsHome(region.Path.Address, shardId)) is { } home
                ? Task.FromResult(home)
                : Task.FromException<IActorRef>(
                    new InvalidOperationException($"The worker of shard {shardId} is not in the cluster."));

        public Task<IImmutableSet<string>> Rebalance(
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress) =>
            Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);

        private static bool IsHome(Address address, string shard) =>
            shard.StartsWith($"{address.Host}~{address.Port}~", StringComparison.Ordinal);
    }
}
