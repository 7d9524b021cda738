using System.Buffers;
using System.Buffers.Binary;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using Frames.Core.Files;
using Frames.Formats.Files;

namespace Frames.Formats.Arrow;

/// <summary>
/// The record batches of an Arrow file or stream, one at a time. A file is read as the stream that it contains. The
/// library trusts its input, so its allocations are bounded here, and whatever it throws counts as damage.
/// </summary>
internal sealed class ArrowMessages : IDisposable
{
    private const int MagicLength = 8;

    private readonly Stream _stream;
    private readonly ArrowStreamReader _reader;
    private RecordBatch? _current;

    public ArrowMessages(FileEntry file)
    {
        var (start, end) = Extent(file);
        _stream = new FileRangeStream(file.Open(), start, end);
        _reader = new ArrowStreamReader(
            _stream, new BoundedAllocator(file.Length), new CompressionCodecFactory(), leaveOpen: true);
        try
        {
            Schema = Checked(() => ArrowTypes.FromArrow(_reader.Schema));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public StructType Schema { get; }

    public static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not (IOException or InvalidDataException or OperationCanceledException))
        {
            throw new InvalidDataException($"It is not valid Arrow data. {cause.Message}", cause);
        }
    }

    /// <summary>The next batch, which is valid until the one after it is asked for, or null at the end.</summary>
    public RecordBatch? Next()
    {
        _current?.Dispose();
        _current = null;
        _current = Checked(_reader.ReadNextRecordBatch);
        ReadErrors.Require(
            _current?.Arrays.All(array => array.Length == _current.Length) ?? true, "Its columns differ in length.");
        return _current;
    }

    public void Dispose()
    {
        _current?.Dispose();
        _current = null;
        _reader.Dispose();
        _stream.Dispose();
    }

    private static (long Start, long End) Extent(FileEntry file)
    {
        ReadErrors.Require(file.Length >= (2 * MagicLength) + 2, "It is too short to be Arrow data.");
        using var source = file.Open();
        Span<byte> edge = stackalloc byte[MagicLength + 2];
        source.ReadExactly(edge, 0);
        if (!edge.StartsWith("ARROW1"u8))
        {
            ReadErrors.Require(edge is [0xFF, 0xFF, 0xFF, 0xFF, ..], "It is not an Arrow file or stream.");
            return (0, file.Length);
        }

        source.ReadExactly(edge, file.Length - edge.Length);
        var end = file.Length - edge.Length - BinaryPrimitives.ReadUInt32LittleEndian(edge);
        ReadErrors.Require(
            edge.EndsWith("ARROW1"u8) && end > MagicLength, "It is cut short: it does not end in ARROW1.");

        // Writers pad the magic number with zeros, to 8 bytes or up to 64.
        Span<byte> start = stackalloc byte[(int)Math.Min(end, 72)];
        source.ReadExactly(start, 0);
        return (MagicLength + (Math.Max(0, start[MagicLength..].IndexOfAnyExcept((byte)0)) & -8), end);
    }

    private sealed class BoundedAllocator(long fileLength) : MemoryAllocator
    {
        // Beyond the best that LZ4 can do, and what Zstandard does on real columns.
        private const long MostCompression = 4096;

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
        {
            ReadErrors.Require(length <= fileLength * MostCompression, "A buffer claims an impossible size.");
            bytesAllocated = length;
            return Default.Value.Allocate(length);
        }
    }
}
