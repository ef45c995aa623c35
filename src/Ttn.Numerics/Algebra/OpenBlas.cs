using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

[assembly: DisableRuntimeMarshalling]

namespace Ttn.Numerics.Algebra;

/// <summary>The BLAS and LAPACK routines in use. The trailing lengths are those of the Fortran character arguments.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "openblas";

    private static readonly Lazy<nint> Loaded = new(Load);

    [ThreadStatic]
    private static bool isHeld;

    public static bool IsAvailable => Loaded.Value != 0;

    private static string[] Names =>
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

    [LibraryImport(Library, EntryPoint = "cblas_zgemm")]
    public static partial void Zgemm(
        int order, int transposeA, int transposeB, int m, int n, int k,
        in Complex alpha, Complex* a, int lda, Complex* b, int ldb, in Complex beta, Complex* c, int ldc);

    [LibraryImport(Library, EntryPoint = "zgeqrt_")]
    public static partial void Zgeqrt(
        in int m, in int n, in int block, Complex* a, in int lda, Complex* t, in int ldt, Complex* work, out int info);

    [LibraryImport(Library, EntryPoint = "zgemqrt_")]
    public static partial void Zgemqrt(
        in byte side, in byte transpose, in int m, in int n, in int k, in int block, Complex* v, in int ldv, Complex* t,
        in int ldt, Complex* c, in int ldc, Complex* work, out int info, nuint length1 = 1, nuint length2 = 1);

    [LibraryImport(Library, EntryPoint = "zgesdd_")]
    public static partial void Zgesdd(
        in byte job, in int m, in int n, Complex* a, in int lda, double* s, Complex* u, in int ldu, Complex* vt, in int ldvt,
        Complex* work, in int workLength, double* realWork, int* integerWork, out int info, nuint length = 1);

    [LibraryImport(Library, EntryPoint = "zgesvd_")]
    public static partial void Zgesvd(
        in byte jobU, in byte jobVt, in int m, in int n, Complex* a, in int lda, double* s, Complex* u, in int ldu, Complex* vt,
        in int ldvt, Complex* work, in int workLength, double* realWork, out int info, nuint length1 = 1, nuint length2 = 1);

    [LibraryImport(Library, EntryPoint = "dstedc_")]
    public static partial void Dstedc(
        in byte job, in int n, double* diagonal, double* offDiagonal, double* vectors, in int ldz,
        double* work, in int workLength, int* integerWork, in int integerLength, out int info, nuint length = 1);

    [LibraryImport(Library, EntryPoint = "zpotrf_")]
    public static partial void Zpotrf(in byte triangle, in int n, Complex* a, in int lda, out int info, nuint length = 1);

    [LibraryImport(Library, EntryPoint = "ztrtri_")]
    public static partial void Ztrtri(
        in byte triangle, in byte unit, in int n, Complex* a, in int lda, out int info, nuint length1 = 1, nuint length2 = 1);

    /// <summary>An OpenMP build ignores OpenBLAS's own setting, and asks each calling thread's. So each sets it, once.</summary>
    public static void HoldToThisThread()
    {
        if (isHeld)
            return;
        isHeld = true;
        if (NativeLibrary.TryGetExport(Loaded.Value, "omp_set_num_threads", out nint setThreads))
            ((delegate* unmanaged<int, void>)setThreads)(1);
    }

    private static nint Load()
    {
        foreach (string name in Bundled().Concat(Names))
        {
            if (!NativeLibrary.TryLoad(name, out nint handle))
                continue;
            if (Suits(handle))
            {
                NativeLibrary.SetDllImportResolver(typeof(OpenBlas).Assembly, (wanted, _, _) => wanted == Library ? handle : 0);
                SetThreads(1);
                return handle;
            }

            NativeLibrary.Free(handle);
        }

        return 0;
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
    /// A serial build shares its buffers between callers without a lock, and 64-bit integers are another interface.
    /// </summary>
    private static bool Suits(nint handle) => NativeLibrary.TryGetExport(handle, "zgemqrt_", out _)
        && NativeLibrary.TryGetExport(handle, "openblas_get_parallel", out nint parallelism)
        && ((delegate* unmanaged<int>)parallelism)() != 0
        && NativeLibrary.TryGetExport(handle, "openblas_get_config", out nint configuration)
        && Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)configuration)()) is { } options
        && !options.Contains("USE64BITINT", StringComparison.Ordinal);

    [LibraryImport(Library, EntryPoint = "openblas_set_num_threads")]
    private static partial void SetThreads(int count);
}
