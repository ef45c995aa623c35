using Ttn.Numerics.Algebra;

namespace Ttn.Cli.Printing;

/// <summary>Tells a user on the portable back end how to get the fast one.</summary>
internal static class BackendAdvice
{
    private const string Release = "/etc/os-release";

    public static void Print()
    {
        if (LinearAlgebra.Default.Name == "mathnet")
            StandardError.WriteLine($"ttn: running on MathNet, which is several times slower than OpenBLAS; {Remedy()}.");
    }

    /// <summary>For the Linux that the lines of an os-release file describe; null if it is not known.</summary>
    public static string? InstallCommand(IEnumerable<string> release) => release
        .Where(line => line.Split('=')[0] is "ID" or "ID_LIKE")
        .SelectMany(line => line.Split('=', '"', '\'', ' '))
        .Select(family => family switch
        {
            "debian" or "ubuntu" => "apt install libopenblas0-pthread",
            "fedora" or "rhel" or "centos" => "dnf install openblas-threads",
            "suse" or "opensuse" => "zypper install libopenblas_pthreads0",
            "arch" => "pacman -S openblas",
            "alpine" => "apk add openblas",
            _ => null,
        })
        .FirstOrDefault(command => command is not null);

    private static string Remedy()
    {
        if (Environment.GetEnvironmentVariable("TTN_BACKEND") == "mathnet")
            return "unset TTN_BACKEND for the fast path";
        if (Environment.GetEnvironmentVariable(OpenBlasLibrary.Variable) is { Length: > 0 } path)
            return $"{OpenBlasLibrary.Variable} names {SafeText.Line(path)}, which is not a threaded OpenBLAS with LAPACK";
        if (OperatingSystem.IsWindows())
            return "for the fast path put libopenblas.dll on the PATH";
        string? install = OperatingSystem.IsMacOS() ? "brew install openblas"
            : File.Exists(Release) ? InstallCommand(File.ReadLines(Release))
            : null;
        return install is null ? "for the fast path install a threaded build of OpenBLAS" : $"for the fast path run `{install}`";
    }
}
