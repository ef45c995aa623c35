using System.CommandLine;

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

    public int? Threads(ParseResult parsed) => (int?)parsed.GetWhole(threads, 1, Simulator.MostThreads);
}
