using Ttn.Circuits.Text;
using Ttn.Engine.Protocol;
using Ttn.Engine.Storage;
using Ttn.Planning.Trees;

namespace Ttn.Engine.Origins;

/// <summary>A state from which runs start in place of a basis state. It holds no tensor: each run reads it anew.</summary>
/// <param name="name">What the user calls it.</param>
/// <param name="open">Gives a seekable stream of the whole file.</param>
internal abstract class Origin(string name, Func<Stream> open)
{
    public abstract int Qubits { get; }

    /// <summary>The tree on its qubits that it is bound to; null if it can be put on any.</summary>
    public virtual Tree? Tree => null;

    /// <summary>The bond above each node of that tree.</summary>
    public virtual int[]? Bonds => null;

    /// <summary>-ln of the kept product of the runs that made it.</summary>
    public virtual double Loss => 0;

    /// <summary>Its fidelity, if the run that made it measured one.</summary>
    public virtual double? Measured => null;

    /// <summary>Reads the start of a .npy vector or of a saved state.</summary>
    /// <exception cref="InputException">It is neither, or cannot be read.</exception>
    public static Origin Of(string name, Func<Stream> open) => Reading<Origin>(name, open, stream =>
    {
        byte[] magic = new byte[NpyFile.Magic.Length];
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return NpyFile.Magic.SequenceEqual(magic) ? new VectorOrigin(name, open, NpyFile.Read(stream))
            : magic.AsSpan().StartsWith("TTN "u8) ? new SavedOrigin(name, open, StateFile.Read(stream, name))
            : throw new InvalidDataException("it is neither a .npy vector nor a state that --save wrote");
    });

    /// <summary>Each node's share, in canonical form and not yet cut to any cap.</summary>
    /// <exception cref="InputException">The file is damaged, or is no state.</exception>
    public GivenNode[] NodesOn(Tree tree) => Reading(name, open, stream => ReadNodes(stream, tree));

    /// <summary>Reads from such a file, and blames it for what goes wrong.</summary>
    public static T Reading<T>(string name, Func<Stream> open, Func<Stream, T> read)
    {
        try
        {
            using Stream stream = open();
            return read(stream);
        }
        catch (Exception error) when (NodeRecord.IsStorageError(error))
        {
            throw new InputException($"cannot start from '{name}': {error.Message}");
        }
    }

    protected abstract GivenNode[] ReadNodes(Stream stream, Tree tree);
}
