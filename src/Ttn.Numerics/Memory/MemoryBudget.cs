namespace Ttn.Numerics.Memory;

/// <summary>The bytes that a process allows its tensors.</summary>
/// <param name="Bytes">The budget.</param>
/// <param name="ContainerLimit">
/// The container's memory limit, if the budget follows from that and not from the user's option.
/// </param>
internal readonly record struct MemoryBudget(long Bytes, long? ContainerLimit = null)
{
    /// <summary>What a worker needs beside its tensors: the runtime, its actors, and the buffers of its links.</summary>
    private const long BesideWorker = 192 << 20;

    /// <summary>Three quarters of what the machine or container has, which leaves room for the runtime and for others.</summary>
    public static MemoryBudget Default => Of(null, Limit());

    /// <summary>The budget that was asked for, or the default if none was or if the container could not give it.</summary>
    public static MemoryBudget Of(long? asked) => Of(asked, Limit());

    public static MemoryBudget Of(long? asked, (long Bytes, bool IsOfContainer) limit) =>
        asked is { } bytes && !(limit.IsOfContainer && bytes >= limit.Bytes)
            ? new(bytes)
            : new(limit.Bytes / 4 * 3, limit.IsOfContainer ? limit.Bytes : null);

    /// <summary>The budget that was asked for, or the default, but no more than a worker can fill without being killed.</summary>
    public static MemoryBudget OfWorker(long? asked) => OfWorker(asked, Limit());

    public static MemoryBudget OfWorker(long? asked, (long Bytes, bool IsOfContainer) limit)
    {
        long most = Math.Max(limit.Bytes / 8, limit.Bytes - BesideWorker - limit.Bytes / 32);
        return limit.IsOfContainer && (asked ?? Of(null, limit).Bytes) > most ? new(most, limit.Bytes) : Of(asked, limit);
    }

    /// <summary>What to tell a user who has asked for more than this; else null.</summary>
    public string? NoteIfUnder(long? asked) => asked > Bytes && ContainerLimit is { } limit
        ? $"--memory {ByteSize.Format(asked.Value)} does not fit the container's limit of {ByteSize.Format(limit)}, "
            + $"so the budget is {ByteSize.Format(Bytes)}"
        : null;

    /// <summary>The memory of this process. A container's is that of its control group, which batch systems also set.</summary>
    private static (long Bytes, bool IsOfContainer) Limit()
    {
        // What .NET calls available is the limit of its own heap, which in a container is already only three quarters.
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long total = GC.GetConfigurationVariables().GetValueOrDefault("GCHighMemPercent") is long percent and > 0
            ? memory.HighMemoryLoadThresholdBytes / percent * 100
            : memory.TotalAvailableMemoryBytes;
        return (total, total < 0.99 * MachineBytes());
    }

    /// <summary>All the machine's memory, where Linux tells it; else 0.</summary>
    private static double MachineBytes()
    {
        const string Table = "/proc/meminfo";
        string[] first =
            File.Exists(Table) ? File.ReadLines(Table).First().Split(' ', StringSplitOptions.RemoveEmptyEntries) : [];
        return first is ["MemTotal:", var number, "kB"] && long.TryParse(number, out long kilobytes)
            ? 1024.0 * kilobytes
            : 0;
    }
}
