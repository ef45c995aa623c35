using System.Runtime.CompilerServices;
using Ttn.Numerics.Backends;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Threading;

[assembly: DisableRuntimeMarshalling]

namespace Ttn.Numerics;

/// <summary>The memory, back end and threads that numerical code on the current thread draws on.</summary>
internal sealed class Workspace(TensorPool pool, LinearAlgebra? backend = null)
{
    private static readonly Workspace Unlimited = new(new TensorPool(long.MaxValue));

    [ThreadStatic]
    private static Workspace? current;

    public static Workspace Current => current ?? Unlimited;

    public TensorPool Pool => pool;

    public LinearAlgebra Backend => backend ?? LinearAlgebra.Default;

    /// <summary>Threads that may help with a large kernel.</summary>
    public ComputeThreads? Threads { get; init; }

    /// <summary>
    /// Runs the pieces of a kernel, on several threads if some are idle. Callers cut work by its size alone, never by the
    /// number of threads, so that every sum has the same order and every result the same bits.
    /// </summary>
    public static void ForEach(int pieces, Action<int> body)
    {
        if (pieces > 1 && Current.Threads is { Count: > 1 } threads)
        {
            threads.Share(pieces, body);
            return;
        }

        for (int piece = 0; piece < pieces; piece++)
            body(piece);
    }

    /// <summary>Makes this the current thread's workspace until the scope ends.</summary>
    public Scope Enter()
    {
        var scope = new Scope(current);
        current = this;
        return scope;
    }

    internal readonly struct Scope(Workspace? outer) : IDisposable
    {
        public void Dispose() => current = outer;
    }
}
