using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Ttn.Engine.Storage;

/// <summary>A file that appears whole or not at all: it is written under a temporary name, and then renamed.</summary>
internal sealed class AtomicFile : IDisposable
{
    public const string Unfinished = ".partial";

    private readonly string path;

    /// <summary>Opens the temporary file.</summary>
    /// <param name="path">Its name once it is committed.</param>
    /// <param name="inSharedFolder">Whether others write there too, so that the temporary name must be random and new.</param>
    /// <param name="secret">Whether only its owner may read it.</param>
    public AtomicFile(string path, bool inSharedFolder = false, bool secret = false)
    {
        this.path = Path.GetFullPath(path);
        FileMode mode = inSharedFolder ? FileMode.CreateNew : FileMode.Create;
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = FileShare.Delete, BufferSize = 0 };
        if (secret && !OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string stem = inSharedFolder ? Path.Combine(Folder, $".ttn-{Path.GetRandomFileName()}") : this.path;
        Stream = new FileStream(stem + Unfinished, options);
    }

    /// <summary>Unbuffered, so that a full disk fails the write that meets it.</summary>
    public FileStream Stream { get; }

    private string Folder => Path.GetDirectoryName(path)!;

    public static bool IsDiskFault(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>ENOSPC and EDQUOT, and the same on Windows.</summary>
    public static bool IsFullDisk(IOException error) =>
        OperatingSystem.IsWindows() ? (error.HResult & 0xFFFF) is 112 or 39 : error.HResult is 28 or 122;

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>Makes the names in a folder last. .NET has no call for it, and Windows no need.</summary>
    public static void FlushFolder(string folder)
    {
        if (OperatingSystem.IsWindows())
            return;
        int descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), 0);
        if (descriptor < 0)
            throw new IOException($"{Marshal.GetLastPInvokeErrorMessage()} : '{folder}'");
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    /// <summary>Gives it its name. A <paramref name="durable"/> file is still there after a power cut.</summary>
    public void Commit(bool durable = true, bool overwrite = true)
    {
        Stream.Flush(flushToDisk: durable);
        Stream.Dispose();
        File.Move(Stream.Name, path, overwrite);
        if (durable)
            FlushFolder(Folder);
    }

    /// <summary>Deletes the temporary file, if it was not committed. It may be called from any thread.</summary>
    public void Abandon()
    {
        if (File.Exists(Stream.Name))
            File.Delete(Stream.Name);
    }

    public void Dispose()
    {
        Abandon();
        Stream.Dispose();
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
