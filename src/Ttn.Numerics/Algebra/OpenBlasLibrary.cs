using System.Runtime.InteropServices;

namespace Ttn.Numerics.Algebra;

/// <summary>A loaded OpenBLAS that ttn can use, and the search for one.</summary>
internal sealed unsafe class OpenBlasLibrary
{
    /// <summary>The environment variable with the path of a library to try before all others.</summary>
    public const string Variable = "TTN_OPENBLAS";

    /// <summary>PyPI's scipy-openblas32 puts this before the name of every routine.</summary>
    private const string ScipyPrefix = "scipy_";

    private readonly nint handle;
    private readonly string prefix;

    private OpenBlasLibrary(nint handle)
    {
        this.handle = handle;
        prefix = NativeLibrary.TryGetExport(handle, ScipyPrefix + "openblas_get_config", out _) ? ScipyPrefix : "";
    }

    private static string[] Chosen => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path ? [path] : [];

    private static string[] Installed =>
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ?
        [
            "libopenblas.dylib", "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
            "/usr/local/opt/openblas/lib/libopenblas.dylib", "/opt/local/lib/libopenblas.dylib",
        ]
        :
        [
            "libopenblasp.so.0", "libopenblas.so.0", "libopenblaso.so.0", "libopenblas_pthreads.so.0", "libopenblas.so",
            $"/usr/lib/{(RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "aarch64" : "x86_64")}-linux-gnu"
                + "/openblas-pthread/libopenblas.so.0",
        ];

    /// <summary>The first usable library of the chosen one, the wheel's and the system's, set to one thread; or null.</summary>
    public static OpenBlasLibrary? Find() => FirstUsable(Chosen) ?? FirstUsable(Bundled()) ?? FirstUsable(Installed);

    /// <summary>The address of a routine, by its name without the prefix; 0 if the library lacks it.</summary>
    public nint AddressOf(string routine) => NativeLibrary.TryGetExport(handle, prefix + routine, out nint address) ? address : 0;

    /// <summary>Sets OpenMP to one thread for calls from the current thread, if the library uses OpenMP.</summary>
    public void LimitOpenMp()
    {
        if (NativeLibrary.TryGetExport(handle, "omp_set_num_threads", out nint setThreads))
            ((delegate* unmanaged<int, void>)setThreads)(1);
    }

    private static OpenBlasLibrary? FirstUsable(string[] names)
    {
        foreach (string name in names)
        {
            if (!NativeLibrary.TryLoad(name, out nint handle))
                continue;
            var library = new OpenBlasLibrary(handle);
            if (library.IsUsable() && library.AddressOf("openblas_set_num_threads") is not 0 and var setThreads)
            {
                ((delegate* unmanaged<int, void>)setThreads)(1);
                return library;
            }

            NativeLibrary.Free(handle);
        }

        return null;
    }

    /// <summary>
    /// The copy that the Python wheel has beside the program. The system would not look there for the libraries that it needs, so
    /// those are loaded first, in the order of the list that comes with them.
    /// </summary>
    private static string[] Bundled()
    {
        string folder = Path.Combine(AppContext.BaseDirectory, "openblas"), list = Path.Combine(folder, "order.txt");
        string[] paths = File.Exists(list) ? Array.ConvertAll(File.ReadAllLines(list), name => Path.Combine(folder, name)) : [];
        return paths.Length > 0 && Array.TrueForAll(paths[..^1], path => NativeLibrary.TryLoad(path, out _)) ? paths[^1..] : [];
    }

    /// <summary>
    /// Some builds have no LAPACK. A serial build shares its buffers between callers without a lock, and 64-bit integers are
    /// another interface.
    /// </summary>
    private bool IsUsable() => AddressOf("zgemqrt_") != 0
        && AddressOf("openblas_get_parallel") is not 0 and var parallelism
        && ((delegate* unmanaged<int>)parallelism)() != 0
        && AddressOf("openblas_get_config") is not 0 and var configuration
        && Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)configuration)()) is { } options
        && !options.Contains("USE64BITINT", StringComparison.Ordinal);
}
