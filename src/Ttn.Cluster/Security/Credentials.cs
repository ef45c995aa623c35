using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Ttn.Circuits.Text;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Security;

/// <summary>
/// A folder with a cluster's one certificate, its key, and the API's token. Each is read only when asked for: a worker needs no
/// token, and a client no key.
/// </summary>
internal sealed class Credentials(string folder)
{
    private const string CertificateFile = "certificate.pem";
    private const string KeyFile = "key.pem";
    private const string TokenFile = "token";
    private const int ShortestToken = 16;
    private const int ValidYears = 10;

    private static readonly string[] Files = [KeyFile, TokenFile, CertificateFile];

    /// <summary>Makes a new set, unless a whole one is there, and tells which. It never overwrites a file.</summary>
    /// <param name="names">Hosts and addresses for the certificate, besides the usual ones.</param>
    public bool Create(IEnumerable<string> names)
    {
        string[] missing = [.. Files.Where(file => !Path.Exists(Path.Combine(folder, file)))];
        if (missing.Length == 0)
        {
            ReadCertificateWithKey().Dispose();
            ReadToken();
            return false;
        }

        if (missing.Length < Files.Length)
        {
            throw new InputException(
                $"'{folder}' has some credentials, but not {string.Join(" or ", missing)}",
                hint: "nothing is overwritten: complete the set, or choose an empty folder");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = SelfSign(key, ["localhost", "127.0.0.1", "::1", "coordinator", .. names]);

        // The token has no line break after it, since the Prometheus Operator would send that along.
        string token = RandomNumberGenerator.GetHexString(64, lowercase: true);
        Write([key.ExportPkcs8PrivateKeyPem() + '\n', token, certificate.ExportCertificatePem() + '\n']);
        return true;
    }

    public X509Certificate2 ReadCertificate() => Read(CertificateFile, text => X509Certificate2.CreateFromPem(text));

    public X509Certificate2 ReadCertificateWithKey()
    {
        using X509Certificate2 certificate = ReadCertificate();
        using X509Certificate2 pair =
            Read(KeyFile, key => X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), key));
        // TLS on Windows cannot use a key that came straight from PEM.
        return OperatingSystem.IsWindows()
            ? X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), password: null)
            : new X509Certificate2(pair);
    }

    public string ReadToken() => Read(TokenFile, text =>
        text.Trim() is { Length: >= ShortestToken } token && token.All(c => c is > ' ' and <= '~')
            ? token
            : throw new CryptographicException($"A token is at least {ShortestToken} ASCII letters, digits or signs."));

    private static X509Certificate2 SelfSign(ECDsa key, string[] names)
    {
        var alternatives = new SubjectAlternativeNameBuilder();
        foreach (string name in names.Distinct())
        {
            if (IPAddress.TryParse(name, out IPAddress? address))
                alternatives.AddIpAddress(address);
            else if (Uri.CheckHostName(name.StartsWith("*.", StringComparison.Ordinal) ? name[2..] : name) == UriHostNameType.Dns)
                alternatives.AddDnsName(name);
            else
                throw new InputException($"--name needs a host's name or address, not '{name}'");
        }

        var request = new CertificateRequest("CN=ttn", key, HashAlgorithmName.SHA256);
        var identifier = new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false);
        Oid serverAuthentication = new("1.3.6.1.5.5.7.3.1"), clientAuthentication = new("1.3.6.1.5.5.7.3.2");
        request.CertificateExtensions.Add(alternatives.Build());
        request.CertificateExtensions.Add(identifier);
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromSubjectKeyIdentifier(identifier));
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([serverAuthentication, clientAuthentication], false));
        // From yesterday, for machines whose clocks are behind.
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(ValidYears));
    }

    /// <summary>All are written before any has its name, so that a full disk leaves no part of a set.</summary>
    private void Write(string[] texts)
    {
        List<AtomicFile> drafts = [];
        try
        {
            if (!OperatingSystem.IsWindows())
                Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            Directory.CreateDirectory(folder);
            foreach ((string file, string text) in Files.Zip(texts))
            {
                drafts.Add(new AtomicFile(Path.Combine(folder, file), inSharedFolder: true, secret: true));
                drafts[^1].Stream.Write(Encoding.ASCII.GetBytes(text));
            }

            drafts.ForEach(draft => draft.Commit(overwrite: false));
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            throw new InputException($"cannot write credentials to '{folder}': {error.Message}");
        }
        finally
        {
            drafts.ForEach(draft => draft.Dispose());
        }
    }

    private T Read<T>(string file, Func<string, T> parse)
    {
        string path = Path.Combine(folder, file);
        try
        {
            return parse(File.ReadAllText(path));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                $"there is no '{path}'",
                hint: "copy it from the cluster's credentials, or make a set with `ttn credentials DIR`");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException || AtomicFile.IsDiskFault(error))
        {
            throw new InputException($"cannot use '{path}': {error.Message}");
        }
    }
}
