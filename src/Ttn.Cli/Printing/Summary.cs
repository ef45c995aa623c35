using System.Globalization;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;

namespace Ttn.Cli.Printing;

/// <summary>A result for a person to read. Long lists are cut to their most telling rows; the JSON has them whole.</summary>
internal static class Summary
{
    private const double NoticeableLoss = 1e-6;
    private const int TopRows = 16;
    private const int BarLength = 30;
    private const int ShortestBar = 10;
    private const int ShortestKey = 24;
    private const int BytesPerEntry = 16;

    /// <summary>With a <paramref name="width"/>, keys too long for it lose their middle; without one they are whole.</summary>
    public static string Format(Result result, int? width)
    {
        List<string> lines = [];
        if (IsApproximate(result))
        {
            lines.Add($"Approximate result: the fidelity is about {result.Fidelity:G6}.");
            lines.Add("A higher --max-bond or a lower --cutoff keeps more of the state.");
            lines.Add("");
        }

        lines.AddRange(Headline(result));
        if (result.Convergence is { } trials)
            lines.AddRange(Convergence(trials));
        if (result.Counts is { Count: > 0 } counts)
            lines.AddRange(Histogram(counts, width));
        if (result.Observables is { Count: > 0 } observables)
        {
            (string, string)[] rows = [.. observables.Keys.Select(name => (name, Observable(result, name)))];
            lines.AddRange(["", "Observables", .. Table(rows, width)]);
        }

        if (result.Amplitudes is { Count: > 0 } amplitudes)
            lines.AddRange(["", "Amplitudes", .. Table([.. amplitudes.Select(a => (a.Key, Amplitude(a.Value)))], width)]);
        if (result.Probabilities is { } probabilities)
            lines.AddRange(Probabilities(probabilities, width));
        if (result.Entropies is { Count: > 0 } entropies)
            lines.AddRange(Entropies(entropies));
        if (result.Density is { } density)
            lines.AddRange(Density(density));
        if (result.Overlap is { } overlap)
            lines.AddRange(["", "Overlap", $"  {Amplitude(overlap)}, squared magnitude {Math.Pow(overlap.Magnitude, 2):g10}"]);
        return string.Join('\n', lines) + '\n';
    }

    public static bool IsApproximate(Result result) => result.Fidelity < 1 - NoticeableLoss;

    /// <summary>The size of the run, its time, and its notes.</summary>
    public static string[] Headline(Result result)
    {
        PhaseSeconds seconds = result.Seconds;
        return
        [
            $"{Count(result.Qubits, "qubit")} on {Count(result.Nodes, "node")}, fidelity {result.Fidelity:G6}, "
                + (result.Nodes == 1 ? "state vector" : $"largest bond {result.MaxBond}, state")
                + $" {ByteSize.Format(result.Entries * BytesPerEntry)}",
            $"{seconds.Read + seconds.Plan + seconds.Simulate + seconds.Outputs:0.00} s on {SafeText.Line(result.Backend)} "
                + $"(plan {seconds.Plan:0.00}, gates {seconds.Simulate:0.00}, outputs {seconds.Outputs:0.00}), "
                + $"seed {result.Seed}",
            .. result.Notes.Select(note => $"Note: {SafeText.Line(note)}"),
        ];
    }

    private static List<string> Convergence(IReadOnlyList<CapTrial> trials)
    {
        const int Shown = 4, Column = 14;
        string[] names = [.. trials[0].Observables?.Keys.Take(Shown) ?? []];
        string heads = string.Concat(names.Select(name => $" {SafeText.Shorten(SafeText.Line(name), Column),Column}"));
        return
        [
            "", "Convergence with the cap", $"  {"max bond",8} {"fidelity",10}{heads}",
            .. trials.Select(trial => $"  {trial.MaxBond,8} {trial.Fidelity,10:0.000000}"
                + string.Concat(names.Select(name => $" {trial.Observables![name],Column:0.00000000}"))),
            .. trials[0].Observables?.Count > Shown ? ["  --json has the other observables"] : Array.Empty<string>(),
        ];
    }

