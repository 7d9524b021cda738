using Apache.Arrow;
using Apache.Arrow.Flight;
using Apache.Arrow.Flight.Server;
using Apache.Arrow.Types;
using Frames.Core.IO;
using Grpc.Core;

namespace Frames.Cluster.Transport;

/// <summary>Writes the block that a message names, or throws an <see cref="IOException"/> if there is none.</summary>
internal delegate void BlockSource(Message block, Stream target, CancellationToken cancellationToken);

/// <summary>The ticket for a block. A fetch that broke off goes on from the offset that it had reached.</summary>
internal sealed record BlockTicket(Message Block, long Offset) : Message;

/// <summary>Serves blocks over Arrow Flight, each as batches of one column of bytes.</summary>
internal sealed class BlockService(BlockSource? source) : FlightServer
{
    // Below the size from which the transport's copies would land on the large object heap.
    private const int ChunkBytes = 80_000;

    private static readonly Schema Bytes = new([new Field("bytes", UInt8Type.Default, nullable: false)], null);

    public override Task DoGet(
        FlightTicket ticket, FlightServerRecordBatchStreamWriter responseStream, ServerCallContext context)
    {
        var (block, offset) = (BlockTicket)Message.FromBytes(ticket.Ticket.ToByteArray());

        // Sources write as fast as the reader takes their bytes, which may be slowly, so each has a thread of its own.
        return Task.Factory.StartNew(
            () =>
            {
                try
                {
                    var chunks = new Chunks(responseStream, offset);
                    (source ?? throw new IOException("This process holds no blocks."))
                        .Invoke(block, chunks, context.CancellationToken);
                    chunks.Send();
                }
                catch (Exception error) when (error is IOException or FramesException)
                {
                    throw new RpcException(new Status(StatusCode.NotFound, error.Message));
                }
            },
            context.CancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    private sealed class Chunks(FlightServerRecordBatchStreamWriter writer, long offset) : SequentialStream
    {
        private readonly byte[] _chunk = GC.AllocateUninitializedArray<byte>(ChunkBytes);
        private long _toSkip = offset;
        private int _length;

        public override bool CanWrite => true;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            var skipped = (int)Math.Min(_toSkip, buffer.Length);
            _toSkip -= skipped;
            for (buffer = buffer[skipped..]; !buffer.IsEmpty;)
            {
                var count = Math.Min(buffer.Length, ChunkBytes - _length);
                buffer[..count].CopyTo(_chunk.AsSpan(_length));
                buffer = buffer[count..];
                if ((_length += count) == ChunkBytes)
                {
                    Send();
                }
            }
        }

        public void Send()
        {
            if (_length > 0)
            {
                var column =
                    new UInt8Array(new ArrowBuffer(_chunk.AsMemory(0, _length)), ArrowBuffer.Empty, _length, 0, 0);
                writer.WriteAsync(new RecordBatch(Bytes, [column], _length)).GetAwaiter().GetResult();
                _length = 0;
            }
        }
    }
}
