using System.Runtime.InteropServices;
using Ttn.Engine.Storage;

namespace Ttn;

/// <summary>A state to start from, so that one circuit can go on where another has ended.</summary>
public sealed class InitialState
{
    private InitialState(string name, Func<Stream> open) => (Name, Open) = (name, open);

    internal string Name { get; }

    /// <summary>Gives a seekable stream of the whole file.</summary>
    internal Func<Stream> Open { get; }

    /// <summary>
    /// A state that <see cref="RunOptions.SaveTo"/> wrote, which brings its tree and its fidelity, or a vector in numpy's .npy
    /// format. The file is read when a run starts.
    /// </summary>
    public static InitialState FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string whole = Path.GetFullPath(path);
        return new InitialState(path, () => StateFile.OpenSeekable(whole));
    }

    /// <summary>A copy of 2ⁿ amplitudes with norm 1. Qubit k is bit k of the index.</summary>
    public static InitialState FromVector(ReadOnlySpan<Complex> amplitudes)
    {
        using var file = new MemoryStream();
        NpyFile.WriteHeader(file, amplitudes.Length);
        file.Write(MemoryMarshal.AsBytes(amplitudes));
        return Of("the vector", file.ToArray());
    }

    internal static InitialState Of(string name, byte[] file) => new(name, () => new MemoryStream(file, writable: false));
}
