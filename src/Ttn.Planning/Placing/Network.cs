using Ttn.Planning.Costs;

namespace Ttn.Planning.Placing;

/// <summary>The price of an edge between two workers. Constants, so that no placement depends on a clock.</summary>
internal static class Network
{
    /// <summary>A complex double.</summary>
    public const double EntryBytes = 16;

    /// <summary>Starting and ending a job on more than one worker, in seconds.</summary>
    public const double Setup = 20e-3;

    private const double Hop = 0.5e-3, BytesPerSecond = 200e6;

    /// <summary>The seconds for which the edge's matrices keep the workers at both ends busy.</summary>
    public static double Transfer(Prediction plan, int edge) => EntryBytes * plan.EdgeTraffic[edge] / BytesPerSecond;

    /// <summary>The seconds that the edge's messages are under way, one after another. The outputs count as a step.</summary>
    public static double Delay(Prediction plan, int edge) => Transfer(plan, edge) + 2 * Hop * (plan.EdgeSteps[edge] + 1);
}
