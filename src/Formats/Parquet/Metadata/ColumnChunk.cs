using Frames.Columnar.Sources;
using Frames.Core.Files;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Reading;

namespace Frames.Formats.Parquet.Metadata;

/// <summary>The statistics of the page that starts at a row of its group.</summary>
internal sealed record PageBounds(long FirstRow, ColumnStatistics Statistics);

/// <summary>One leaf's pages in one row group: where they are, and what is known about their values.</summary>
internal sealed class ColumnChunk
{
    private const int MaxIndexLength = 16 << 20;

    private readonly ThriftStruct? _statistics;
    private readonly (long? Offset, int? Length) _columnIndex;
    private readonly (long? Offset, int? Length) _offsetIndex;
    private PageBounds[]? _pages;

    public ColumnChunk(ThriftStruct chunk, SchemaNode node, long rows, long fileLength)
    {
        ReadErrors.Require(
            chunk.Text(1) is null or "", "Its columns lie in other files, which Frames does not follow.");
        var metadata = chunk.Struct(3) ?? throw new InvalidDataException("A column is encrypted, or has no metadata.");
        Node = node;
        Codec = (PageCodec)metadata.Count(4, "codec");
        ValueCount = metadata.Size(5, "value count");
        UncompressedBytes = metadata.Size(6, "column size");
        Length = metadata.Size(7, "column size");
        var data = metadata.Size(9, "page offset");
        Start = metadata.Long(11) is > 0 and var dictionary && (dictionary < data || data == 0) ? dictionary : data;
        BloomFilterOffset = metadata.Long(14);
        _statistics = metadata.Struct(12);
        _offsetIndex = (chunk.Long(4), chunk.Int(5));
        _columnIndex = (chunk.Long(6), chunk.Int(7));
        ReadErrors.Require(rows == 0 || Length <= fileLength - Start, "A column lies past the end of the file.");
        ReadErrors.Require(
            node.Slots.Repetition == 0 ? ValueCount == rows : ValueCount >= rows,
            "A column does not have as many values as its row group has rows.");
    }

    public SchemaNode Node { get; }

    public PageCodec Codec { get; }

    /// <summary>The number of levels, nulls and empty lists included.</summary>
    public long ValueCount { get; }

    public long Start { get; }

    public long Length { get; }

    public long UncompressedBytes { get; }

    public long? BloomFilterOffset { get; }

    public bool HasPageIndex => _columnIndex.Offset > 0 && _offsetIndex.Offset > 0;

    public long? NullCount => Node.Defined == 0 ? 0 : _statistics?.Long(3);

    /// <summary>The bounds of a leaf that is not in a list, in its own type.</summary>
    public ColumnStatistics Statistics => field ??= ReadStatistics();

    /// <summary>The page index, in row order. It is empty if there is none that can be used.</summary>
    public PageBounds[] Pages(ReadableFile file, long fileLength) => _pages ??= ReadPages(file, fileLength);

    private ColumnStatistics ReadStatistics()
    {
        // The deprecated bounds were compared as signed, which is the right order only for signed numbers.
        var oldOnesHold =
            Node.Leaf is { IsUnsigned: false, Stored: not (StoredType.ByteArray or StoredType.FixedBytes) };
        var bounds = Bounds(
            _statistics?.Bytes(6) ?? (oldOnesHold ? _statistics?.Bytes(2) : null),
            _statistics?.Bytes(5) ?? (oldOnesHold ? _statistics?.Bytes(1) : null),
            hasNoNaN: _statistics?.Long(9) == 0);
        var nulls = NullCount is >= 0 and var count && count <= ValueCount ? NullCount : null;
        return bounds with { NullCount = nulls, RowCount = ValueCount, DistinctCount = _statistics?.Long(4) };
    }

    // Writers leave NaN out of the bounds, or let it spoil them. In SQL it is the greatest value.
    private ColumnStatistics Bounds(byte[]? least, byte[]? greatest, bool hasNoNaN)
    {
        var leaf = Node.Leaf!;
        if (leaf.Stored == StoredType.Int96 || leaf.Type is CalendarIntervalType or VariantType or NullType)
        {
            return ColumnStatistics.Unknown;
        }

        var (min, max) = (ValueConversion.Box(leaf, least), ValueConversion.Box(leaf, greatest));
        return leaf.Type is not (FloatType or DoubleType) ? new(min, max)
            : min is float.NaN or double.NaN || max is float.NaN or double.NaN ? ColumnStatistics.Unknown
            : new(min, hasNoNaN ? max : null);
    }

    private PageBounds[] ReadPages(ReadableFile file, long fileLength)
    {
        if (ReadIndex(_columnIndex) is not { } index || ReadIndex(_offsetIndex) is not { } offsets)
        {
            return [];
        }

        var starts = Array.ConvertAll(offsets.List<ThriftStruct>(1), page => page.Long(3) ?? -1);
        var (allNull, least, greatest) = (index.List<bool>(1), index.List<byte[]>(2), index.List<byte[]>(3));
        var nulls = index.List<long>(5);
        var isSound = starts is [0, ..]
            && starts.Zip([.. starts[1..], ValueCount]).All(page => page.First < page.Second)
            && allNull.Length == starts.Length && least.Length == starts.Length && greatest.Length == starts.Length;
        return !isSound ? [] : [.. starts.Select((start, i) => new PageBounds(start, StatisticsOf(i)))];

        ColumnStatistics StatisticsOf(int page) => allNull[page]
            ? new ColumnStatistics(NullCount: 1, RowCount: 1)
            : Bounds(least[page], greatest[page], hasNoNaN: false) with
            {
                NullCount = page < nulls.Length && nulls[page] == 0 ? 0 : null,
            };

        ThriftStruct? ReadIndex((long? Offset, int? Length) place)
        {
            if (place is not ( > 0 and var offset, > 0 and <= MaxIndexLength and var length)
                || length > fileLength - offset)
            {
                return null;
            }

            var bytes = new byte[length];
            file.ReadExactly(bytes, offset);
            return ThriftReader.Parse(bytes);
        }
    }
}
