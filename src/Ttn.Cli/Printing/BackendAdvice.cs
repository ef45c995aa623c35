using Ttn.Numerics.Algebra;

namespace Ttn.Cli.Printing;

/// <summary>Tells a user on the portable back end how to get the fast one.</summary>
internal static class BackendAdvice
{
    public static void Print()
    {
        if (LinearAlgebra.Default.Name == "mathnet")
            StandardError.WriteLine($"ttn: running on MathNet, which is several times slower than OpenBLAS; {Remedy()}.");
    }

    private static string Remedy()
    {
        if (Environment.GetEnvironmentVariable("TTN_BACKEND") == "mathnet")
            return "unset TTN_BACKEND for the fast path";
        if (OperatingSystem.IsWindows())
            return "for the fast path put libopenblas.dll on the PATH";
        string install = OperatingSystem.IsMacOS() ? "brew install openblas" : "apt install libopenblas0-pthread";
        return $"for the fast path run `{install}`";
    }
}
