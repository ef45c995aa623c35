using System.Numerics;
using System.Runtime.InteropServices;

namespace Ttn.Numerics.Memory;

/// <summary>
/// Gets memory from the system, aligned for vectors. On Linux large blocks are mapped directly: the C heap would keep
/// freed ones resident, and huge pages spare a state vector most of its page faults.
/// </summary>
internal unsafe partial class NativeAllocator
{
    private const long Alignment = 64, MappedFrom = 128 << 10, HugeFrom = 2 << 20;
    private const int ReadWrite = 3, PrivateAnonymous = 0x22, HugePages = 14, MayMove = 1;

    /// <summary>Rounds up to one of eight sizes an octave, so that a freed block fits a later request.</summary>
    public virtual long SizeFor(long bytes)
    {
        long grain = Math.Max(Alignment, 1L << BitOperations.Log2((ulong)bytes) >> 3);
        return (bytes + grain - 1) / grain * grain;
    }

    /// <summary>Returns 0 if the system refuses.</summary>
    public virtual nint Allocate(long bytes)
    {
        if (!IsMapped(bytes))
        {
            try
            {
                return (nint)NativeMemory.AlignedAlloc((nuint)bytes, (nuint)Alignment);
            }
            catch (OutOfMemoryException)
            {
                return 0;
            }
        }

        nint address = Map(0, (nuint)bytes, ReadWrite, PrivateAnonymous, -1, 0);
        if (address != -1 && bytes >= HugeFrom)
            _ = Advise(address, (nuint)bytes, HugePages);
        return address == -1 ? 0 : address;
    }

    /// <summary>
    /// Gives a block another size, and keeps the pages that it has. Returns 0, and leaves the block as it is, where that cannot
    /// be.
    /// </summary>
    public virtual nint Resize(nint address, long from, long to) =>
        IsMapped(from) && IsMapped(to) && Remap(address, (nuint)from, (nuint)to, MayMove) is not -1 and var moved ? moved : 0;

    public virtual void Free(nint address, long bytes)
    {
        if (IsMapped(bytes))
            _ = Unmap(address, (nuint)bytes);
        else
            NativeMemory.AlignedFree((void*)address);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    protected static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    protected static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "mremap")]
    private static partial nint Remap(nint address, nuint length, nuint newLength, int flags);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);

    private static bool IsMapped(long bytes) => OperatingSystem.IsLinux() && bytes >= MappedFrom;
}
