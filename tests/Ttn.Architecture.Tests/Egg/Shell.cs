using Ttn.Architecture.Tests.Hen;

namespace Ttn.Architecture.Tests.Egg;

/// <summary>The other half of that cycle.</summary>
internal static class Shell
{
    public static Func<Task> Hatch() => () => Layer.LayAsync();
}
