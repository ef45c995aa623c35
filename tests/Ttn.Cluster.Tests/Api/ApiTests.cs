using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Ttn.Circuits.Text;
using Ttn.Cluster.Api;
using Ttn.Cluster.Queue;
using Ttn.Cluster.Security;
using Ttn.Cluster.Tests.Queue;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Tests.Api;

public sealed class ApiTests
{
    private const string Least = """{"source": "qreg q[1];"}""";

    [Fact]
    public async Task A_client_follows_a_job_to_its_result_and_state_vector()
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        using var client = new ApiClient(server.Address);
        string id = (await client.SubmitAsync(QueueRig.Seeded(7).With(o => o with { StateVector = true }), default)).Id;
        Execution call = await rig.Executor.NextAsync();
        var progress = new JobProgress(JobPhase.Gates, 1, 2, 3, 0.5, 4);
        call.Context.Progress!.Report(progress);
        Assert.Equal(progress, (await client.StatusAsync(id, TimeSpan.Zero, default)).Progress);
        Assert.Contains(
            "not ended", (await Assert.ThrowsAsync<JobErrorException>(() => client.ResultAsync(id, default))).Message);

        Task<JobStatus> poll = client.StatusAsync(id, TimeSpan.FromHours(1), default);
        byte[] vector = new byte[300_000];
        new Random(1).NextBytes(vector);
        await call.Context.StateVector!.WriteAsync(vector);
        call.Finish();
        Assert.Equal(JobState.Done, (await poll.WaitAsync(QueueRig.Patience)).State);
        Assert.Equal(7, (await client.ResultAsync(id, default)).Seed);
        using var fetched = new MemoryStream();
        await client.StateVectorAsync(id, fetched, default);
        Assert.Equal(vector, fetched.ToArray());
    }

    [Fact]
    public async Task The_status_has_the_documented_fields()
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        rig.Submit(0);
        (await rig.Executor.NextAsync()).Context.Progress!.Report(new JobProgress(JobPhase.Gates, 1, 2, 3, 0.5, 4));
        JsonNode status = JsonNode.Parse((await SendAsync(server, "v1/status")).Body)!;
        Assert.Equal(
            """[{"name":"host:1","threads":2,"backend":"scripted","memory_budget":30,"memory_used":10,"memory_resident":20,"""
            + "\"subtrees\":" + """[{"root":4,"nodes":5,"qubits":6}],"load":0}]""",
            status["workers"]!.ToJsonString());
        JsonObject job = status["jobs"]![0]!.AsObject();
        Assert.Equal(["id", "name", "state", "submitted", "events", "started", "progress"], job.Select(field => field.Key));
        Assert.Equal("running", (string?)job["state"]);
        Assert.Equal(
            """{"phase":"gates","done":1,"total":2,"max_bond":3,"fidelity":0.5,"state_bytes":4}""",
            job["progress"]!.ToJsonString());
    }

    [Theory]
    [InlineData("v1/jobs", """{"source": "", "shot": 1}""", 400, "shots")]
    [InlineData("v1/jobs", "{", 400, "not valid JSON")]
    [InlineData("v1/jobs/1-abcdef/cancel", "", 404, "no job")]
    [InlineData("v1/jobs/..%2F..%2Fjobs/result", null, 404, "no job")]
    [InlineData("v1/jobs/1-abcdef?wait=NaN", null, 400, "wait")]
    [InlineData("v2/jobs", null, 404, "no route")]
    public async Task A_bad_request_is_told_what_is_wrong(string path, string? body, int status, string words)
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        (int Status, string Body) answer = await SendAsync(server, path, body);
        Assert.Equal(status, answer.Status);
        Assert.Contains(words, answer.Body);
    }

    [Fact]
    public async Task What_a_web_page_could_send_is_refused()
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        Assert.Equal(403, (await SendAsync(server, "v1/jobs", change: request => request.Headers.Host = "page.example")).Status);
        Assert.Equal(
            415, (await SendAsync(server, "v1/jobs", change: request => Post(request, new StringContent(Least)))).Status);
        Assert.Equal(
            403, (await SendAsync(server, "v1/jobs", Least, request => request.Headers.Add("Sec-Fetch-Site", "cross-site")))
                .Status);
        Assert.Empty(rig.Queue.Jobs);
    }

    [Fact]
    public async Task A_job_can_be_deleted_once_it_has_ended()
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        using var client = new ApiClient(server.Address);
        string id = rig.Submit(0);
        await rig.Executor.NextAsync();

        Assert.Contains(
            "not ended", (await Assert.ThrowsAsync<JobErrorException>(() => client.DeleteAsync(id, default))).Message);
        await client.CancelAsync(id, default);
        Assert.Equal(JobState.Cancelled, (await client.DeleteAsync(id, default)).State);

        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(rig.Folder, "jobs")));
        Assert.Empty(rig.Queue.Jobs);
        Assert.Contains("no job", (await Assert.ThrowsAsync<JobErrorException>(() => client.DeleteAsync(id, default))).Message);
    }

    [Fact]
    public async Task The_metrics_count_jobs_workers_and_links()
    {
        await using var rig = new QueueRig();
        await using ApiServer server = await ServeAsync(rig);
        string[] ids = [rig.Submit(0), rig.Submit(1), rig.Submit(2)];
        (await rig.Executor.NextAsync()).Finish();
        await rig.EndOfAsync(ids[0]);
        (await rig.Executor.NextAsync()).Context.Watcher!.HasCheckpointed();

        await SendAsync(server, "metrics");
        string[] lines = (await SendAsync(server, "metrics")).Body.Split('\n');

        string[] expected =
        [
            """ttn_jobs{state="queued"} 1""", """ttn_jobs{state="running"} 1""", """ttn_jobs_ended_total{state="done"} 1""",
            "ttn_job_wait_seconds_count 2", "ttn_job_run_seconds_count 1", "ttn_workers 1", "ttn_workers_lost_total 3",
            """ttn_worker_memory_used_bytes{worker="host:1"} 10""", """ttn_link_bytes_total{from="host:1",to="host:2"} 800""",
            "ttn_checkpoints_total 1",
        ];
        Assert.All(expected, line => Assert.Contains(line, lines));
    }

    [Fact]
    public async Task A_long_queue_and_a_large_body_are_refused()
    {
        await using var rig = new QueueRig(capacity: 1);
        await using ApiServer server = await ServeAsync(rig);
        Assert.Equal(201, (await SendAsync(server, "v1/jobs", Least)).Status);
        Assert.Equal(429, (await SendAsync(server, "v1/jobs", Least)).Status);
        rig.Queue.Cancel(rig.Queue.Jobs[0].Id);
        Assert.Equal(201, (await SendAsync(server, "v1/jobs", Least)).Status);
        Assert.Equal(413, (await SendAsync(server, "v1/jobs", change: request =>
        {
            Post(request, new ByteArrayContent(new byte[RequestLimit.Bytes + 1]));
            request.Content!.Headers.ContentType = new("application/json");
            request.Headers.ExpectContinue = true;
        })).Status);
    }

    [Fact]
    public async Task Only_the_right_token_and_the_right_certificate_get_through()
    {
        await using var rig = new QueueRig();
        Credentials ours = new(Path.Combine(rig.Folder, "ours")), theirs = new(Path.Combine(rig.Folder, "theirs"));
        Assert.True(ours.Create([]) && theirs.Create([]));
        await using ApiServer server = await ServeAsync(rig, new ApiSecrets(ours.ReadCertificateWithKey(), ours.ReadToken()));
        using ApiClient right = new(server.Address, ours.ReadCertificate(), ours.ReadToken()),
            wrongToken = new(server.Address, ours.ReadCertificate(), theirs.ReadToken()),
            noToken = new(server.Address, ours.ReadCertificate()),
            wrongCertificate = new(server.Address, theirs.ReadCertificate(), ours.ReadToken());
        Request job = QueueRig.Seeded(0);

        Assert.Contains(
            "token", (await Assert.ThrowsAsync<JobErrorException>(() => wrongToken.SubmitAsync(job, default))).Message);
        Assert.Contains("token", (await Assert.ThrowsAsync<JobErrorException>(() => noToken.ClusterAsync(default))).Message);
        Exception refused = await Assert.ThrowsAsync<JobFailedException>(() => wrongCertificate.SubmitAsync(job, default));
        Assert.Contains("certificate", refused.Message);
        Assert.Equal("ok", (await noToken.HealthAsync(default)).Status);
        Assert.Empty(rig.Queue.Jobs);
        Assert.Equal((await right.SubmitAsync(job, default)).Id, Assert.Single(rig.Queue.Jobs).Id);
        Assert.Throws<InputException>(
            () => new ApiClient(new UriBuilder(server.Address) { Scheme = "http" }.Uri, token: "secret"));
    }

    private static Task<ApiServer> ServeAsync(QueueRig rig, ApiSecrets? secrets = null) =>
        ApiServer.StartAsync(new IPEndPoint(IPAddress.Loopback, 0), secrets, rig.Queue, rig.Store);

    private static void Post(HttpRequestMessage request, HttpContent content) =>
        (request.Method, request.Content) = (HttpMethod.Post, content);

    private static async Task<(int Status, string Body)> SendAsync(
        ApiServer server, string path, string? json = null, Action<HttpRequestMessage>? change = null)
    {
        using var http =
            new HttpClient(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = QueueRig.Patience });
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(server.Address, path));
        if (json is not null)
            Post(request, new StringContent(json, Encoding.UTF8, "application/json"));
        change?.Invoke(request);
        using HttpResponseMessage response = await http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
