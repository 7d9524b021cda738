using System.Buffers.Binary;
using System.IO.Compression;
using Frames.Formats.Parquet.Metadata;
using K4os.Compression.LZ4;

namespace Frames.Formats.Parquet.Compression;

/// <summary>
/// Compresses and decompresses Parquet's pages. It keeps the codecs' work space, so one thread uses it.
/// </summary>
internal sealed unsafe class PageCodecs : IDisposable
{
    private ZstdSharp.Decompressor? _zstdReader;
    private ZstdSharp.Compressor? _zstdWriter;

    /// <summary>The most that a codec can make of some bytes, against which a claimed size is checked.</summary>
    public static long MostFrom(PageCodec codec, long compressed) => compressed * codec switch
    {
        PageCodec.Uncompressed => 1,
        PageCodec.Snappy => 22,
        PageCodec.Lz4 or PageCodec.Lz4Raw => 256,
        PageCodec.Gzip => 1040,
        PageCodec.Zstd => 1 << 16,
        _ => int.MaxValue,
    };

    /// <summary>Fills the target exactly, or throws. Both ranges lie in padded native buffers.</summary>
    public void Decompress(PageCodec codec, byte* source, int sourceLength, byte* target, int targetLength)
    {
        var from = new ReadOnlySpan<byte>(source, sourceLength);
        var to = new Span<byte>(target, targetLength);
        var isWhole = codec switch
        {
            PageCodec.Snappy => SnappyDecoder.TryDecode(source, sourceLength, target, targetLength),
            PageCodec.Zstd => TryZstd(from, to),
            PageCodec.Gzip => TryGzip(source, sourceLength, to),
            PageCodec.Brotli => BrotliDecoder.TryDecompress(from, to, out var written) && written == targetLength,
            PageCodec.Lz4 when TryHadoopLz4(from, to) => true,
            PageCodec.Lz4 or PageCodec.Lz4Raw => LZ4Codec.Decode(from, to) == targetLength,
            _ => throw new InvalidDataException($"It is compressed with {codec}, which Frames cannot read."),
        };
        if (!isWhole)
        {
            throw new InvalidDataException($"A page's {codec} data is damaged.");
        }
    }

    /// <summary>The compressed bytes, which lie in the buffer or are the source itself.</summary>
    public ReadOnlySpan<byte> Compress(PageCodec codec, ReadOnlySpan<byte> source, GrowingBuffer buffer)
    {
        var room = checked(source.Length + (source.Length / 5) + 256);
        var target = new Span<byte>(buffer.Ensure(room), room);
        switch (codec)
        {
            case PageCodec.Snappy:
                return target[..Snappier.Snappy.Compress(source, target)];
            case PageCodec.Zstd:
                return target[..(_zstdWriter ??= new ZstdSharp.Compressor(level: 3)).Wrap(source, target)];
            case PageCodec.Lz4Raw:
                return source.IsEmpty ? "\0"u8 : target[..LZ4Codec.Encode(source, target)];
            case PageCodec.Brotli:
                BrotliEncoder.TryCompress(source, target, out var written, quality: 4, window: 22);
                return target[..written];
            case PageCodec.Gzip:
                using (var stream = new UnmanagedMemoryStream(buffer.Start, 0, room, FileAccess.Write))
                {
                    using (var gzip = new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true))
                    {
                        gzip.Write(source);
                    }

                    return target[..(int)stream.Length];
                }

            default:
                return source;
        }
    }

    public void Dispose()
    {
        _zstdReader?.Dispose();
        _zstdWriter?.Dispose();
    }

    private static bool TryGzip(byte* source, int length, Span<byte> target)
    {
        using var gzip = new GZipStream(new UnmanagedMemoryStream(source, length), CompressionMode.Decompress);
        return gzip.ReadAtLeast(target, target.Length, throwOnEndOfStream: false) == target.Length;
    }

    // Hadoop puts two big-endian lengths before each block. Other writers used this codec's number for bare LZ4.
    private static bool TryHadoopLz4(ReadOnlySpan<byte> source, Span<byte> target)
    {
        while (source.Length >= 8)
        {
            var (plain, packed) =
                (BinaryPrimitives.ReadInt32BigEndian(source), BinaryPrimitives.ReadInt32BigEndian(source[4..]));
            if ((uint)plain > target.Length || (uint)packed > source.Length - 8
                || LZ4Codec.Decode(source.Slice(8, packed), target[..plain]) != plain)
            {
                return false;
            }

            source = source[(8 + packed)..];
            target = target[plain..];
        }

        return source.IsEmpty && target.IsEmpty;
    }

    private bool TryZstd(ReadOnlySpan<byte> source, Span<byte> target)
    {
        try
        {
            return (_zstdReader ??= new ZstdSharp.Decompressor()).Unwrap(source, target) == target.Length;
        }
        catch (ZstdSharp.ZstdException)
        {
            return false;
        }
    }
}
