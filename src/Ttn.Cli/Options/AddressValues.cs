using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Ttn.Circuits.Text;

namespace Ttn.Cli.Options;

/// <summary>Addresses as people type them: HOST:PORT, [IPV6]:PORT, or a host alone for the usual port.</summary>
internal static class AddressValues
{
    public const string Loopback = "127.0.0.1";
    public const int MemberPort = 7410;
    public const int HttpPort = 7411;

    /// <summary>Another process's address. Its name is not looked up, since the answer may change.</summary>
    public static DnsEndPoint GetPeer(this ParseResult parsed, Option<string> option, int usualPort) =>
        Parse(option, parsed.GetText(option) ?? Loopback, usualPort, leastPort: 1);

    /// <summary>An address of this machine. Port 0 is any free one.</summary>
    public static IPEndPoint GetListener(
        this ParseResult parsed, Option<string> option, int usualPort, string usualHost = Loopback)
    {
        DnsEndPoint given = Parse(option, parsed.GetText(option) ?? usualHost, usualPort, leastPort: 0);
        return new IPEndPoint(Resolve(option, given.Host), given.Port);
    }

    public static IPAddress? GetHost(this ParseResult parsed, Option<string> option) =>
        parsed.GetText(option) is { } host ? Resolve(option, host) : null;

    public static bool IsLoopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static DnsEndPoint Parse(Option option, string text, int usualPort, int leastPort)
    {
        int colon = text.EndsWith(']') ? -1 : text.LastIndexOf(':'), port = usualPort;
        string host = colon < 0 ? text : text[..colon];
        bool portIsNumber =
            colon < 0 || int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out port);
        // A bare number would pass for an IPv4 address, and the end of an IPv6 address without brackets for a port.
        bool ambiguous = host.All(char.IsAsciiDigit) || (host.Contains(':') && host is not ['[', .., ']']);
        bool badHost = ambiguous || Uri.CheckHostName(host) == UriHostNameType.Unknown;
        if (badHost || !portIsNumber || port < leastPort || port > IPEndPoint.MaxPort)
            throw new InputException($"{option.Name} needs HOST:PORT, not '{text}'", hint: $"write it as {Loopback}:{usualPort}");
        return new DnsEndPoint(host.Trim('[', ']'), port);
    }

    private static IPAddress Resolve(Option option, string host)
    {
        if (IPAddress.TryParse(host, out IPAddress? address))
            return address;
        try
        {
            return IsLoopback(host)
                ? IPAddress.Loopback
                : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"{option.Name} needs an address of this machine, and '{host}' has none");
        }
    }
}
