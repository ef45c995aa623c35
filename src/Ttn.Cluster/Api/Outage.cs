using System.Diagnostics;

namespace Ttn.Cluster.Api;

/// <summary>Lets a client ride out a restart of the coordinator.</summary>
internal static class Outage
{
    public static readonly TimeSpan Longest = TimeSpan.FromSeconds(90);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>Repeats a call while it gets no answer.</summary>
    /// <param name="call">The call.</param>
    /// <param name="giveUp">Makes the exception for an outage that has lasted too long.</param>
    /// <param name="begun">Hears of the first failure.</param>
    /// <param name="cancellation">Ends the waiting.</param>
    public static async Task<T> RideOutAsync<T>(
        Func<Task<T>> call, Func<NoAnswerException, Exception> giveUp, Action? begun, CancellationToken cancellation)
    {
        for (Stopwatch? lost = null; ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                return await call();
            }
            catch (NoAnswerException error)
            {
                if (lost is null)
                    begun?.Invoke();
                if ((lost ??= Stopwatch.StartNew()).Elapsed > Longest)
                    throw giveUp(error);
            }
        }
    }
}
