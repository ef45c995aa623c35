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
/// <c>files</c> that go with it; <c>cancel</c>; or a result to <c>show</c>. All but a cancelling get one last reply: a
/// <c>result</c>, an <c>error</c> or <c>html</c>. Jobs take turns in the order of their calls, from reading their files to
/// writing them, so each has the whole budget and sees what the one before has saved.
/// </summary>
/// <param name="run">Does a job.</param>
/// <param name="isRemote">Whether that is on a cluster, where jobs that have no files need not take turns.</param>
internal sealed class Session(Func<Request, JobContext, CancellationToken, Task<Result>> run, bool isRemote)
{
    private readonly ConcurrentDictionary<long, (CancellationTokenSource Stop, Task Ended)> running = new();
    private Task lastInTurn = Task.CompletedTask;

    /// <summary>Until the input ends, as it does when the caller dies. Jobs that are still running are then cancelled.</summary>
    public async Task ServeAsync(Stream input, Stream output, CancellationToken cancellation)
    {
        using var lines = new StreamReader(input, bufferSize: 1 << 16);
        while (lines.ReadLine() is { } line)
            Receive(line, output, cancellation);
        Task[] ending = [.. running.Values.SelectMany(call => new[] { call.Stop.CancelAsync(), call.Ended })];
        await Task.WhenAll(ending).WaitAsync(Lifetime.Grace, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Starts on one call. Only one thread may do this at a time.</summary>
    public void Receive(string line, Stream output, CancellationToken cancellation)
    {
        using var document = JsonDocument.Parse(line, new() { MaxDepth = int.MaxValue });
        JsonElement call = document.RootElement;
        long id = call.GetProperty("id").GetInt64();
        var replies = new Replies(id, output);
        try
        {
            if (call.TryGetProperty("job", out JsonElement job))
            {
                _ = AnswerAsync(id, RequestJson.Read(job), new CallFiles(call.GetProperty("files")), replies, cancellation);
            }
            else if (call.TryGetProperty("show", out JsonElement result))
            {
                using var json = new MemoryStream([.. JsonMarshal.GetRawUtf8Value(result)]);
                replies.SendHtml(ReportPage.Fragment(ResultJson.Read(json)));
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

    private async Task AnswerAsync(long id, Request request, CallFiles files, Replies replies, CancellationToken cancellation)
    {
        (var stop, var ended) = (new CancellationTokenSource(), new TaskCompletionSource());
        (running[id], Task earlier) = ((stop, ended.Task), Task.CompletedTask);
        if (!isRemote || !files.IsEmpty)
            (earlier, lastInTurn) = (lastInTurn, Task.WhenAll(lastInTurn, ended.Task));
        try
        {
            using CancellationTokenRegistration onSignal = cancellation.Register(stop.Cancel);
            await earlier.WaitAsync(stop.Token);
            request = files.AddTo(request);
            using ResultFiles written = files.Create(stop.Token);
            var listeners = new JobContext { Progress = replies, Notify = replies.SendNote };
            replies.Send(await written.FillAsync(context => run(request, context, stop.Token), listeners, request.Source.Name));
        }
        catch (Exception error)
        {
            replies.Send(stop.IsCancellationRequested ? new(JobError.Failed, "the job was cancelled") : JobError.Of(error));
        }
        finally
        {
            running.TryRemove(id, out _);
            ended.SetResult();
        }
    }
}
