using System.CommandLine;
using System.Net;
using Ttn.Circuits.Text;
using Ttn.Cluster.Members;

namespace Ttn.Cli.Options;

/// <summary>The options that a coordinator and a worker share.</summary>
internal sealed class MemberOptions(string usualListen, string dataDescription)
{
    public const string LogJson = "--log-json";

    private readonly Option<bool> logJson = Flag.Bare(LogJson, "Log one JSON object a line, with the job's id as JobId");
    private readonly Option<string> listen =
        Flag.Text("--listen", "HOST:PORT", $"Where other members connect. Default: {usualListen}");

    private readonly Option<string> advertise =
        Flag.Text("--advertise", "IP", "The address under which other members reach this one, when it listens on 0.0.0.0");

    private readonly Option<string> data = Flag.Text("--data", "DIR", dataDescription);

    public SecurityOptions Security { get; } = new();

    public IEnumerable<Option> All => [listen, advertise, data, logJson, Security.Folder, Security.Insecure];

    public MemberSettings Read(ParseResult parsed, string usualHost, int usualPort)
    {
        IPEndPoint address = parsed.GetListener(listen, usualPort, usualHost);
        Security.Allow(parsed, listen, $"{address}", IPAddress.IsLoopback(address.Address));
        string? folder = parsed.GetValue(data);
        if (folder is "")
            throw new InputException("--data needs a folder");
        return new MemberSettings(address, folder is null ? null : Path.GetFullPath(folder))
        {
            Advertise = parsed.GetHost(advertise),
            Certificate = Security.Read(parsed)?.ReadCertificateWithKey(),
        };
    }
}
