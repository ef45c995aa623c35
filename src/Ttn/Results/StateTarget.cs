using Ttn.Circuits.Text;
using Ttn.Engine.Storage;

namespace Ttn;

/// <summary>The file that a state is saved to. It is opened before the run, so that a bad path costs no simulation.</summary>
internal static class StateTarget
{
    public static OutputFile? Open(string? path)
    {
        OutputFile? file = path is null ? null : OutputFile.Create(path, CancellationToken.None);
        if (file is not { Stream.CanSeek: false })
            return file;
        file.Dispose();
        throw new InputException($"cannot save a state to '{path}': it is a pipe or a terminal");
    }
}
