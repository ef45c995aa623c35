namespace Ttn.Numerics.Memory;

/// <summary>
/// The work of the current thread's kernels in seconds of one core, counted from their sizes. A kernel counts before it shares
/// its pieces with other threads, so the sum depends on neither the clock nor the threads.
/// </summary>
internal static class Effort
{
    /// <summary>A complex multiply-add within a matrix product.</summary>
    public const double Product = 1 / 8e9;

    /// <summary>Orthonormalizing a tall matrix, for each of rows × columns².</summary>
    public const double Orthonormalization = 1 / 4e9;

    /// <summary>A gate inside a node, or any other plain pass, for each entry.</summary>
    public const double Entry = 0.5e-9;

    /// <summary>In picoseconds, so that a difference is exact whatever the thread has counted before.</summary>
    [ThreadStatic]
    private static long counted;

    public static long Mark => counted;

    /// <summary>A Hermitian eigenproblem.</summary>
    public static double Eigen(double side) => side * side * (0.7e-9 * side + 30e-9);

    public static void Count(double seconds) => counted += (long)(seconds * 1e12);

    public static double Since(long mark) => (counted - mark) / 1e12;
}
