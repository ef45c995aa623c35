using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using Ttn.Circuits.Text;
using Ttn.Cli.Printing;
using Ttn.Cluster.Security;

namespace Ttn.Cli.Commands;

/// <summary><c>ttn credentials</c>: makes the certificate and the token that protect a cluster.</summary>
internal sealed class CredentialsCommand : ICommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "Where they go. A set that is already there is kept" };

    private readonly Option<string[]> names = new("--name")
    {
        HelpName = "HOST",
        Description = "A name or address under which curl or Python will reach the coordinator. Repeatable",
    };

    public CredentialsCommand() =>
        Syntax = new Command("credentials", "Make a cluster's certificate and token") { folder, names };

    public Command Syntax { get; }

    public string Examples => "  ttn credentials secrets --name head.example.org";

    public Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(folder);
        var credentials = new Credentials(path.Length > 0 ? path : throw new InputException("credentials needs a DIR"));
        string[] hosts = parsed.GetValue(names) ?? [];
        if (credentials.Create(hosts))
        {
            Console.WriteLine($"Made certificate.pem, key.pem and token in {SafeText.Line(path)}. A client needs no key.pem.");
            return Task.CompletedTask;
        }

        Console.WriteLine($"Kept the credentials that are in {SafeText.Line(path)}.");
        using X509Certificate2 certificate = credentials.ReadCertificate();
        IEnumerable<string> checkable = hosts.Where(host => Uri.CheckHostName(host) != UriHostNameType.Unknown);
        foreach (string host in checkable.Where(host => !certificate.MatchesHostname(host)))
            StandardError.WriteNote($"their certificate does not name {host}; ttn does not mind, but curl and Python will");
        return Task.CompletedTask;
    }
}
