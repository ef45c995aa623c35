using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ttn.Cli.Exiting;
using Ttn.Cli.Files;
using Ttn.Cli.Reporting;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;
using Ttn.Jobs.Running;

namespace Ttn.Cli.Serving;

/// <summary>
/// Answers calls that come as lines of JSON. Each has an <c>id</c>, and one of: a <c>job</c> of the HTTP API, with the
/// <c>files</c> that go with it; <c>cancel</c>; or a result to <c>show</c>. Calls overlap, and all but a cancelling get one last
/// reply: a <c>result</c>, an <c>error</c> or <c>html</c>.
/// </summary>
/// <param name="run">Does a job.</param>
/// <param name="output">For the replies.</param>
internal sealed class Session(Func<Request, JobContext, CancellationToken, Task<Result>> run, Stream output)
{
    private readonly ConcurrentDictionary<long, (CancellationTokenSource Stop, Task Ended)> running = new();

    /// <summary>Until the input ends, as it does when the caller dies. Jobs that are still running are then cancelled.</summary>
    public async Task ServeAsync(Stream input, CancellationToken cancellation)
    {
        _ = Task.Run(ResultJson.Prepare, CancellationToken.None);
        using var lines = new StreamReader(input, bufferSize: 1 << 16);
        while (lines.ReadLine() is { } line)
            Receive(line, cancellation);
        Task[] ending = [.. running.Values.SelectMany(call => new[] { call.Stop.CancelAsync(), call.Ended })];
        await Task.WhenAll(ending).WaitAsync(Lifetime.Grace, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Starts on one call.</summary>
    public void Receive(string line, CancellationToken cancellation)
    {
        using var document = JsonDocument.Parse(line);
        JsonElement call = document.RootElement;
        long id = call.GetProperty("id").GetInt64();
        var replies = new Replies(id, output);
        try
        {
            if (call.TryGetProperty("job", out JsonElement job))
            {
                var files = new CallFiles(call.GetProperty("files"));
                Start(id, files.AddTo(RequestJson.Read(job)), files, replies, cancellation);
            }
            else if (call.TryGetProperty("show", out JsonElement result))
            {
                replies.SendHtml(
                    ReportPage.Fragment(ResultJson.Read(new MemoryStream([.. JsonMarshal.GetRawUtf8Value(result)]))));
            }
            else if (running.TryGetValue(id, out (CancellationTokenSource Stop, Task) known))
            {
                _ = known.Stop.CancelAsync();
            }
        }
        catch (Exception error)
        {
            replies.Send(JobError.Of(error));
        }
    }

    private void Start(long id, Request request, CallFiles files, Replies replies, CancellationToken cancellation)
    {
        var stop = new CancellationTokenSource();
        var ended = new TaskCompletionSource();
        running[id] = (stop, ended.Task);
        _ = AnswerAsync();

        async Task AnswerAsync()
        {
            try
            {
                using CancellationTokenRegistration onSignal = cancellation.Register(stop.Cancel);
                using ResultFiles written = files.Create(stop.Token);
                var listeners = new JobContext { Progress = replies, Notify = replies.SendNote };
                replies.Send(
                    await written.FillAsync(context => run(request, context, stop.Token), listeners, request.Source.Name));
            }
            catch (Exception error)
            {
                replies.Send(
                    stop.IsCancellationRequested ? new JobError(JobError.Failed, "the job was cancelled") : JobError.Of(error));
            }

            running.TryRemove(id, out _);
            ended.SetResult();
        }
    }
}
