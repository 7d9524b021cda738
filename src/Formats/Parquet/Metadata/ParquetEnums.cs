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

internal enum Repetition
{
    Required,
    Optional,
    Repeated,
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

/// <summary>The older annotation of a schema element.</summary>
internal enum ConvertedType
{
    Utf8,
    Map,
    MapKeyValue,
    List,
    Enum,
    Decimal,
    Date,
    TimeMillis,
    TimeMicros,
    TimestampMillis,
    TimestampMicros,
    UInt8,
    UInt16,
    UInt32,
    UInt64,
    Int8,
    Int16,
    Int32,
    Int64,
    Json,
    Bson,
    Interval,
}

/// <summary>The newer annotation of a schema element: which field of its union is set.</summary>
internal enum LogicalType
{
    None,
    String,
    Map,
    List,
    Enum,
    Decimal,
    Date,
    Time,
    Timestamp,
    Integer = 10,
    Null,
    Json,
    Bson,
    Uuid,
    Float16,
}

internal enum TimeUnit
{
    Millis = 1,
    Micros,
    Nanos,
}
