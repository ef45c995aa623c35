using System.CommandLine;
using Ttn.Circuits.Text;
using Ttn.Cluster.Security;

namespace Ttn.Cli.Options;

/// <summary>How a cluster's connections are protected.</summary>
internal sealed class SecurityOptions
{
    public Option<string> Folder { get; } =
        Flag.Text("--credentials", "DIR", "The folder made by `ttn credentials`. Default: TTN_CREDENTIALS");

    public Option<bool> Insecure { get; } = Flag.Bare("--insecure", "Allow addresses other than loopback without credentials");

    public Credentials? Read(ParseResult parsed) =>
        (parsed.GetValue(Folder) ?? Environment.GetEnvironmentVariable("TTN_CREDENTIALS")) is { Length: > 0 } folder
            ? new Credentials(folder)
            : null;

    /// <summary>Refuses an address that other machines could reach, unless it is protected or the user insists.</summary>
    public void Allow(ParseResult parsed, Option option, string address, bool isLoopback)
    {
        if (isLoopback || Read(parsed) is not null)
            return;
        if (!parsed.GetValue(Insecure))
        {
            throw new InputException(
                $"{option.Name} {address} is not a loopback address, so it needs --credentials",
                hint: "make them with `ttn credentials DIR`, or pass --insecure on a network that you trust");
        }

        Serilog.Log.Warning("{Option:l} {Address:l} has no encryption and no authentication", option.Name, address);
    }
}
