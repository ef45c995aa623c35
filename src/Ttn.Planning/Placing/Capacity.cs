namespace Ttn.Planning.Placing;

/// <summary>What one worker offers.</summary>
/// <param name="Threads">The nodes that it can work on at once.</param>
/// <param name="MemoryBytes">Its budget for tensors.</param>
internal sealed record Capacity(int Threads, long MemoryBytes);
