using System.CommandLine;
using Ttn.Benchmarks;
using Ttn.Benchmarks.Paper;

var words = new Argument<string[]>("words")
{
    Description = "Parts of the names to run, after `scaling`, `kernels` or `paper` for those tables",
};
var program = new Option<string>("--program") { Description = "The Ttn.Cli.dll to measure", Required = true, Hidden = true };
var limit = new Option<int>("--limit") { Description = "Seconds allowed to a baseline", DefaultValueFactory = _ => 20 };
var memory = new Option<string>("--memory") { Description = "The memory budget of a baseline", DefaultValueFactory = _ => "2GB" };
var folder = new Option<string>("--out") { Description = "Where `paper` writes. Default: docs/paper in the checkout" };
limit.Validators.Add(result =>
{
    if (result.Tokens is [var token] && !(int.TryParse(token.Value, out int seconds) && seconds > 0))
        result.AddError("--limit takes a whole number of seconds, at least 1.");
});
var command = new RootCommand("Measures ttn, and prints Markdown tables.") { words, program, limit, memory, folder };
command.SetAction(parsed =>
{
    string[] given = parsed.GetValue(words) ?? [];
    if (given is ["kernels", .. var kernels])
        return KernelTable.Print(kernels);
    if (given is ["paper", .. var experiments])
        return Experiments.Run(experiments, parsed.GetValue(folder));
    bool scaling = given is ["scaling", ..];
    string[] parts = scaling ? given[1..] : given;
    Workload[] all = scaling ? Workload.Scaling : Workload.Standard;
    if (parts.FirstOrDefault(part => !all.Any(workload => workload.Matches(part))) is { } unknown)
    {
        Console.Error.WriteLine(
            $"ttn: no workload has \"{unknown}\" in its name: {string.Join(", ", all.Select(one => one.Name))}.");
        return 2;
    }
    Workload[] chosen = [.. all.Where(workload => parts.Length == 0 || parts.Any(workload.Matches))];
    using var runner = new Runner(parsed.GetRequiredValue(program));
    bool finished = scaling
        ? Tables.Scaling(runner, chosen)
        : Tables.Standard(runner, chosen, parsed.GetValue(limit), parsed.GetRequiredValue(memory));
    return finished ? 0 : 4;
});
return command.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
