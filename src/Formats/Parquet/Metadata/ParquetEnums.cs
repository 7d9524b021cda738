namespace Frames.Formats.Parquet.Metadata;

/// <summary>How a leaf's values are stored. The numbers here and below are those of the format.</summary>
internal enum StoredType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    ByteArray,
    FixedBytes,
}

internal enum PageType
{
    Data,
    Index,
    Dictionary,
    DataV2,
}

internal enum PageEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    Rle = 3,
    BitPacked = 4,
    DeltaBinaryPacked = 5,
    DeltaLengthByteArray = 6,
    DeltaByteArray = 7,
    RleDictionary = 8,
    ByteStreamSplit = 9,
}

internal enum PageCodec
{
    Uncompressed,
    Snappy,
    Gzip,
    Lzo,
    Brotli,
    Lz4,
    Zstd,
    Lz4Raw,
}

internal enum TimeUnit
{
    None,
    Millis,
    Micros,
    Nanos,
}
