using System.Runtime.InteropServices;
using Ttn.Circuits.Text;
using Ttn.Engine.Jobs;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn;

/// <summary>Takes the .npy file that a job writes, in pieces of any size, straight into an array.</summary>
internal sealed class StateVectorSink : Stream
{
    /// <summary>An array is shorter than 2^31.</summary>
    private const int MostQubits = 30;
    private const int HeaderBytes = 128;

    private readonly Complex[] vector;
    private long written;

    public StateVectorSink(int qubits)
    {
        Check(qubits);
        vector = GC.AllocateUninitializedArray<Complex>(1 << qubits);
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private long FileBytes => HeaderBytes + vector.LongLength * Tensor.EntryBytes;

    /// <summary>Refuses a vector that this process could never hold.</summary>
    public static void Check(int qubits)
    {
        if (qubits > MostQubits)
        {
            throw new InputException(
                $"a state vector of {qubits} qubits goes over the limit of {MostQubits} qubits",
                hint: "ask for single amplitudes");
        }

        long bytes = (long)Tensor.EntryBytes << qubits, most = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > most)
            throw new MemoryBudgetException(bytes, most, "Ask for single amplitudes in place of the state vector.");
    }

    public Complex[] Finish() => written == FileBytes ? vector : throw WrongLength();

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (written + buffer.Length > FileBytes)
            throw WrongLength();
        int header = (int)Math.Clamp(HeaderBytes - written, 0, buffer.Length);
        ReadOnlySpan<byte> data = buffer[header..];
        if (!data.IsEmpty)
        {
            // The whole array can have more bytes than a span.
            (long first, long skipped) = Math.DivRem(written + header - HeaderBytes, Tensor.EntryBytes);
            int entries = (int)((skipped + data.Length + Tensor.EntryBytes - 1) / Tensor.EntryBytes);
            data.CopyTo(MemoryMarshal.AsBytes(vector.AsSpan((int)first, entries))[(int)skipped..]);
        }

        written += buffer.Length;
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private JobFailedException WrongLength() => new($"the state vector did not come as {FileBytes} bytes");
}
