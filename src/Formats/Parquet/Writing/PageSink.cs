using System.IO.Hashing;
using Frames.Core.Serialization;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Compression;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Writing;

/// <summary>The file that is being written. It compresses and checksums pages, and knows where it is.</summary>
internal sealed class PageSink(Stream stream, PageCodec codec) : IDisposable
{
    private readonly PageCodecs _codecs = new();
    private readonly GrowingBuffer _compressed = new();
    private readonly ByteWriter _metadata = new();

    public PageCodec Codec => codec;

    public long Position { get; private set; }

    /// <summary>The bytes that the file would have by now without compression.</summary>
    public long UncompressedPosition { get; private set; }

    /// <summary>The body of the next page, for the caller to fill.</summary>
    public ByteWriter Body { get; } = new();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        Position += bytes.Length;
        UncompressedPosition += bytes.Length;
    }

    /// <summary>Writes metadata, and returns its length.</summary>
    public int Write(ThriftStruct metadata)
    {
        _metadata.Clear();
        metadata.WriteTo(_metadata);
        Write(_metadata.Written);
        return _metadata.Length;
    }

    /// <summary>Writes <see cref="Body"/> as a page, and empties it.</summary>
    public void WritePage(PageType type, int values, PageEncoding encoding)
    {
        var stored = _codecs.Compress(codec, Body.Written, _compressed);
        int? levels = type == PageType.Data ? (int)PageEncoding.Rle : null;
        Write(new ThriftStruct
        {
            [PageField.Type] = (int)type,
            [PageField.UncompressedSize] = Body.Length,
            [PageField.Size] = stored.Length,
            [PageField.Checksum] = (int)Crc32.HashToUInt32(stored),
            [type == PageType.Data ? PageField.Data : PageField.Dictionary] = new ThriftStruct
            {
                [DataField.ValueCount] = values,
                [DataField.Encoding] = (int)encoding,
                [DataField.DefinitionEncoding] = levels,
                [DataField.RepetitionEncoding] = levels,
            },
        });
        Write(stored);
        UncompressedPosition += Body.Length - stored.Length;
        Body.Clear();
    }

    public void Dispose()
    {
        _codecs.Dispose();
        _compressed.Dispose();
    }
}
