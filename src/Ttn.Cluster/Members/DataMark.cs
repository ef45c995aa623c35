using System.Globalization;
using Serilog;
using Ttn.Cluster.Wire;
using Ttn.Engine.Storage;

namespace Ttn.Cluster.Members;

/// <summary>
/// A file in which the coordinator names itself, so that a worker can tell whether it has the same data folder.
/// </summary>
internal static class DataMark
{
    private const string Name = "coordinator";

    public static void Leave(string folder, Peer coordinator)
    {
        try
        {
            AtomicFile.Write(Path.Combine(folder, Name), stream => stream.Write(BytesOf(coordinator)));
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            Log.Warning(
                "The data folder could not be marked, so no job will move to workers that join: {Reason:l}", error.Message);
        }
    }

    public static bool IsIn(string? folder, Peer coordinator)
    {
        try
        {
            return folder is not null && File.ReadAllBytes(Path.Combine(folder, Name)).SequenceEqual(BytesOf(coordinator));
        }
        catch (Exception error) when (AtomicFile.IsDiskFault(error))
        {
            return false;
        }
    }

    private static byte[] BytesOf(Peer coordinator) =>
        System.Text.Encoding.UTF8.GetBytes(coordinator.Uid.ToString(CultureInfo.InvariantCulture));
}
