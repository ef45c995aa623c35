using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>Decides who may use the API, from the headers alone.</summary>
internal sealed class RequestGuard(string? token, bool onLoopback)
{
    private const string Scheme = "Bearer ";

    private readonly byte[]? expected = token is null ? null : Digest(token);

    /// <param name="request">Its headers are looked at.</param>
    /// <param name="mayBeLinked">Whether another site may send a browser here.</param>
    public void Check(HttpRequest request, bool mayBeLinked = false)
    {
        if (!mayBeLinked && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
            throw new RefusalException(403, JobError.Failed, "the coordinator does not answer the pages of other sites");
        if (expected is not null)
        {
            string header = request.Headers.Authorization.ToString();
            if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
                || !CryptographicOperations.FixedTimeEquals(Digest(header[Scheme.Length..]), expected))
            {
                request.HttpContext.Response.Headers.WWWAuthenticate = "Bearer";
                throw new RefusalException(
                    401, JobError.Failed, "the token is wrong or missing", "use the token of the coordinator's --credentials");
            }
        }
        else if (onLoopback && !IsLoopback(request.Host.Host))
        {
            // A web page can point its own name at 127.0.0.1, but cannot change the Host that the browser sends.
            throw new RefusalException(403, JobError.Failed, "without a token, the coordinator answers only to localhost");
        }

        // A browser sends this type to another site only after asking leave, which is never given.
        if (HttpMethods.IsPost(request.Method) && !request.HasJsonContentType())
            throw new RefusalException(415, JobError.BadInput, "a POST needs the header Content-Type: application/json");
    }

    /// <summary>Comparing digests keeps even the token's length from showing in the time taken.</summary>
    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static bool IsLoopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));
}
