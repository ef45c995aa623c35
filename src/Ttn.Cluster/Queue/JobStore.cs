using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using Serilog;
using Ttn.Circuits.Text;
using Ttn.Engine.Storage;
using Ttn.Jobs.Requests;
using Ttn.Jobs.Results;

namespace Ttn.Cluster.Queue;

/// <summary>
/// The jobs on disk, each in <c>jobs/ID/</c>. A job exists once its folder has its name, and has ended once its
/// <c>status.json</c> says so; whatever else a crash leaves behind is swept away at the next start.
/// </summary>
internal sealed partial class JobStore : IDisposable
{
    private const int Version = 1;
    private const string JobFile = "job.json";
    private const string StatusFile = "status.json";

    private readonly FileStream ownership;
    private readonly string jobs;
    private long lastNumber;

    /// <exception cref="JobFailedException">The folder cannot be used, or another coordinator has it.</exception>
    public JobStore(string dataFolder)
    {
        DataFolder = Path.GetFullPath(dataFolder);
        jobs = Path.Combine(DataFolder, "jobs");
        string lockFile = Path.Combine(DataFolder, "coordinator.lock");
        try
        {
            Directory.CreateDirectory(jobs);
            AtomicFile.FlushFolder(DataFolder);
            ownership = new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            throw new JobFailedException(error is IOException && File.Exists(lockFile)
                ? $"another coordinator seems to be using '{DataFolder}'; stop it, or choose another --data ({error.Message})"
                : $"cannot keep jobs in '{DataFolder}'; let this user write there, or choose another --data ({error.Message})");
        }
    }

    public string DataFolder { get; }

    /// <summary>Relative to the data folder, which each member may see under another path.</summary>
    public static string Checkpoints(string id) => $"jobs/{id}/checkpoints";

    /// <summary>The job's place in the order of submission.</summary>
    public static long Number(string id) => long.Parse(id.AsSpan(0, id.IndexOf('-')), CultureInfo.InvariantCulture);

    public string ResultPath(string id) => Path.Combine(jobs, id, "result.json");

    public string StateVectorPath(string id) => Path.Combine(jobs, id, "statevector.npy");

    public string SavedStatePath(string id) => Path.Combine(jobs, id, "state.ttn");

    /// <summary>Every job, oldest first. To be read to its end before the first <see cref="Add"/>.</summary>
    public IEnumerable<StoredStatus> Recover()
    {
        foreach (string unfinished in Directory.GetDirectories(jobs, "*" + AtomicFile.Unfinished))
            Remove(unfinished);
        foreach (string id in new DirectoryInfo(jobs).GetDirectories().Select(folder => folder.Name).Where(IsId).OrderBy(Number))
        {
            lastNumber = Number(id);
            if (Read(id, out bool sound) is not { } stored)
                continue;
            if (!sound)
                Log.Warning("{Problem:l}", stored.Status.Error!.Message);
            else if (stored.Status.HasEnded())
                Tidy(id, stored.Status.State);
            yield return stored;
        }
    }

    /// <summary>Stores a new job, wholly or not at all. Calls must not overlap.</summary>
    public JobStatus Add(Request request)
    {
        // The random part keeps a client from getting another job's result out of a coordinator that started afresh.
        string id = $"{++lastNumber}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";
        var status = new JobStatus(id, request.Source.Name, JobState.Queued, DateTime.UtcNow, []);
        string folder = Path.Combine(jobs, id), draft = folder + AtomicFile.Unfinished;
        try
        {
            Directory.CreateDirectory(draft);
            AtomicFile.Write(Path.Combine(draft, JobFile), stream => RequestJson.Write(request, stream));
            WriteStatus(draft, status, crashes: 0);
            Directory.Move(draft, folder);
            AtomicFile.FlushFolder(jobs);
            return status;
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            Remove(draft);
            Remove(folder);
            throw;
        }
    }

    public void Save(JobStatus status, int crashes) => WriteStatus(Path.Combine(jobs, status.Id), status, crashes);

    /// <summary>Null if there is no such job. A damaged one has failed.</summary>
    public JobStatus? Find(string id) => Read(id, out _)?.Status;

