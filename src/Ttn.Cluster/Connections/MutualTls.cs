using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Ttn.Cluster.Connections;

/// <summary>TLS between members. Both sides show the cluster's one certificate, and each accepts no other.</summary>
internal sealed class MutualTls
{
    private readonly X509Certificate2 own;
    private readonly SslStreamCertificateContext context;

    public MutualTls(X509Certificate2 certificate)
    {
        // .NET looks for the user's certificate store during a handshake, and fails for a user without a home folder.
        if (Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) == "")
            Environment.SetEnvironmentVariable("HOME", "/nonexistent");
        (own, context) = (certificate, SslStreamCertificateContext.Create(certificate, null, offline: true));
    }

    /// <summary>No authority is trusted, so a handshake need not read the system's certificates, nor fetch any.</summary>
    private static X509ChainPolicy NoAuthorities => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };

    /// <summary>Takes over a connection, and makes the handshake on it.</summary>
    public async Task<Stream> SecureAsync(Stream plain, bool isServer, CancellationToken cancellation)
    {
        var secured = new SslStream(plain);
        try
        {
            await ShakeHandsAsync(secured, isServer, cancellation);
            return secured;
        }
        catch
        {
            await secured.DisposeAsync();
            throw;
        }
    }

    private Task ShakeHandsAsync(SslStream secured, bool isServer, CancellationToken cancellation) =>
        isServer
            ? secured.AuthenticateAsServerAsync(
                new SslServerAuthenticationOptions
                {
                    ServerCertificateContext = context,
                    ClientCertificateRequired = true,
                    RemoteCertificateValidationCallback = IsOurs,
                    CertificateChainPolicy = NoAuthorities,
                    AllowTlsResume = false,
                },
                cancellation)
            : secured.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "ttn",
                    ClientCertificateContext = context,
                    RemoteCertificateValidationCallback = IsOurs,
                    CertificateChainPolicy = NoAuthorities,
                    AllowTlsResume = false,
                },
                cancellation);

    private bool IsOurs(object sender, X509Certificate? theirs, X509Chain? chain, SslPolicyErrors errors) =>
        theirs is not null && theirs.GetRawCertData().AsSpan().SequenceEqual(own.RawDataMemory.Span);
}
