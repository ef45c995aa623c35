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

    /// <summary>Under a lock, because a peek stops a concurrent queue from reusing its memory.</summary>
    internal sealed class Messages : IMessageQueue
    {
        private readonly Queue<Envelope> queue = new();

        public bool HasMessages => Count > 0;

        public int Count => queue.Count;

        public long Rank()
        {
            lock (queue)
                return queue.TryPeek(out Envelope next) && next.Message is IRanked ranked ? 1 + ranked.Rank : 0;
        }

        public void Enqueue(IActorRef receiver, Envelope envelope)
        {
            lock (queue)
                queue.Enqueue(envelope);
        }

        public bool TryDequeue(out Envelope envelope)
        {
            lock (queue)
                return queue.TryDequeue(out envelope);
        }

        public void CleanUp(IActorRef owner, IMessageQueue deadletters)
        {
            lock (queue)
                queue.Clear();
        }
    }
}
