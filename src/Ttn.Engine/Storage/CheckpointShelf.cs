using System.Globalization;

namespace Ttn.Engine.Storage;

/// <summary>
/// The checkpoints of one run on disk: a folder for each, named by the run's key, the step and a random tag, so that a node
/// of an abandoned attempt can never write into a later one's. A checkpoint exists once its index has been renamed into place.
/// </summary>
/// <param name="dataFolder">The folder to which nodes' paths are relative.</param>
/// <param name="folder">The job's folder within it.</param>
/// <param name="key">Says which run this is. Folders with other keys are left alone.</param>
internal sealed class CheckpointShelf(string dataFolder, string folder, string key)
{
    /// <summary>One to resume from, and one in case that is corrupt.</summary>
    private const int Kept = 2;

    private const string IndexName = "index";

    public bool IsEmpty => !File.Exists(ShotsPath) && Committed().Count == 0;

    private string ShotsPath => Path.Combine(dataFolder, folder, key + ".shots");

    public static string NodePath(string checkpoint, int node) => $"{checkpoint}/node-{node}";

    /// <summary>The committed checkpoints, the latest first.</summary>
    public List<string> Committed() => [.. All().Where(name => File.Exists(Path.Combine(dataFolder, name, IndexName)))];

    public Checkpoint Read(string checkpoint)
    {
        using FileStream file = File.OpenRead(Path.Combine(dataFolder, checkpoint, IndexName));
        return Checkpoint.Read(file);
    }

    /// <summary>Makes the folder for a checkpoint after this many operations.</summary>
    public string Begin(int done)
    {
        string name = string.Create(CultureInfo.InvariantCulture, $"{folder}/{key}-{done:D10}-{Random.Shared.Next():x8}");
        Directory.CreateDirectory(Path.Combine(dataFolder, name));
        return name;
    }

    /// <summary>Flushes the nodes' files to the disk, commits their checkpoint, and removes those no longer needed.</summary>
    public void Commit(string name, Checkpoint checkpoint)
    {
        for (int node = 0; node < checkpoint.State.Nodes.Length; node++)
        {
            using var record = new FileStream(Path.Combine(dataFolder, NodePath(name, node)), FileMode.Open, FileAccess.Write);
            record.Flush(flushToDisk: true);
        }

        AtomicFile.Write(Path.Combine(dataFolder, name, IndexName), checkpoint.Write);

        // Later folders may be checkpoints that are still on their way.
        foreach (string old in All().SkipWhile(other => other != name).Except(Committed().Take(Kept)))
            Remove(old);
    }

    /// <summary>Removes a checkpoint as far as possible; what is left is found again by the next commit.</summary>
    public void Remove(string name)
    {
        try
        {
            File.Delete(Path.Combine(dataFolder, name, IndexName));
            Directory.Delete(Path.Combine(dataFolder, name), recursive: true);
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            Serilog.Log.Debug("Could not remove checkpoint {Name}: {Reason}", name, error.Message);
        }
    }

    /// <summary>The file that says how far the shots of a dynamic circuit have come; null if there is none.</summary>
    public FileStream? OpenShots() => File.Exists(ShotsPath) ? File.OpenRead(ShotsPath) : null;

    public void CommitShots(Action<Stream> write)
    {
        Directory.CreateDirectory(Path.Combine(dataFolder, folder));
        AtomicFile.Write(ShotsPath, write);
    }

    public void Clear()
    {
        All().ForEach(Remove);
        foreach (string path in ((string[])[ShotsPath, ShotsPath + AtomicFile.Unfinished]).Where(File.Exists))
            File.Delete(path);
    }

    private List<string> All() => Directory.Exists(Path.Combine(dataFolder, folder))
        ? [.. Directory.GetDirectories(Path.Combine(dataFolder, folder), key + "-*")
            .Select(path => $"{folder}/{Path.GetFileName(path)}").OrderDescending(StringComparer.Ordinal)]
        : [];
}
