using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Ttn.Circuits.Text;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>The coordinator did not answer, and may if it is asked again.</summary>
internal sealed class NoAnswerException(string message) : JobFailedException(message);

/// <summary>Calls a coordinator's API. What the coordinator refuses is a <see cref="JobErrorException"/>.</summary>
internal sealed class ApiClient : IDisposable
{
    /// <summary>The longest silence from a coordinator that is thought to be alive.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Connecting = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LargeUpload = TimeSpan.FromMinutes(10);

    private readonly HttpClient http;
    private readonly string address;
    private volatile bool wrongCertificate;

    /// <summary>Over HTTPS it accepts the <paramref name="pinned"/> certificate under any host name, and no other.</summary>
    public ApiClient(Uri coordinator, X509Certificate2? pinned = null, string? token = null)
    {
        address = coordinator.AbsoluteUri.TrimEnd('/');
        if (coordinator.Scheme != Uri.UriSchemeHttps && (pinned is not null || token is not null))
        {
            throw new InputException(
                $"credentials are never used over plain HTTP, as {address} asks",
                hint: "use https://, or leave out --credentials and TTN_CREDENTIALS");
        }

        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !coordinator.IsLoopback,
            ConnectTimeout = Connecting,
        };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, _) =>
        {
            bool same =
                pinned is not null && shown is not null && pinned.RawDataMemory.Span.SequenceEqual(shown.GetRawCertData());
            wrongCertificate = !same;
            return same;
        };
        http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        if (token is not null)
            http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
    }

    public Task<HealthAnswer> HealthAsync(CancellationToken cancellation) =>
        CallAsync(Get("health"), StatusJson.Default.HealthAnswer, Connecting, cancellation);

    public Task<ClusterStatus> ClusterAsync(CancellationToken cancellation) =>
        CallAsync(Get("status"), StatusJson.Default.ClusterStatus, Silence, cancellation);

    public Task<JobStatus> SubmitAsync(Request request, CancellationToken cancellation)
    {
        using var body = new MemoryStream();
        if (request.Source.Text.Length + request.Includes.Values.Sum(text => (long)text.Length) <= RequestLimit.Bytes)
            RequestJson.Write(request, body);
        if (body.Length is 0 or > RequestLimit.Bytes)
            throw new JobErrorException(RequestLimit.Exceeded);
        HttpRequestMessage post = Post("jobs", body.ToArray());
        bool large = body.Length > RequestLimit.LargeBytes;
        post.Headers.ExpectContinue = large;
        return CallAsync(post, StatusJson.Default.JobStatus, large ? LargeUpload : Silence, cancellation);
    }

    /// <summary>Answers as soon as the job has ended, or after <paramref name="wait"/>.</summary>
    public Task<JobStatus> StatusAsync(string id, TimeSpan wait, CancellationToken cancellation) => CallAsync(
        Get($"{JobPath(id)}?wait={wait.TotalSeconds.ToString(CultureInfo.InvariantCulture)}"),
        StatusJson.Default.JobStatus, wait + Silence, cancellation);

    public Task<JobStatus> CancelAsync(string id, CancellationToken cancellation) =>
        CallAsync(Post($"{JobPath(id)}/cancel", []), StatusJson.Default.JobStatus, Silence, cancellation);

    public Task<JobStatus> DeleteAsync(string id, CancellationToken cancellation) =>
        CallAsync(new(HttpMethod.Delete, $"{address}/v1/{JobPath(id)}"), StatusJson.Default.JobStatus, Silence, cancellation);

    public Task<Result> ResultAsync(string id, CancellationToken cancellation) =>
        CallAsync(Get($"{JobPath(id)}/result"), ResultJson.Read, Silence, cancellation);

    public Task StateVectorAsync(string id, Stream target, CancellationToken cancellation) =>
        CopyAsync(Get($"{JobPath(id)}/statevector"), target, Silence, cancellation);

    public Task SavedStateAsync(string id, Stream target, CancellationToken cancellation) =>
        CopyAsync(Get($"{JobPath(id)}/state"), target, Silence, cancellation);

    public void Dispose() => http.Dispose();

    private static string JobPath(string id) => id.Length > 0 && id.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')
        ? $"jobs/{id}"
        : throw new InputException($"{PastedText.Quote(id)} is not a job's id", hint: "`ttn status` lists the jobs");

    private HttpRequestMessage Get(string path) => new(HttpMethod.Get, $"{address}/v1/{path}");

    private HttpRequestMessage Post(string path, byte[] body) => new(HttpMethod.Post, $"{address}/v1/{path}")
    {
        Content = new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } },
    };

    private Task<T> CallAsync<T>(
        HttpRequestMessage request, JsonTypeInfo<T> type, TimeSpan patience, CancellationToken cancellation) =>
        CallAsync(request, body => JsonSerializer.Deserialize(body, type) ?? throw new JsonException(), patience, cancellation);

    private async Task<T> CallAsync<T>(
        HttpRequestMessage request, Func<Stream, T> read, TimeSpan patience, CancellationToken cancellation)
    {
        using var body = new MemoryStream();
        await CopyAsync(request, body, patience, cancellation);
        body.Position = 0;
        try
        {
            return read(body);
        }
        catch (JsonException error)
        {
            throw new JobFailedException($"cannot understand the answer of {address}: {error.Message}");
        }
    }

    private async Task CopyAsync(HttpRequestMessage request, Stream target, TimeSpan patience, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using HttpRequestMessage owned = request;
        using HttpResponseMessage response =
            await Hear(() => http.SendAsync(owned, HttpCompletionOption.ResponseHeadersRead, deadline.Token));
        if (!response.IsSuccessStatusCode)
            throw Refusal((int)response.StatusCode, await Hear(() => response.Content.ReadAsByteArrayAsync(deadline.Token)));
        Stream body = await response.Content.ReadAsStreamAsync(cancellation);
        byte[] buffer = new byte[1 << 16];
        while (await Hear(() => body.ReadAsync(buffer, deadline.Token).AsTask()) is > 0 and int count)
            target.Write(buffer, 0, count);

        // Only the network's failures pass through here, so that a full disk at this end is not blamed on the coordinator.
        async Task<T> Hear<T>(Func<Task<T>> receive)
        {
            try
            {
                deadline.CancelAfter(patience);
                T heard = await receive();
                deadline.CancelAfter(Timeout.InfiniteTimeSpan);
                return heard;
            }
            catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                throw Unheard(error);
            }
        }
    }

    private JobFailedException Unheard(Exception error)
    {
        if (wrongCertificate)
            return new JobFailedException($"{address} lacks the certificate of these --credentials, so it was sent nothing");
        string reason = error switch
        {
            OperationCanceledException => "it does not answer",
            { InnerException: AuthenticationException } => "it does not speak TLS; was it started without --credentials?",
            HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded }
                when address.StartsWith("http:", StringComparison.Ordinal) =>
                "it closed the connection; if it was started with --credentials, they are needed here too",
            _ => error.GetBaseException().Message,
        };
        return new NoAnswerException($"cannot reach the coordinator at {address}: {reason}");
    }

    private Exception Refusal(int status, byte[] body)
    {
        try
        {
            ErrorAnswer answer = JsonSerializer.Deserialize(body, StatusJson.Default.ErrorAnswer) ?? throw new JsonException();
            return new JobErrorException(answer.Error);
        }
        catch (JsonException)
        {
            // A proxy answers like this while the coordinator behind it restarts.
            return new NoAnswerException($"cannot reach the coordinator at {address}: something else answered HTTP {status}");
        }
    }
}
