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

    private readonly Meta.Statistics? _statistics;
    private readonly (long? Offset, int? Length) _columnIndex;
    private readonly (long? Offset, int? Length) _offsetIndex;
    private PageBounds[]? _pages;

    public ColumnChunk(Meta.ColumnChunk chunk, SchemaNode node, long rows, long fileLength)
    {
        ReadErrors.Require(
            chunk.FilePath is null or "", "Its columns lie in other files, which Frames does not follow.");
        var metadata = chunk.MetaData ?? throw new InvalidDataException("A column is encrypted, or has no metadata.");
        Node = node;
        Codec = (PageCodec)metadata.Codec;
        ValueCount = Thrift.Size<long>(metadata.NumValues, "value count");
        UncompressedBytes = Thrift.Size<long>(metadata.TotalUncompressedSize, "column size");
        Length = Thrift.Size<long>(metadata.TotalCompressedSize, "column size");
        var data = Thrift.Size<long>(metadata.DataPageOffset, "page offset");
        var dictionary = metadata.DictionaryPageOffset ?? 0;
        Start = dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data;
        BloomFilterOffset = metadata.BloomFilterOffset;
        _statistics = metadata.Statistics;
        _offsetIndex = (chunk.OffsetIndexOffset, chunk.OffsetIndexLength);
        _columnIndex = (chunk.ColumnIndexOffset, chunk.ColumnIndexLength);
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

    /// <summary>The header of its first page, once an estimate has read it.</summary>
    public Page? FirstPage { get; set; }

    public bool HasPageIndex => _columnIndex.Offset > 0 && _offsetIndex.Offset > 0;

    /// <summary>Writers cut long bounds short, and leave NaN out.</summary>
    public bool HasExactBounds => Node.Leaf!.Stored is StoredType.Boolean or StoredType.Int32 or StoredType.Int64
        && _statistics?.IsMinValueExact != false
        && _statistics?.IsMaxValueExact != false;

    public long? NullCount => Node.Defined == 0 ? 0 : _statistics?.NullCount;

    /// <summary>The bounds of a leaf that is not in a list, in its own type.</summary>
    public ColumnStatistics Statistics => field ??= ReadStatistics();

    /// <summary>The page index, in row order. It is empty if there is none that can be used.</summary>
    public PageBounds[] Pages(ReadableFile file, long fileLength) => _pages ??= ReadPages(file, fileLength);

    private ColumnStatistics ReadStatistics()
    {
        // The deprecated bounds were compared as signed, which is the right order only for signed numbers.
        var oldOnesHold =
            Node.Leaf is { IsUnsigned: false, Stored: not (StoredType.ByteArray or StoredType.FixedBytes) };
        var old = oldOnesHold ? _statistics : null;
        var bounds = Bounds(
            _statistics?.MinValue ?? old?.Min,
            _statistics?.MaxValue ?? old?.Max,
            hasNoNaN: Node.Leaf!.BoundsRuleOutNaN);
        var nulls = NullCount is >= 0 and var count && count <= ValueCount ? NullCount : null;
        var distinct = _statistics?.DistinctCount;
        return bounds with { NullCount = nulls, RowCount = ValueCount, DistinctCount = distinct };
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

        // Rebasing does not keep the order of timestamps, so ancient bounds say nothing.
        return leaf.Rebase is not null && (min is null || Rebase.IsAncient(min)) ? ColumnStatistics.Unknown
            : leaf.Type is not (FloatType or DoubleType) ? new(min, max)
            : min is float.NaN or double.NaN || max is float.NaN or double.NaN ? ColumnStatistics.Unknown
            : new(min, hasNoNaN ? max : null);
    }

    private PageBounds[] ReadPages(ReadableFile file, long fileLength)
    {
        if (ReadIndex(_columnIndex) is not { } bounds || ReadIndex(_offsetIndex) is not { } offsets)
        {
            return [];
        }

        var index = Thrift.ReadColumnIndex(bounds);
        long[] starts = [.. Thrift.ReadOffsetIndex(offsets).PageLocations?.Select(page => page.FirstRowIndex) ?? []];
        var (allNull, least, greatest) = (index.NullPages ?? [], index.MinValues ?? [], index.MaxValues ?? []);
        var isSound = starts is [0, ..]
            && starts.Zip([.. starts[1..], ValueCount]).All(page => page.First < page.Second)
            && allNull.Count == starts.Length && least.Count == starts.Length && greatest.Count == starts.Length;
        return !isSound ? [] : [.. starts.Select((start, i) => new PageBounds(start, StatisticsOf(i)))];

        ColumnStatistics StatisticsOf(int page) => allNull[page]
            ? new ColumnStatistics(NullCount: 1, RowCount: 1)
            : Bounds(least[page], greatest[page], hasNoNaN: false) with
            {
                NullCount = page < index.NullCounts?.Count && index.NullCounts[page] == 0 ? 0 : null,
            };

        byte[]? ReadIndex((long? Offset, int? Length) place)
        {
            if (place is not ( > 0 and var offset, > 0 and <= MaxIndexLength and var length)
                || length > fileLength - offset)
            {
                return null;
            }

            var bytes = new byte[length];
            file.ReadExactly(bytes, offset);
            return bytes;
        }
    }
}