    private static List<string> Histogram(IReadOnlyDictionary<string, int> counts, int? width)
    {
        long shots = counts.Values.Sum(count => (long)count);
        List<KeyValuePair<string, int>> top = Commonest(counts);
        int most = top[0].Value, digits = $"{most}".Length;
        (string Key, string Value)[] rows =
            [.. top.Select(c => (c.Key, $"{$"{c.Value}".PadLeft(digits)} {100.0 * c.Value / shots,5:0.0}%"))];

        // The bars take what room the keys leave. When no outcome came twice they would say nothing.
        int? tableWidth = most == 1 ? width : width - ShortestBar;
        string[] table = Table(rows, tableWidth);
        int bar = most == 1 ? 0 : Math.Clamp((width ?? int.MaxValue) - table[0].Length - 2, 0, BarLength);
        List<string> lines = ["", $"Counts: {Count(shots, "shot")}, {Count(counts.Count, "outcome")} (bit 0 is rightmost)"];
        for (int i = 0; i < top.Count; i++)
            lines.Add($"{table[i]} {new string('#', (int)Math.Ceiling(bar * (double)top[i].Value / most))}".TrimEnd());
        if (counts.Count > top.Count)
            lines.Add($"  and {counts.Count - top.Count:N0} more; --json lists them all");
        else if (top.Any(c => c.Key.Length > KeyWidth(rows, tableWidth)))
            lines.Add("  --json gives the bit strings whole");
        return lines;
    }

    private static List<string> Probabilities(IReadOnlyDictionary<string, double> probabilities, int? width) =>
    [
        "", "Probabilities (the first qubit is rightmost)", .. Table(Likeliest(probabilities), width),
        .. probabilities.Count > TopRows
            ? [$"  and {probabilities.Count - TopRows:N0} more; --json lists them all"]
            : Array.Empty<string>(),
    ];

    /// <summary>In the order of their outcomes.</summary>
    public static (string Outcome, string Probability)[] Likeliest(IReadOnlyDictionary<string, double> probabilities) =>
    [
        .. probabilities.OrderByDescending(outcome => outcome.Value).Take(TopRows)
            .OrderBy(outcome => outcome.Key, StringComparer.Ordinal)
            .Select(outcome => (outcome.Key, Digits(outcome.Value))),
    ];

    /// <summary>Ties are sampled evenly, since the first in order all start with zeros, which looks like a bias.</summary>
    public static List<KeyValuePair<string, int>> Commonest(IReadOnlyDictionary<string, int> counts)
    {
        var ranked = counts.OrderByDescending(c => c.Value).ThenBy(c => c.Key, StringComparer.Ordinal).ToList();
        if (ranked.Count <= TopRows)
            return ranked;
        int last = ranked[TopRows - 1].Value, clear = ranked.FindIndex(c => c.Value == last), rows = TopRows - clear;
        long ties = ranked.FindLastIndex(c => c.Value == last) + 1 - clear;
        var sample = Enumerable.Range(0, rows).Select(i => ranked[clear + (int)((2 * i + 1) * ties / (2 * rows))]);
        return [.. ranked[..clear], .. sample];
    }

    private static List<string> Entropies(IReadOnlyList<EdgeEntropy> edges)
    {
        List<string> lines = ["", "Entanglement across the tree's edges, highest first"];
        lines.Add($"  {"bits",9} {"bond",5}  {"largest Schmidt values",-24} qubits below");
        foreach (EdgeEntropy edge in edges.OrderByDescending(e => e.Entropy).Take(TopRows))
        {
            string values = string.Join(' ', edge.SchmidtValues.Take(3).Select(value => $"{value:0.0000}"));
            lines.Add($"  {edge.Entropy,9:0.000000} {edge.SchmidtValues.Length,5}  {values,-24} {Ranges(edge.Qubits)}");
        }

        if (edges.Count > TopRows)
            lines.Add($"  and {edges.Count - TopRows:N0} more; --json lists them all");
        return lines;
    }

