using System.Net;
using Ttn.Cli.Printing;

namespace Ttn.Cli.Reporting;

/// <summary>Pieces of a page. Everything that comes from a user or a server goes through <see cref="Text"/>.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(SafeText.Line(text));

    /// <summary>A table of rows: a name as plain text, a figure as HTML, and the length of a bar from 0 to 1, if any.</summary>
    public static string Table(IEnumerable<(string Name, string Figure, double? Bar)> rows) =>
        "<table>" + string.Concat(rows.Select(row =>
        $"<tr><td class='name' title='{Text(row.Name)}'>{Text(SafeText.Shorten(row.Name, 72))}</td><td class='figure'>{row.Figure}</td>"
        + (row.Bar is { } bar ? $"<td class='bar'><div style='width:{100 * bar:0.#}%'></div></td></tr>" : "</tr>"))) + "</table>";
}
