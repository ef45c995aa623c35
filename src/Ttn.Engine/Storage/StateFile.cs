using Ttn.Circuits.Text;
using Ttn.Engine.Protocol;

namespace Ttn.Engine.Storage;

/// <summary>A saved state on disk, of which the header has been read. Each node's record is checked when it is read.</summary>
/// <param name="Name">The path as the user gave it.</param>
/// <param name="Header">The tree and the registers.</param>
/// <param name="Nodes">Where each node's record is.</param>
internal sealed record StateFile(string Name, StateHeader Header, StoredNode[] Nodes)
{
    /// <exception cref="InputException">The file is missing, foreign, cut off, corrupt or of a later version.</exception>
    public static StateFile Open(string path)
    {
        try
        {
            using FileStream file = OpenSeekable(path);
            return Read(file, path, file.Name);
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            throw Unreadable(path, error);
        }
    }

    public static FileStream OpenSeekable(string path)
    {
        if (!File.Exists(path))
            throw new IOException(Directory.Exists(path) ? "it is a folder" : "there is no such file");
        FileStream file = File.OpenRead(path);
        if (file.CanSeek)
            return file;
        file.Dispose();
        throw new IOException("it is a pipe, and a state is read in place");
    }

    /// <summary>From a seekable stream. The nodes are told the path, if they are to read themselves.</summary>
    public static StateFile Read(Stream file, string name, string path = "")
    {
        var header = StateHeader.Read(file);
        var nodes = new List<StoredNode>();
        long offset = file.Position;
        foreach (NodeEntry entry in header.Index.Nodes)
        {
            if ((ulong)entry.Length > (ulong)(file.Length - offset))
                throw new InvalidDataException("it is cut off");
            nodes.Add(new StoredNode(path, offset, entry.Checksum));
            offset += entry.Length;
        }

        return offset == file.Length
            ? new StateFile(name, header, [.. nodes])
            : throw new InvalidDataException("it is corrupt: it goes on after its end");
    }

    public static InputException Unreadable(string name, Exception cause) =>
        new($"cannot read the saved state '{name}': {cause.Message}", hint: "`ttn run circuit.qasm --save FILE` writes one");
}