    /// <summary>A small matrix whole, and of a larger one the diagonal.</summary>
    private static List<string> Density(IReadOnlyList<Complex[]> rows)
    {
        const int WholeUpTo = 4;
        // Adding 0 turns the negative zero that rounding may leave into a plain one.
        static double Rounded(double part) => Math.Round(part, 6) + 0.0;
        static string Entry(Complex value) => $"{Rounded(value.Real),9:0.000000}{Rounded(value.Imaginary):+0.000000;-0.000000}i";
        string Label(int row) => Convert.ToString(row, 2).PadLeft(int.Log2(rows.Count), '0');
        double purity = rows.Sum(row => row.Sum(entry => Math.Pow(entry.Magnitude, 2)));
        List<string> lines = ["", $"Reduced density matrix, purity {purity:0.000000} (the first qubit is rightmost)"];
        if (rows.Count <= WholeUpTo)
            return [.. lines, .. rows.Select((row, i) => $"  {Label(i)} {string.Join(' ', row.Select(Entry))}")];
        lines.AddRange(rows.Select((row, i) => $"  {Label(i)} {Rounded(row[i].Real),9:0.000000}"));
        return [.. lines, "  this is its diagonal; --json has the whole matrix"];
    }

    private static string[] Table((string Key, string Value)[] rows, int? width)
    {
        int column = KeyWidth(rows, width);
        return [.. rows.Select(row => $"  {SafeText.Shorten(SafeText.Line(row.Key), column).PadRight(column)}  {row.Value}")];
    }

    private static int KeyWidth((string Key, string Value)[] rows, int? width) => Math.Min(
        rows.Max(row => SafeText.Line(row.Key).Length),
        Math.Max(ShortestKey, (width ?? int.MaxValue) - rows.Max(row => row.Value.Length) - 5));

    /// <summary>Rising numbers as <c>0-3,7</c>.</summary>
    public static string Ranges(int[] qubits)
    {
        List<string> ranges = [];
        for (int first = 0, last = 0; first < qubits.Length; first = ++last)
        {
            while (last + 1 < qubits.Length && qubits[last + 1] == qubits[last] + 1)
                last++;
            ranges.Add(first == last ? $"{qubits[first]}" : $"{qubits[first]}-{qubits[last]}");
        }

        const int Shown = 6;
        return string.Join(',', ranges.Take(Shown)) + (ranges.Count > Shown ? $",... ({qubits.Length} in all)" : "");
    }

    /// <summary>The value and its error, both to the error's first digit, or its first two if that is a 1.</summary>
    public static string Observable(Result result, string name)
    {
        const int MostDecimals = 10;
        double value = result.Observables![name];
        if (result.ObservableErrors?.GetValueOrDefault(name) is not { } error)
            return Signed(value);
        if (error < 2 * Math.Pow(10, -MostDecimals))
            return $"{Signed(value)} ± {error.ToString(error > 0 ? "0e0" : "0", CultureInfo.InvariantCulture)}";
        int decimals = Math.Clamp(-(int)Math.Floor(Math.Log10(error / 2)), 0, MostDecimals);
        string Fixed(double number) => Math.Abs(number).ToString($"F{decimals}", CultureInfo.InvariantCulture);
        return $"{(Math.Round(value, decimals) < 0 ? '-' : ' ')}{Fixed(value)} ± {Fixed(error)}";
    }

    public static string Amplitude(Complex value) =>
        $"{Signed(value.Real)} {(value.Imaginary < 0 ? '-' : '+')} {Digits(value.Imaginary)}i";

    private static string Signed(double value) => (value < 0 ? '-' : ' ') + Digits(value);

    private static string Digits(double value) => Math.Abs(value).ToString("g10", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";
}
