using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Dispatch.MessageQueues;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Actors;

/// <summary>A mailbox that keeps its order, and tells the dispatcher how urgent its next message is.</summary>
internal sealed class RankedMailbox(Settings settings, Config config)
    : MailboxType(settings, config), IProducesMessageQueue<RankedMailbox.Messages>
{
    public const string Id = "ttn.ranked-mailbox";

    public override IMessageQueue Create(IActorRef owner, ActorSystem system) => new Messages();

    internal sealed class Messages : IMessageQueue
    {
        private readonly ConcurrentQueue<Envelope> queue = new();

        public long Rank => queue.TryPeek(out Envelope next) && next.Message is IRanked ranked ? 1 + ranked.Rank : 0;

        public bool HasMessages => !queue.IsEmpty;

        public int Count => queue.Count;

        public void Enqueue(IActorRef receiver, Envelope envelope) => queue.Enqueue(envelope);

        public bool TryDequeue(out Envelope envelope) => queue.TryDequeue(out envelope);

        public void CleanUp(IActorRef owner, IMessageQueue deadletters) => queue.Clear();
    }
}
