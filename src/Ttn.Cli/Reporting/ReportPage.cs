using System.Text;
using OxyPlot;
using Ttn.Cli.Printing;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn.Cli.Reporting;

/// <summary>A run as one page that needs no network and runs no script.</summary>
internal static class ReportPage
{
    private const int MostRows = 200, LossRows = 10;

    /// <summary>A loss under this comes from the default cutoff, and is of no interest.</summary>
    private const double Negligible = 1e-10;

    /// <summary>Nested, so that it styles nothing else in a notebook.</summary>
    public const string Style = """
        .ttn { font: 15px/1.45 system-ui, sans-serif; color: #1f2d3d; background: #fff; max-width: 1100px; margin: auto; padding: 16px;
          h1 { font-size: 24px; margin: 0; overflow-wrap: anywhere } h2 { font-size: 17px; margin: 26px 0 6px }
          .warning { background: #fff4e0; border-left: 4px solid #e6ab02; padding: 6px 12px } .small { color: #5a6b7d; font-size: 13px }
          .tree { width: 100% } .tree path { fill: none; stroke-linecap: round }
          .tree text { font-size: 11px; text-anchor: middle; paint-order: stroke; stroke: #fff; stroke-width: 3px } .bond { fill: #5a6b7d }
          .ramp { display: inline-block; width: 90px; height: 9px } .pair { display: flex; flex-wrap: wrap }
          .dot { display: inline-block; width: 10px; height: 10px; border-radius: 5px; margin: 0 4px 0 10px }
          td { padding: 1px 12px 1px 0 } .name, .figure { font: 13px ui-monospace, monospace; white-space: nowrap }
          .figure { text-align: right } .bar { width: 280px } .bar div { height: 11px; background: #2a7fb8 } }
        """;

    /// <summary>A whole page.</summary>
    public static void Write(Result result, string circuitName, Stream stream)
    {
        using var page = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        page.Write($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Html.Text(Path.GetFileName(circuitName))} - ttn</title><style>{Style}</style></head><body class="ttn">
            <h1>{Html.Text(Path.GetFileName(circuitName))}</h1>
            {Body(result)}
            </body></html>

            """);
    }

    /// <summary>A shorter form, for a notebook's cell.</summary>
    public static string Fragment(Result result) =>
        $"<style>{Style}</style><div class='ttn'>{Overview(result)}{Outputs(result)}{Rows(result)}</div>";

    /// <summary>All that a report says, for a page that has the <see cref="Style"/>.</summary>
    public static string Body(Result result) => Overview(result) + (result.Details is not { } details ? "" : $"""
        <h2>Along the circuit</h2><div class="pair">
        {Charts.AlongCircuit("kept weight", details.Timeline.Select(m => new DataPoint(m.Gates, m.Fidelity)), top: 1)}
        {Memory(details)}</div>
        <h2>Where weight was lost</h2>{Losses(details.Nodes)}
        """) + Outputs(result) + Rows(result);

    private static string Overview(Result result)
    {
        TreePicture? tree = result.Details is { } details ? new(details.Nodes) : null;
        return $"""
            {(Summary.IsApproximate(result) ? $"<p class='warning'>Approximate result: the fidelity is about {result.Fidelity:G6}.</p>" : "")}
            <p>{string.Join("<br>", Summary.Headline(result).Select(Html.Text))}</p>
            {(tree is null ? "" : $"<h2>The tree</h2>{tree.Svg()}<p class='small'>{tree.Legend()}</p>")}
            """;
    }

    private static string Outputs(Result result) => $"""
        {Counts(result.Counts)}
        {Values("Observables", result.Observables?.Keys.Select(name => (name, Summary.Observable(result, name).Trim())))}
        {Values("Amplitudes", result.Amplitudes?.Select(a => (a.Key, Summary.Amplitude(a.Value))))}
        {Values("Likeliest outcomes", result.Probabilities is { } probabilities ? Summary.Likeliest(probabilities) : null)}
        {Values("Fidelity by cap", result.Convergence?.Select(trial => ($"--max-bond {trial.MaxBond}", $"{trial.Fidelity:G6}")))}
        """;

    private static string Rows(Result sweep) => sweep.Results is not { } rows ? "" : $"<h2>{rows.Count:N0} rows</h2><table>"
        + string.Concat(SweepSummary.Cells(rows).Select(
            row => $"<tr>{string.Concat(row.Select(cell => $"<td class='figure'>{Html.Text(cell)}</td>"))}</tr>"))
        + $"</table><p>{string.Join("<br>", SweepSummary.NotesOfRows(sweep).Select(Html.Text))}</p>";

    private static string Memory(RunDetails details)
    {
        (string unit, double bytes) = details.Timeline.Max(moment => moment.Entries) * Tensor.EntryBytes >= 1e6
            ? ("MB", 1e6)
            : ("kB", 1e3);
        return Charts.AlongCircuit(
            $"state ({unit})", details.Timeline.Select(m => new DataPoint(m.Gates, m.Entries * Tensor.EntryBytes / bytes)));
    }

    private static string Losses(NodeDetail[] nodes)
    {
        int[] worst = [.. Enumerable.Range(1, nodes.Length - 1).Where(node => nodes[node].Lost > Negligible)
            .OrderByDescending(node => nodes[node].Lost)];
        if (worst.Length == 0)
            return $"<p>Nowhere: no edge lost more than {Negligible:0e0}.</p>";
        return $"<p class='small'>The {Math.Min(LossRows, worst.Length)} edges that lost most, of {worst.Length}, each named by the qubits below it.</p>"
            + Html.Table(worst.Take(LossRows).Select(node => (
                Summary.Ranges(QubitsBelow(nodes, node)),
                $"bond {nodes[node].Bond}, {ByteSize.Format(nodes[node].Entries * Tensor.EntryBytes)}, lost {100 * nodes[node].Lost:G3}%",
                (double?)(nodes[node].Lost / nodes[worst[0]].Lost))));
    }

    /// <summary>In preorder a subtree ends before the first later node whose parent comes earlier.</summary>
    private static int[] QubitsBelow(NodeDetail[] nodes, int top) =>
        [.. nodes.Skip(top + 1).TakeWhile(node => node.Parent >= top).Append(nodes[top]).SelectMany(node => node.Qubits).Order()];

    private static string Counts(IReadOnlyDictionary<string, int>? counts)
    {
        if (counts is not { Count: > 0 })
            return "";
        List<KeyValuePair<string, int>> top = Summary.Commonest(counts);
        long shots = counts.Values.Sum(count => (long)count);
        return $"<h2>Counts</h2><p class='small'>{shots:N0} shots; {top.Count} of {counts.Count:N0} outcomes, the commonest first. Bit 0 is rightmost.</p>"
            + Html.Table(top.Select(count => (count.Key, $"{count.Value}", (double?)count.Value / top[0].Value)));
    }

    private static string Values(string heading, IEnumerable<(string Name, string Value)>? values)
    {
        (string Name, string Value)[] rows = [.. values ?? []];
        return rows.Length == 0
            ? ""
            : $"<h2>{heading}</h2>{Html.Table(rows.Take(MostRows).Select(row => (row.Name, row.Value, (double?)null)))}"
            + (rows.Length > MostRows ? $"<p class='small'>And {rows.Length - MostRows:N0} more, which --json lists.</p>" : "");
    }
}
