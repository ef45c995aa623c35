using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace Ttn.Cluster.Connections;

/// <summary>
/// One connection between two members. A frame is its length, as four bytes with the lowest first, and then its bytes. Nothing is
/// read before Akka has said who takes the frames, so none is lost.
/// </summary>
internal sealed class Connection(Socket socket, Stream stream, Address local, Address remote, int largestFrame)
    : AssociationHandle(local, remote)
{
    private const int Header = sizeof(int), BatchBytes = 1 << 16;

    /// <summary>A connection that is closed has this long to deliver its last frames.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(500);

    /// <summary>The thread that writes a frame goes on to send it, unless earlier ones are still waiting.</summary>
    private readonly Channel<ByteString> outgoing = Channel.CreateUnbounded<ByteString>(
        new UnboundedChannelOptions { SingleReader = true, AllowSynchronousContinuations = true });

    private readonly TaskCompletionSource closing = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override bool Write(ByteString payload) => outgoing.Writer.TryWrite(payload);

    [Obsolete("Akka calls this one, and marks it so.")]
    public override void Disassociate() => Close();

    public void Close()
    {
        outgoing.Writer.TryComplete();
        closing.TrySetResult();
    }

    /// <summary>Carries frames both ways until either side closes the connection, or it breaks.</summary>
    /// <param name="patience">If Akka has not taken the connection by then, it has given up waiting for it.</param>
    public async Task RunAsync(TimeSpan patience)
    {
        Task sending = UntilBrokenAsync(SendAsync()), receiving = UntilBrokenAsync(ReceiveAsync(patience));

        // Closing a socket with unread bytes would reset it, and the other side could lose the last frames.
        await Task.WhenAny(receiving, sending, closing.Task);
        Close();
        await Task.WhenAny(Task.WhenAll(sending, receiving), Task.Delay(Linger));
        socket.Dispose();
        await sending;
        await stream.DisposeAsync();
    }

    private static async Task UntilBrokenAsync(Task carrying)
    {
        try
        {
            await carrying;
        }
        catch (Exception error) when (TcpTransport.IsNetworkFault(error))
        {
            Serilog.Log.Debug("A connection has ended: {Reason:l}", error.Message);
        }
    }

    private async Task SendAsync()
    {
        var batch = new ArrayBufferWriter<byte>();
        while (await outgoing.Reader.WaitToReadAsync().ConfigureAwait(false))
        {
            while (batch.WrittenCount < BatchBytes && outgoing.Reader.TryRead(out ByteString? payload))
            {
                BinaryPrimitives.WriteInt32LittleEndian(batch.GetSpan(Header), payload.Length);
                batch.Advance(Header);
                batch.Write(payload.Span);
            }

            await stream.WriteAsync(batch.WrittenMemory).ConfigureAwait(false);
            batch.ResetWrittenCount();
        }

        socket.Shutdown(SocketShutdown.Send);
    }

    private async Task ReceiveAsync(TimeSpan patience)
    {
        if (await Task.WhenAny(ReadHandlerSource.Task, closing.Task, Task.Delay(patience)) != ReadHandlerSource.Task)
            return;
        IHandleEventListener listener = await ReadHandlerSource.Task;
        try
        {
            (var buffered, byte[] header) = (new BufferedStream(stream), new byte[Header]);
            while (await buffered.ReadAtLeastAsync(header, Header, throwOnEndOfStream: false) == Header)
            {
                uint length = BinaryPrimitives.ReadUInt32LittleEndian(header);
                if (length > largestFrame)
                    throw new IOException($"{RemoteAddress.Host} sent a frame of {length} bytes; the most is {largestFrame}.");
                byte[] frame = GC.AllocateUninitializedArray<byte>((int)length);
                await buffered.ReadExactlyAsync(frame);
                if (length > 0)
                    listener.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(frame)));
            }
        }
        finally
        {
            listener.Notify(new Disassociated(DisassociateInfo.Unknown));
        }
    }
}
