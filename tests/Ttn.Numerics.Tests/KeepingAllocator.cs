using Ttn.Numerics.Memory;

namespace Ttn.Numerics.Tests;

/// <summary>Memory that is never given back, so that a test may keep a view of a tensor that it no longer refers to.</summary>
internal sealed class KeepingAllocator : NativeAllocator
{
    public override nint Resize(nint address, long from, long to) => 0;

    public override void Free(nint address, long bytes)
    {
        // The test process is short-lived.
    }
}
