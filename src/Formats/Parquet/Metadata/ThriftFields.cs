namespace Frames.Formats.Parquet.Metadata;

// The numbers of the fields of Parquet's Thrift structs, as far as Frames reads or writes them.

/// <summary>The footer.</summary>
internal static class FileField
{
    public const int Version = 1, Schema = 2, RowCount = 3, RowGroups = 4, KeyValues = 5, CreatedBy = 6;
    public const int ColumnOrders = 7;
}

/// <summary>A key and its value, in the footer.</summary>
internal static class PairField
{
    public const int Key = 1, Value = 2;
}

/// <summary>A node of the schema.</summary>
internal static class SchemaField
{
    public const int Type = 1, Length = 2, Repetition = 3, Name = 4, ChildCount = 5, ConvertedType = 6, Scale = 7;
    public const int Precision = 8, LogicalType = 10;
}

/// <summary>A row group.</summary>
internal static class GroupField
{
    public const int Chunks = 1, UncompressedSize = 2, RowCount = 3;
}

/// <summary>A column chunk, and where its indexes are.</summary>
internal static class ChunkField
{
    public const int FilePath = 1, FileOffset = 2, Metadata = 3, OffsetIndex = 4, OffsetIndexLength = 5;
    public const int ColumnIndex = 6, ColumnIndexLength = 7;
}

/// <summary>A chunk's metadata.</summary>
internal static class ColumnField
{
    public const int Type = 1, Encodings = 2, Path = 3, Codec = 4, ValueCount = 5, UncompressedSize = 6, Size = 7;
    public const int DataOffset = 9, DictionaryOffset = 11, Statistics = 12, BloomFilterOffset = 14;
}

/// <summary>A chunk's statistics.</summary>
internal static class StatisticsField
{
    public const int OldMax = 1, OldMin = 2, NullCount = 3, DistinctCount = 4, Max = 5, Min = 6;
    public const int IsMaxExact = 7, IsMinExact = 8, NanCount = 9;
}

/// <summary>The statistics of all pages of a chunk.</summary>
internal static class ColumnIndexField
{
    public const int NullPages = 1, Mins = 2, Maxes = 3, BoundaryOrder = 4, NullCounts = 5;
}

/// <summary>The places of all pages of a chunk.</summary>
internal static class OffsetIndexField
{
    public const int Locations = 1;
}

/// <summary>The place of one page.</summary>
internal static class LocationField
{
    public const int Offset = 1, Size = 2, FirstRow = 3;
}

/// <summary>A page's header.</summary>
internal static class PageField
{
    public const int Type = 1, UncompressedSize = 2, Size = 3, Checksum = 4, Data = 5, Dictionary = 7, DataV2 = 8;
}

/// <summary>The details of a data page, which those of a dictionary page start like.</summary>
internal static class DataField
{
    public const int ValueCount = 1, Encoding = 2, DefinitionEncoding = 3, RepetitionEncoding = 4;
}

/// <summary>The details of a version 2 data page.</summary>
internal static class DataV2Field
{
    public const int Encoding = 4, DefinitionSize = 5, RepetitionSize = 6, IsCompressed = 7;
}

/// <summary>The header of a Bloom filter.</summary>
internal static class BloomField
{
    public const int Size = 1, Algorithm = 2, Hash = 3, Compression = 4;
}

/// <summary>The parameters of a logical type, of which each type has its own.</summary>
internal static class AnnotationField
{
    public const int Scale = 1, Precision = 2, IsUtc = 1, Unit = 2, BitWidth = 1, IsSigned = 2;
}
