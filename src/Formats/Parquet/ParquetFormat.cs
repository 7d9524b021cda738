using Frames.Core.Configuration;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;
using Frames.Formats.Parquet.Reading;
using Frames.Formats.Parquet.Writing;

namespace Frames.Formats.Parquet;

/// <summary>Apache Parquet.</summary>
internal sealed class ParquetFormat : FileFormat
{
    internal static readonly Setting<string> Codec = new(
        "spark.sql.parquet.compression.codec",
        "snappy",
        "snappy, zstd, gzip, lz4, brotli or none",
        "How Parquet is compressed.",
        name => CodecOf(name) is not null || name.Equals("lzo", StringComparison.OrdinalIgnoreCase)
            ? name
            : throw new FormatException());

    public override string Name => "parquet";

    public override IReadOnlyList<string> Extensions => [".parquet", ".parq", ".pq"];

    public override bool HasSignature(ReadOnlySpan<byte> start) =>
        start.StartsWith(Footer.Magic) && start is [_, _, _, _, < 0x20, ..];

    public override FileReader Open(ReadRequest request) => new ParquetReader(request);

    public override FileWriterFactory PrepareWrite(StructType schema, FormatOptions options)
    {
        var name = options.Text("compression", "parquet.compression") ?? options.Conf.Get(Codec);
        var codec = CodecOf(name) ?? throw new FramesException(
            "CODEC_NOT_AVAILABLE", $"Parquet's compression may be {Codec.Expected}, not '{name}'.");
        var groupRows = Math.Max(1, options.Number("rowGroupRows") ?? ParquetWriter.DefaultGroupRows);
        var layout = new FileLayout(schema, options.Conf);
        return new FileWriterFactory(".parquet", stream => new ParquetWriter(stream, layout, codec, groupRows));
    }

    private static PageCodec? CodecOf(string name) => name.ToUpperInvariant() switch
    {
        "NONE" or "UNCOMPRESSED" => PageCodec.Uncompressed,
        "SNAPPY" => PageCodec.Snappy,
        "ZSTD" => PageCodec.Zstd,
        "GZIP" => PageCodec.Gzip,
        "BROTLI" => PageCodec.Brotli,
        "LZ4" or "LZ4_RAW" => PageCodec.Lz4Raw,
        _ => null,
    };
}
