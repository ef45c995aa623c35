using Ttn.Circuits.Text;
using Ttn.Engine.Storage;

namespace Ttn.Jobs.Files;

/// <summary>A file that a user named for an output. A failed or interrupted run leaves an older one as it was.</summary>
internal sealed class OutputFile : IDisposable
{
    /// <summary>Null for a pipe or a device, which is written in place because renaming would replace it.</summary>
    private readonly AtomicFile? draft;

    private readonly CancellationTokenRegistration onInterrupt;

    private OutputFile(FileStream inPlace) => Stream = inPlace;

    private OutputFile(AtomicFile draft, CancellationToken cancellation)
    {
        (this.draft, Stream) = (draft, draft.Stream);
        // An interrupted process may end before the command has unwound.
        onInterrupt = cancellation.Register(draft.Abandon);
    }

    /// <summary>Unbuffered, so that a full disk is reported by the write that meets it.</summary>
    public Stream Stream { get; }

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
                    return new OutputFile(existing);
                existing.Dispose();
            }

            return new OutputFile(new AtomicFile(target, inSharedFolder: true), cancellation);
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
        draft?.Commit(durable: false);
        Stream.Dispose();
    }

    public void Dispose()
    {
        onInterrupt.Dispose();
        draft?.Dispose();
        Stream.Dispose();
    }

    private static InputException Unwritable(string path, string reason) => new($"cannot write '{path}': {reason}");
}
