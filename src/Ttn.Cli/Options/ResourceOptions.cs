using System.CommandLine;

namespace Ttn.Cli.Options;

/// <summary>What a process that holds nodes may use. These never change a result.</summary>
internal sealed class ResourceOptions
{
    private const int MostThreads = 4096;

    private readonly Option<string> memory = new("--memory")
    {
        HelpName = "SIZE",
        Description = "Memory budget, such as 4GB or 512m. Default: most of the machine's or container's",
    };

    private readonly Option<string> threads = new("--threads")
    {
        HelpName = "T",
        Description = "Threads for the linear algebra. Default: one for each core",
    };

    public IEnumerable<Option> All => [memory, threads];

    public long? MemoryBytes(ParseResult parsed) => parsed.GetSize(memory);

    public int? Threads(ParseResult parsed) => (int?)parsed.GetWhole(threads, 1, MostThreads);
}
