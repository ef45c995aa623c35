using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Ttn.Cluster.Queue;

/// <summary>Files that appear whole or not at all, and are still there after a power cut.</summary>
internal static class Durable
{
    public const string Unfinished = ".partial";

    /// <summary>Opens a file under a temporary name. It is unbuffered, so a full disk fails the write that meets it.</summary>
    public static FileStream Begin(string path) =>
        new(path + Unfinished, FileMode.Create, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    /// <summary>Closes what <see cref="Begin"/> opened, and gives it its name.</summary>
    public static void Commit(FileStream stream)
    {
        stream.Flush(flushToDisk: true);
        stream.Dispose();
        File.Move(stream.Name, stream.Name[..^Unfinished.Length], overwrite: true);
        FlushFolder(Path.GetDirectoryName(stream.Name)!);
    }

    public static void Write(string path, Action<Stream> write)
    {
        using FileStream stream = Begin(path);
        write(stream);
        Commit(stream);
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

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
