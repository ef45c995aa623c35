using System.Runtime.CompilerServices;

[assembly: DisableRuntimeMarshalling]

namespace Ttn.Numerics.Algebra;

/// <summary>
/// The LAPACK routines in use. They are called by address, because their names differ between builds of OpenBLAS.
/// </summary>
internal static unsafe class OpenBlas
{
    private static readonly OpenBlasLibrary? Library = OpenBlasLibrary.Find();

    private static readonly nint Geqrt = Resolve("zgeqrt_");
    private static readonly nint Gemqrt = Resolve("zgemqrt_");
    private static readonly nint Gesdd = Resolve("zgesdd_");
    private static readonly nint Gesvd = Resolve("zgesvd_");
    private static readonly nint Stedc = Resolve("dstedc_");
    private static readonly nint Potrf = Resolve("zpotrf_");
    private static readonly nint Trtri = Resolve("ztrtri_");

    private static bool lacksRoutine;

    [ThreadStatic]
    private static bool isHeld;

    /// <summary>Whether a library was found, and has every routine above.</summary>
    public static bool IsAvailable => !lacksRoutine;

    public static void Zgeqrt(int m, int n, int block, Complex* a, int lda, Complex* t, int ldt, Complex* work, out int info) =>
        info = Lapack(Geqrt, &m, &n, &block, a, &lda, t, &ldt, work);

    public static void Zgemqrt(
        byte side, byte transpose, int m, int n, int k, int block, Complex* v, int ldv, Complex* t, int ldt, Complex* c, int ldc,
        Complex* work, out int info) =>
        info = Lapack(Gemqrt, &side, &transpose, &m, &n, &k, &block, v, &ldv, t, &ldt, c, &ldc, work);

    public static void Zgesdd(
        byte job, int m, int n, Complex* a, int lda, double* s, Complex* u, int ldu, Complex* vt, int ldvt,
        Complex* work, int workLength, double* realWork, int* integerWork, out int info) =>
        info = Lapack(Gesdd, &job, &m, &n, a, &lda, s, u, &ldu, vt, &ldvt, work, &workLength, realWork, integerWork);

    public static void Zgesvd(
        byte jobU, byte jobVt, int m, int n, Complex* a, int lda, double* s, Complex* u, int ldu, Complex* vt, int ldvt,
        Complex* work, int workLength, double* realWork, out int info) =>
        info = Lapack(Gesvd, &jobU, &jobVt, &m, &n, a, &lda, s, u, &ldu, vt, &ldvt, work, &workLength, realWork);

    public static void Dstedc(
        byte job, int n, double* diagonal, double* offDiagonal, double* vectors, int ldz,
        double* work, int workLength, int* integerWork, int integerLength, out int info) =>
        info = Lapack(Stedc, &job, &n, diagonal, offDiagonal, vectors, &ldz, work, &workLength, integerWork, &integerLength);

    public static void Zpotrf(byte triangle, int n, Complex* a, int lda, out int info) =>
        info = Lapack(Potrf, &triangle, &n, a, &lda);

    public static void Ztrtri(byte triangle, byte unit, int n, Complex* a, int lda, out int info) =>
        info = Lapack(Trtri, &triangle, &unit, &n, a, &lda);

    /// <summary>An OpenMP build ignores OpenBLAS's own setting, and asks each calling thread's. So each sets it, once.</summary>
    public static void HoldToThisThread()
    {
        if (isHeld)
            return;
        isHeld = true;
        Library?.LimitOpenMp();
    }

    private static nint Resolve(string routine)
    {
        nint address = Library?.AddressOf(routine) ?? 0;
        lacksRoutine |= address == 0;
        return address;
    }

    /// <summary>
    /// Calls a LAPACK routine with the arguments that come before its INFO, and returns INFO. Fortran takes every argument by
    /// address, and after them the length of each character argument, which is 1. So one signature serves all routines: it is
    /// filled up with ones, and the C calling convention lets a routine ignore those that it does not take.
    /// </summary>
    private static int Lapack(nint routine, params ReadOnlySpan<Address> arguments)
    {
        const int MostArguments = 16, MostLengths = 3;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(arguments.Length, MostArguments);
        int info = 0;
        nint* all = stackalloc nint[MostArguments + 1 + MostLengths];
        for (int i = 0; i < MostArguments + 1 + MostLengths; i++)
            all[i] = i < arguments.Length ? arguments[i].Value : 1;
        all[arguments.Length] = (nint)(&info);
        ((delegate* unmanaged<
            nint, nint, nint, nint, nint, nint, nint, nint, nint, nint,
            nint, nint, nint, nint, nint, nint, nint, nint, nint, nint, void>)routine)(
            all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7], all[8], all[9],
            all[10], all[11], all[12], all[13], all[14], all[15], all[16], all[17], all[18], all[19]);
        return info;
    }

    /// <summary>A pointer of any type, in a form that a span can hold.</summary>
    private readonly record struct Address(nint Value)
    {
        public static implicit operator Address(void* pointer) => new((nint)pointer);
    }
}
