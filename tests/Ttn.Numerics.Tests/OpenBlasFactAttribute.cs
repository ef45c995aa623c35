using Ttn.Numerics.Algebra;

namespace Ttn.Numerics.Tests;

/// <summary>A test that is reported as skipped where OpenBLAS is not installed.</summary>
internal sealed class OpenBlasFactAttribute : FactAttribute
{
    public OpenBlasFactAttribute(bool linuxOnly = false)
    {
        if (!OpenBlas.IsAvailable || (linuxOnly && !OperatingSystem.IsLinux()))
            Skip = "Needs OpenBLAS" + (linuxOnly ? " on Linux." : ".");
    }
}
