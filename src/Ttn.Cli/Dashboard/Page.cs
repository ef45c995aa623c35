using System.Security.Cryptography;
using System.Text;
using Ttn.Cli.Reporting;
using Ttn.Cluster.Api;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Dashboard;

/// <summary>The coordinator's page: the three files beside this one, as one document.</summary>
internal sealed class Page : IPage
{
    private readonly string script = Read("page.js");

    public string Html => field ??= Read("page.html")
        .Replace("/*style*/", Read("page.css") + ReportPage.Style, StringComparison.Ordinal)
        .Replace("/*script*/", script, StringComparison.Ordinal);

    public string Policy =>
        field ??= "default-src 'none'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'; "
        + $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    public string TreeOf(NodeDetail[] running)
    {
        var tree = new TreePicture(running, isLive: true);
        return $"{tree.Svg()}<p class='small'>{tree.Legend()}</p>";
    }

    public string ReportOf(Result result) => ReportPage.Body(result);

    /// <summary>A browser hashes a script with line feeds, whatever the checkout has.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
