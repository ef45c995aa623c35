using System.Numerics;

namespace Ttn.Numerics.Memory;

/// <summary>
/// Numbers the threads, so that each can write to memory of its own. A shared cache line costs every writer a wait.
/// </summary>
internal static class PerThread
{
    [ThreadStatic]
    private static int own;
    private static int numbered;

    /// <summary>
    /// The number of slots. If a process has had more threads than this, some share a slot, which only costs time.
    /// </summary>
    public static int Slots { get; } = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, 2 * Environment.ProcessorCount));

    /// <summary>The slot of the current thread.</summary>
    public static int Slot => (own != 0 ? own : own = Interlocked.Increment(ref numbered)) & (Slots - 1);
}
