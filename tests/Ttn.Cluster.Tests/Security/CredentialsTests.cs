using System.Security.Cryptography.X509Certificates;
using Ttn.Circuits.Text;
using Ttn.Cluster.Security;

namespace Ttn.Cluster.Tests.Security;

public sealed class CredentialsTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("ttn credentials ").FullName;

    [Fact]
    public void A_new_set_names_its_hosts_and_is_private()
    {
        var credentials = new Credentials(folder);
        credentials.Create(["head.example", "192.0.2.1"]);
        using X509Certificate2 certificate = credentials.ReadCertificateWithKey();
        Assert.True(certificate.HasPrivateKey);
        Assert.All(
            ["localhost", "127.0.0.1", "coordinator", "head.example", "192.0.2.1"],
            host => Assert.True(certificate.MatchesHostname(host)));
        Assert.Equal(3, Directory.GetFiles(folder).Length);
        foreach (string file in Directory.GetFiles(folder))
            Assert.True(OperatingSystem.IsWindows() || (int)File.GetUnixFileMode(file) == 0b110_000_000);
    }

    [Fact]
    public void A_whole_set_is_kept_and_part_of_one_is_refused()
    {
        var credentials = new Credentials(folder);
        Assert.True(credentials.Create([]));
        string token = credentials.ReadToken();
        Assert.False(credentials.Create([]));
        File.Delete(Path.Combine(folder, "key.pem"));
        Assert.Contains("key.pem", Assert.Throws<InputException>(() => credentials.Create([])).Message);
        Assert.Equal(token, credentials.ReadToken());
    }

    [Fact]
    public void A_new_token_is_its_whole_file_and_an_old_one_with_a_line_break_still_reads()
    {
        (var credentials, string path) = (new Credentials(folder), Path.Combine(folder, "token"));
        credentials.Create([]);
        string token = File.ReadAllText(path);
        Assert.Equal(token, credentials.ReadToken());
        File.AppendAllText(path, "\n");
        Assert.Equal(token, credentials.ReadToken());
    }

    [Fact]
    public void An_empty_token_is_no_token()
    {
        File.WriteAllText(Path.Combine(folder, "token"), "\n");
        Assert.Throws<InputException>(new Credentials(folder).ReadToken);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);
}
