using System.Buffers.Text;
using System.Runtime.InteropServices;
using Ttn.Circuits.Text;
using Ttn.Jobs.Results;
using Ttn.Numerics.Memory;
using Ttn.Numerics.Tensors;

namespace Ttn;

/// <summary>Takes the .npy file that a job writes, in pieces of any size, straight into an array.</summary>
internal sealed class StateVectorSink : Stream
{
    /// <summary>An array is shorter than 2^31.</summary>
    private const int MostQubits = 30;
    private const int HeaderBytes = 128;

    private readonly byte[] header = new byte[HeaderBytes];
    private Complex[] vector = [];

    public override bool CanRead => false;

    /// <summary>Only through <see cref="Position"/>, by which a download starts again.</summary>
    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => HeaderBytes + vector.LongLength * Tensor.EntryBytes;

    public override long Position { get; set; }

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

    public Complex[] Finish() => Position == Length && vector.Length > 0 ? vector : throw WrongLength();

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (Position < HeaderBytes)
        {
            int count = (int)Math.Min(HeaderBytes - Position, buffer.Length);
            buffer[..count].CopyTo(header.AsSpan((int)Position));
            buffer = buffer[count..];
            if ((Position += count) == HeaderBytes && vector.Length == 0)
                vector = Allocate();
        }

        if (buffer.IsEmpty)
            return;
        if (Position + buffer.Length > Length)
            throw WrongLength();
        // The whole array can have more bytes than a span.
        (long first, long skipped) = Math.DivRem(Position - HeaderBytes, Tensor.EntryBytes);
        int entries = (int)((skipped + buffer.Length + Tensor.EntryBytes - 1) / Tensor.EntryBytes);
        buffer.CopyTo(MemoryMarshal.AsBytes(vector.AsSpan((int)first, entries))[(int)skipped..]);
        Position += buffer.Length;
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>The header has the length as <c>(1024,)</c>.</summary>
    private Complex[] Allocate()
    {
        if (!Utf8Parser.TryParse(header.AsSpan(Array.IndexOf(header, (byte)'(') + 1), out long length, out _) || length < 1)
            throw WrongLength();
        Check((int)long.Log2(length));
        return GC.AllocateUninitializedArray<Complex>((int)length);
    }

    private JobFailedException WrongLength() => new($"the state vector did not come as {Length} bytes");
}
