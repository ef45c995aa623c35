using Ttn.Architecture.Tests.Egg;

namespace Ttn.Architecture.Tests.Hen;

/// <summary>Half of a cycle, for the test that looks for them.</summary>
internal static class Layer
{
    public static async Task LayAsync()
    {
        await Task.Yield();
        Shell.Hatch();
    }
}
