using System.Globalization;
using System.Text;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using Serilog;
using Ttn.Circuits.Text;
using Ttn.Cluster.Queue;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Api;

/// <summary>What each route of the HTTP API does.</summary>
internal sealed class ApiRoutes(JobQueue queue, JobStore store, RequestGuard guard, IPage? page, CancellationToken stopping)
    : IDisposable
{
    private const int LongestWaitSeconds = 3600;

    private readonly SemaphoreSlim largeBodies = new(1);

    public async Task HandleAsync(HttpContext http)
    {
        IHeaderDictionary headers = http.Response.Headers;
        (headers.XContentTypeOptions, headers.CacheControl, headers["Cross-Origin-Resource-Policy"]) =
            ("nosniff", "no-store", "same-origin");
        headers.ContentSecurityPolicy = "default-src 'none'; frame-ancestors 'none'; sandbox";
        try
        {
            await RouteAsync(http);
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            (int status, JobError body) = error switch
            {
                RefusalException refusal => (refusal.Status, refusal.Error),
                BadHttpRequestException { StatusCode: 413 } => (413, RequestLimit.Exceeded),
                BadHttpRequestException bad => (bad.StatusCode, new JobError(JobError.BadInput, bad.Message)),
                _ => (error is InputException ? 400 : 500, JobError.Of(error)),
            };
            if (status >= 500)
                Log.Warning(error, "A request failed: {Problem:l}", body.Message);
            http.Response.StatusCode = status;
            http.Response.ContentLength = null;
            await Send(http, new ErrorAnswer(body), StatusJson.Default.ErrorAnswer);
        }
    }

    public void Dispose() => largeBodies.Dispose();

    private static Task Send<T>(HttpContext http, T value, JsonTypeInfo<T> type) => http.Response.WriteAsJsonAsync(value, type);

    private static Task SendBytes(HttpContext http, string type, byte[] body)
    {
        (http.Response.ContentType, http.Response.ContentLength) = (type, body.Length);
        return http.Response.Body.WriteAsync(body, http.RequestAborted).AsTask();
    }

    private static Task SendHtml(HttpContext http, string html) =>
        SendBytes(http, "text/html; charset=utf-8", Encoding.UTF8.GetBytes(html));

    private static RefusalException NoJob(string id) =>
        new(404, JobError.BadInput, $"there is no job {PastedText.Quote(id)}", "`ttn status` lists the jobs");

    private async Task RouteAsync(HttpContext http)
    {
        string[] path = (http.Request.Path.Value ?? "").Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (path is [] && page is not null && HttpMethods.IsGet(http.Request.Method))
        {
            await SendPageAsync(http, page);
            return;
        }

        if (path is not ["v1", "health"])
            guard.Check(http.Request);
        StatusJson json = StatusJson.Default;
        await ((http.Request.Method, path) switch
        {
            ("GET", ["v1", "health"]) => Send(http, new HealthAnswer("ok"), json.HealthAnswer),
            ("GET", ["v1", "status"]) => Send(http, new ClusterStatus(queue.Workers, queue.Jobs), json.ClusterStatus),
            ("GET", ["v1", "jobs"]) => Send(http, new JobList(queue.Jobs), json.JobList),
            ("POST", ["v1", "jobs"]) => SubmitAsync(http),
            ("GET", ["v1", "jobs", var id]) => Send(http, await StatusAsync(http, id), json.JobStatus),
            ("GET", ["v1", "jobs", var id, "result"]) => DownloadAsync(http, id, "result", store.ResultPath, "application/json"),
            ("GET", ["v1", "jobs", var id, "statevector"]) =>
                DownloadAsync(http, id, "state vector", store.StateVectorPath, "application/octet-stream"),
            ("GET", ["v1", "jobs", var id, "state"]) =>
                DownloadAsync(http, id, "saved state", store.SavedStatePath, "application/octet-stream"),
            ("POST", ["v1", "jobs", var id, "cancel"]) => Send(http, queue.Cancel(id) ?? throw NoJob(id), json.JobStatus),
            ("DELETE", ["v1", "jobs", var id]) => Send(http, await DeleteAsync(id), json.JobStatus),
            ("GET", ["metrics"]) => SendBytes(http, "text/plain; version=0.0.4; charset=utf-8", queue.Metrics.Scrape()),
            ("GET", ["page", var id]) when page is not null => SendHtml(http, PieceOf(await StatusAsync(http, id), page)),
            _ => throw new RefusalException(
                404, JobError.BadInput, $"there is no route {http.Request.Method} {http.Request.Path}"),
        });
    }

    /// <summary>A browser cannot bring the token to a page, so the refusal is the page too, which then asks for it.</summary>
    private Task SendPageAsync(HttpContext http, IPage shown)
    {
        try
        {
            guard.Check(http.Request, mayBeLinked: true);
        }
        catch (RefusalException refusal) when (refusal.Status == 401)
        {
            http.Response.StatusCode = 401;
        }

        (http.Response.Headers.ContentSecurityPolicy, http.Response.Headers["Cross-Origin-Opener-Policy"]) =
            (shown.Policy, "same-origin");
        return SendHtml(http, shown.Html);
    }

    private string PieceOf(JobStatus job, IPage shown) =>
        job.State == JobState.Done ? shown.ReportOf(store.ReadResult(job.Id))
        : queue.NodesOf(job.Id) is { } nodes ? shown.TreeOf(nodes)
        : "";

    private async Task<JobStatus> DeleteAsync(string id) => await queue.DeleteAsync(id) switch
    {
        null => throw NoJob(id),
        var status when status.HasEnded() => status,
        _ => throw new RefusalException(409, JobError.Failed, $"job {id} has not ended yet", $"`ttn cancel {id}` stops it"),
    };

    private async Task SubmitAsync(HttpContext http)
    {
        if (http.Request.ContentLength > RequestLimit.Bytes)
            throw new RefusalException(413, RequestLimit.Exceeded);
        if (queue.IsFull)
            throw QueueFull();
        bool large = http.Request.ContentLength is null or > RequestLimit.LargeBytes;
        if (large)
            await largeBodies.WaitAsync(http.RequestAborted);
        JobStatus status;
        try
        {
            using var body = new MemoryStream((int)(http.Request.ContentLength ?? 0));
            await http.Request.Body.CopyToAsync(body, http.RequestAborted);
            body.Position = 0;
            status = Submit(RequestJson.Read(body));
        }
        finally
        {
            if (large)
                largeBodies.Release();
        }

        http.Response.StatusCode = 201;
        http.Response.Headers.Location = $"/v1/jobs/{status.Id}";
        await Send(http, status, StatusJson.Default.JobStatus);
    }

    private JobStatus Submit(Request request)
    {
        try
        {
            return queue.Submit(request) ?? throw QueueFull();
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            throw new RefusalException(
                507, JobError.Failed, $"the coordinator cannot store the job: {error.Message}", "make room in its --data folder");
        }
    }

    private RefusalException QueueFull() =>
        new(429, JobError.Failed, $"the queue is full, with {queue.Capacity} unfinished jobs", "try again when some have ended");

    private async Task<JobStatus> StatusAsync(HttpContext http, string id)
    {
        string wait = (string?)http.Request.Query["wait"] ?? "0";
        bool isNumber = double.TryParse(wait, CultureInfo.InvariantCulture, out double seconds);
        if (!isNumber || seconds is not (>= 0 and <= LongestWaitSeconds))
            throw new InputException($"\"wait\" needs a number of seconds from 0 to {LongestWaitSeconds}");
        using var endWait = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        return await queue.StatusAsync(id, TimeSpan.FromSeconds(seconds), endWait.Token) ?? throw NoJob(id);
    }

    private async Task DownloadAsync(HttpContext http, string id, string what, Func<string, string> pathOf, string contentType)
    {
        JobStatus status = await StatusAsync(http, id);
        if (status.Error is { } error)
            throw new RefusalException(422, error);
        if (status.State != JobState.Done)
            throw new RefusalException(409, JobError.Failed, $"job {id} has not ended yet");
        var file = new FileInfo(pathOf(status.Id));
        if (!file.Exists)
            throw new RefusalException(404, JobError.BadInput, $"job {id} has no {what}: it was not asked for, or was deleted");
        http.Response.ContentType = contentType;
        http.Response.ContentLength = file.Length;
        await http.Response.SendFileAsync(file.FullName, http.RequestAborted);
    }
}
