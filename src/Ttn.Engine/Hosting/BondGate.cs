using Ttn.Engine.Protocol;

namespace Ttn.Engine.Hosting;

/// <summary>
/// Holds back every Schmidt basis of more than so many vectors, which pauses a run before its bonds can explode. Nothing is lost:
/// once the limit is raised, the run goes on to the very bits that it would have had.
/// </summary>
internal sealed class BondGate
{
    private readonly List<(Downward Message, Action Deliver)> held = [];
    private TaskCompletionSource reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile int most = int.MaxValue;

    /// <summary>Sets the limit, and gives a task that completes once something is held back.</summary>
    public Task LimitTo(int bond)
    {
        lock (held)
        {
            (most, reached) = (bond, new(TaskCreationOptions.RunContinuationsAsynchronously));
            (Downward Message, Action Deliver)[] waiting = [.. held];
            held.Clear();
            foreach ((Downward message, Action deliver) in waiting)
                Pass(message, deliver);
            return reached.Task;
        }
    }

    public bool MayHold(Downward message) => message.Cut.Weights.Length > most;

    public void Pass(Downward message, Action deliver)
    {
        lock (held)
        {
            if (!MayHold(message))
            {
                deliver();
                return;
            }

            held.Add((message, deliver));
            reached.TrySetResult();
        }
    }

    /// <summary>The run has ended, so what is held goes nowhere.</summary>
    public void Drop()
    {
        lock (held)
        {
            held.ForEach(waiting => waiting.Message.Basis.Dispose());
            held.Clear();
        }
    }
}