    public Request ReadRequest(string id)
    {
        try
        {
            using FileStream stream = File.OpenRead(Path.Combine(jobs, id, JobFile));
            return RequestJson.Read(stream);
        }
        catch (Exception error) when (error is InputException || AtomicFile.IsDiskFault(error))
        {
            throw new JobFailedException(Damaged(id, JobFile, error));
        }
    }

    /// <summary>Deletes what a job that ended in this state does not need.</summary>
    public void Tidy(string id, JobState state)
    {
        Remove(Path.Combine(DataFolder, Checkpoints(id)));
        foreach (string output in (string[])[ResultPath(id), StateVectorPath(id), SavedStatePath(id), DetailsPath(id)])
        {
            Remove(output + AtomicFile.Unfinished);
            if (state != JobState.Done)
                Remove(output);
        }
    }

    /// <summary>For the page alone, so they are done without if they cannot be written.</summary>
    public void KeepDetails(string id, RunDetails? details)
    {
        try
        {
            File.WriteAllBytes(DetailsPath(id), JsonSerializer.SerializeToUtf8Bytes(details!, StatusJson.Default.RunDetails));
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            Log.Debug(error, "Cannot store the details of job {JobId:l}", id);
        }
    }

    /// <summary>That of a job which is done, with its details if they can be read.</summary>
    public Result ReadResult(string id)
    {
        using FileStream file = File.OpenRead(ResultPath(id));
        Result result = ResultJson.Read(file);
        try
        {
            return result.Details is not null ? result : result with
            {
                Details = JsonSerializer.Deserialize(File.ReadAllBytes(DetailsPath(id)), StatusJson.Default.RunDetails),
            };
        }
        catch (Exception error) when (error is JsonException || AtomicFile.IsDiskFault(error))
        {
            return result;
        }
    }

    /// <summary>The bytes of a job that has ended; 0 if they cannot be counted.</summary>
    public long SizeOf(string id)
    {
        try
        {
            return new DirectoryInfo(Path.Combine(jobs, id)).EnumerateFiles().Sum(file => file.Length);
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            return 0;
        }
    }

    /// <summary>Wholly or not at all: the folder first loses its name.</summary>
    public void Delete(string id)
    {
        string folder = Path.Combine(jobs, id), doomed = folder + AtomicFile.Unfinished;
        try
        {
            Directory.Move(folder, doomed);
        }
        catch (DirectoryNotFoundException)
        {
            // Someone else was quicker.
        }

        Remove(doomed);
    }

    public void Dispose() => ownership.Dispose();

    private static bool IsId(string text) => IdPattern().IsMatch(text);

    [GeneratedRegex(@"\A[0-9]{1,15}-[0-9a-f]{6}\z")]
    private static partial Regex IdPattern();

    private static string Damaged(string id, string file, Exception error) => $"cannot read {file} of job {id}: {error.Message}";

    private static void WriteStatus(string folder, JobStatus status, int crashes) => AtomicFile.Write(
        Path.Combine(folder, StatusFile),
        stream => JsonSerializer.Serialize(stream, new StoredStatus(Version, status, crashes), StatusJson.Default.StoredStatus));

    private static void Remove(string path)
    {
        try
        {
            if (Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            else if (File.Exists(path))
                File.Delete(path);
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            Log.Warning("Cannot delete {Path}: {Reason:l}", path, error.Message);
        }
    }

    private string DetailsPath(string id) => Path.Combine(jobs, id, "details.json");

    private StoredStatus? Read(string id, out bool sound)
    {
        sound = false;
        string folder = Path.Combine(jobs, id);
        if (!IsId(id) || !Directory.Exists(folder))
            return null;
        try
        {
            using FileStream stream = File.OpenRead(Path.Combine(folder, StatusFile));
            StoredStatus? stored = JsonSerializer.Deserialize(stream, StatusJson.Default.StoredStatus);
            sound = stored?.Version == Version && stored.Status.Id == id;
            return sound ? stored : throw new JsonException($"It is not this job's status in version {Version}.");
        }
        catch (Exception error) when (error is JsonException || AtomicFile.IsDiskFault(error))
        {
            DateTime time = Directory.GetLastWriteTimeUtc(folder);
            var damage = new JobError(JobError.Failed, Damaged(id, StatusFile, error));
            return new StoredStatus(Version, new JobStatus(id, "", JobState.Failed, time, [], Ended: time, Error: damage), 0);
        }
    }
}
