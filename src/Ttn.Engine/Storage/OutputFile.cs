using Ttn.Circuits.Text;

namespace Ttn.Engine.Storage;

/// <summary>
/// A file that appears whole or not at all. It is written under a temporary name beside its place and renamed by
/// <see cref="Commit"/>, so a failed or interrupted run leaves an older file as it was.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly FileStream stream;

    /// <summary>Null for a pipe or a device, which is written in place because renaming would replace it.</summary>
    private readonly string? destination;

    private readonly CancellationTokenRegistration onInterrupt;

    private OutputFile(FileStream stream, string? destination, CancellationToken cancellation)
    {
        this.stream = stream;
        this.destination = destination;
        // An interrupted process may end before the command has unwound.
        onInterrupt = cancellation.Register(DeleteTemporary);
    }

    /// <summary>Unbuffered, so that a full disk is reported by the write that meets it.</summary>
    public Stream Stream => stream;

    /// <exception cref="InputException">The path cannot be written.</exception>
    public static OutputFile Create(string path, CancellationToken cancellation)
    {
        if (Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
            throw Unwritable(path, "it is a folder");
        try
        {
            var file = new FileInfo(path);
            string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            string folder = Path.GetDirectoryName(target)!;
            // A shell's >(command) is a link to a pipe that has no name.
            if (File.Exists(target) || Path.GetFileName(target).StartsWith("pipe:", StringComparison.Ordinal))
            {
                // Opening it also proves that it is not read-only.
                var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
                if (!existing.CanSeek || folder == "/dev")
                    return new OutputFile(existing, null, cancellation);
                existing.Dispose();
            }

            string temporary = Path.Combine(folder, $".ttn-{Path.GetRandomFileName()}.tmp");
            var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
            return new OutputFile(stream, target, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(path, error switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist or takes no files",
                UnauthorizedAccessException => "permission is denied",
                ArgumentException => "it is not a file's name",
                _ => error.Message,
            });
        }
    }

    public void Commit()
    {
        stream.Dispose();
        if (destination is not null)
            File.Move(stream.Name, destination, overwrite: true);
    }

    public void Dispose()
    {
        onInterrupt.Dispose();
        DeleteTemporary();
        stream.Dispose();
    }

    private static InputException Unwritable(string path, string reason) => new($"cannot write '{path}': {reason}");

    private void DeleteTemporary()
    {
        if (destination is not null && File.Exists(stream.Name))
            File.Delete(stream.Name);
    }
}
