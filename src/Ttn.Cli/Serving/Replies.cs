using System.Diagnostics;
using System.Text.Json;
using Ttn.Cluster.Queue;
using Ttn.Jobs.Results;

namespace Ttn.Cli.Serving;

/// <summary>The replies to one call, a line of JSON each. Any thread may send one.</summary>
internal sealed class Replies(long id, Stream output) : IProgress<JobProgress>
{
    private static readonly TimeSpan BetweenReports = TimeSpan.FromMilliseconds(200);

    private long lastReport = Stopwatch.GetTimestamp();

    public void Send(Result result) => Send("result", line => ResultJson.Write(result, line));

    public void Send(JobError error) => Send("error", line => JsonSerializer.Serialize(line, error, StatusJson.Default.JobError));

    public void SendNote(string sentence) => SendText("note", sentence);

    public void SendHtml(string html) => SendText("html", html);

    public void Report(JobProgress value)
    {
        if (Stopwatch.GetElapsedTime(lastReport) < BetweenReports)
            return;
        lastReport = Stopwatch.GetTimestamp();
        Send("progress", line => JsonSerializer.Serialize(line, value, StatusJson.Default.JobProgress));
    }

    private void SendText(string kind, string text) =>
        Send(kind, line => JsonSerializer.Serialize(line, text, StatusJson.Default.String));

    private void Send(string kind, Action<Stream> writeValue)
    {
        using var line = new MemoryStream();
        line.Write(System.Text.Encoding.ASCII.GetBytes($$"""{"id":{{id}},"{{kind}}":"""));
        writeValue(line);
        line.Write("}\n"u8);
        lock (output)
            line.WriteTo(output);
    }
}
