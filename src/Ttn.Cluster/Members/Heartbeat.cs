using Serilog;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Members;

/// <summary>A file that workers keep fresh while they are in a cluster, for <c>ttn health --worker</c> to find.</summary>
internal sealed class Heartbeat : IDisposable
{
    private static readonly TimeSpan Stale = TimeSpan.FromSeconds(10);

    private bool beating;
    private bool warned;

    public static bool IsFresh => (DateTime.UtcNow - File.GetLastWriteTimeUtc(FilePath)).Duration() < Stale;

    private static string FilePath => Path.Combine(Path.GetTempPath(), $"ttn-worker-{Environment.UserName}.joined");

    public void Report(bool joined)
    {
        try
        {
            if (joined)
            {
                // Renamed into place, so that a link which someone left in the shared folder is never followed.
                using var fresh = new AtomicFile(FilePath, inSharedFolder: true);
                fresh.Commit(durable: false);
            }
            else if (beating)
            {
                File.Delete(FilePath);
            }

            beating = joined;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!warned)
                Log.Warning("`ttn health --worker` cannot see this worker: {Reason:l}", error.Message);
            warned = true;
        }
    }

    public void Dispose() => Report(joined: false);
}
