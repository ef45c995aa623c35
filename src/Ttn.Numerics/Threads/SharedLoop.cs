using System.Runtime.ExceptionServices;

namespace Ttn.Numerics.Threads;

/// <summary>A loop whose pieces go to whichever thread asks next.</summary>
internal sealed class SharedLoop(int pieces, Action<int> body)
{
    private int taken;
    private int finished;
    private ExceptionDispatchInfo? failure;

    public bool HasPieces => Volatile.Read(ref taken) < pieces;

    public void Help()
    {
        for (int piece; (piece = Interlocked.Increment(ref taken) - 1) < pieces; Interlocked.Increment(ref finished))
        {
            try
            {
                if (Volatile.Read(ref failure) is null)
                    body(piece);
            }
            catch (Exception error)
            {
                Volatile.Write(ref failure, ExceptionDispatchInfo.Capture(error));
            }
        }
    }

    /// <summary>Waits for the pieces that other threads took, and throws what any of them threw.</summary>
    public void Finish()
    {
        var wait = default(SpinWait);
        while (Volatile.Read(ref finished) < pieces)
            wait.SpinOnce(sleep1Threshold: -1);
        failure?.Throw();
    }
}
