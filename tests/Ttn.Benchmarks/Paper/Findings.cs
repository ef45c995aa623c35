namespace Ttn.Benchmarks.Paper;

/// <summary>What one experiment found: a table and its plots.</summary>
/// <param name="Title">The heading of its page.</param>
/// <param name="Caption">What the columns mean.</param>
/// <param name="Heads">The heads of the columns.</param>
/// <param name="Figures">The plots.</param>
internal sealed record Findings(string Title, string Caption, string[] Heads, params Figure[] Figures)
{
    private readonly List<string[]> rows = [];

    public string Table => string.Concat(
        rows.Prepend([.. Heads.Select(_ => "---:")]).Prepend(Heads).Select(row => $"| {string.Join(" | ", row)} |\n"));

    public void Add(params string[] row) => rows.Add(row);

    /// <summary>Writes NAME.md and the plots.</summary>
    public void Save(string folder, string name, string machine)
    {
        foreach (Figure figure in Figures)
            File.WriteAllText(Path.Combine(folder, figure.FileName), figure.ToSvg());
        string plots = string.Concat(Figures.Select(figure => $"![{figure.Title}]({figure.FileName})\n"));
        File.WriteAllText(
            Path.Combine(folder, $"{name}.md"),
            $"# {Title}\n\nWritten by `./ttn bench paper` ({machine}), and discussed in [The paper](../paper.md).\n\n"
            + $"{Caption}\n\n{Table}\n{plots}");
    }
}
