using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cluster.Api;
using Ttn.Cluster.Security;

namespace Ttn.Cli.Options;

/// <summary>Which coordinator a command talks to.</summary>
internal sealed class ClientOptions
{
    private readonly SecurityOptions security = new();

    private readonly Option<string> coordinator =
        Flag.Text("--coordinator", "URL", "The coordinator's API. Default: TTN_COORDINATOR, or 127.0.0.1:7411");

    public IEnumerable<Option> All => [coordinator, security.Folder];

    public static Argument<string> JobArgument() => new("JOB") { Description = "A job's id, as `ttn submit` printed it" };

    public bool NamesCoordinator(ParseResult parsed) => parsed.GetValue(coordinator) is not null;

    /// <summary>An address without a scheme is HTTPS if there are credentials, and has the usual port if it names none.</summary>
    public ApiClient Connect(ParseResult parsed, bool withToken = true)
    {
        Credentials? credentials = security.Read(parsed);
        string text = parsed.GetValue(coordinator)
            ?? (Environment.GetEnvironmentVariable("TTN_COORDINATOR") is { Length: > 0 } set ? set : AddressValues.Loopback);
        string port = text.EndsWith(']') || !text.Contains(':') ? $":{AddressValues.HttpPort}" : "";
        string whole = text.Contains("://") ? text : $"{(credentials is null ? "http" : "https")}://{text}{port}";
        Uri? url = Uri.TryCreate(whole, UriKind.Absolute, out Uri? read) ? read : null;
        if (url is not { Scheme: "http" or "https", Query: "", UserInfo: "" })
            throw new InputException($"'{text}' is not a coordinator's address", hint: "write it as http://127.0.0.1:7411");
        if (url.Scheme == "https" && credentials is null)
            throw new InputException($"{text} needs --credentials", hint: "give a folder with certificate.pem and token");
        return new ApiClient(url, credentials?.ReadCertificate(), withToken ? credentials?.ReadToken() : null);
    }
}
