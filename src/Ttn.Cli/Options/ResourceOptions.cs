using System.CommandLine;
using Ttn.Cli.Printing;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Options;

/// <summary>What a process that holds nodes may use. These never change a result.</summary>
internal sealed class ResourceOptions
{
    private readonly Option<string> memory =
        Flag.Text("--memory", "SIZE", "Memory budget, such as 4GB or 512m. Default: most of the machine's or container's");

    private readonly Option<string> threads =
        Flag.Text("--threads", "T", "Threads for the linear algebra. Default: one for each core");

    public IEnumerable<Option> All => [memory, threads];

    public long? MemoryBytes(ParseResult parsed) => parsed.GetSize(memory);

    /// <summary>Tells the user if the container does not allow a local job the memory that was asked for.</summary>
    public void NoteIfLowered(ParseResult parsed)
    {
        if (MemoryBytes(parsed) is { } asked && MemoryBudget.Of(asked).NoteIfUnder(asked) is { } note)
            StandardError.WriteNote(note);
    }

    public int? Threads(ParseResult parsed) => (int?)parsed.GetWhole(threads, 1, Simulator.MostThreads);
}
