using System.Numerics;
using Frames.Columnar.Tables;
using Frames.Formats.Parquet.Encodings;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Writing;

/// <summary>
/// The metadata of a chunk that has been written. It has a column index only if all its pages have bounds.
/// </summary>
internal sealed record WrittenChunk(
    Meta.ColumnChunk Entry, Meta.ColumnIndex? ColumnIndex, Meta.OffsetIndex OffsetIndex);

/// <summary>
/// Writes one leaf of a row group: a dictionary if its values repeat enough, and then pages of whole rows.
/// </summary>
internal sealed unsafe class ChunkWriter(ShreddedLeaf leaf, PageSink sink, Arena arena)
{
    // A page of this size is still in the processor's cache when it has been decompressed.
    private const int PageBytes = 256 << 10;
    private const int MaxDictionaryBytes = 1 << 20;

    private readonly ColumnVector _values = leaf.Values;
    private readonly int _entries = leaf.Definitions?.Length ?? leaf.Rows;
    private readonly List<(Meta.PageLocation Location, ValueBounds Bounds, long Nulls, bool IsAllNull)> _pages = [];
    private ColumnVector? _dictionary;
    private Selection _indices;

    private bool IsInt96 => leaf.Node.Leaf!.Stored == StoredType.Int96;

    public WrittenChunk Write(string[] path)
    {
        var (start, uncompressedStart) = (sink.Position, sink.UncompressedPosition);
        BuildDictionary();
        if (_dictionary is not null)
        {
            WritePlain(_dictionary);
            sink.WritePage(PageType.Dictionary, _dictionary.Length, PageEncoding.Plain);
        }

        var dataStart = sink.Position;
        WritePages();
        var bounds = _pages.Select(page => page.Bounds).Aggregate(ValueBounds.Merge);
        var metadata = new Meta.ColumnMetaData
        {
            Type = (Meta.Type)leaf.Node.Leaf!.Stored,
            Encodings = _dictionary is null
                ? [Meta.Encoding.PLAIN, Meta.Encoding.RLE]
                : [Meta.Encoding.PLAIN, Meta.Encoding.RLE, Meta.Encoding.RLE_DICTIONARY],
            PathInSchema = [.. path],
            Codec = (Meta.CompressionCodec)sink.Codec,
            NumValues = _entries,
            TotalUncompressedSize = sink.UncompressedPosition - uncompressedStart,
            TotalCompressedSize = sink.Position - start,
            DataPageOffset = dataStart,
            DictionaryPageOffset = _dictionary is null ? null : start,
            Statistics = new()
            {
                NullCount = _entries - _values.Length,
                DistinctCount = _dictionary?.Length,
                MaxValue = bounds.MaxBytes,
                MinValue = bounds.MinBytes,
            },
        };
        var index = _pages.Count == 1 || !bounds.IsKnown ? null : new Meta.ColumnIndex
        {
            NullPages = _pages.ConvertAll(page => page.IsAllNull),
            MinValues = _pages.ConvertAll(page => page.Bounds.MinBytes ?? []),
            MaxValues = _pages.ConvertAll(page => page.Bounds.MaxBytes ?? []),
            NullCounts = _pages.ConvertAll(page => page.Nulls),
        };
        return new(
            new() { MetaData = metadata }, index, new() { PageLocations = _pages.ConvertAll(page => page.Location) });
    }

    private void WritePlain(ColumnVector values)
    {
        if (IsInt96)
        {
            PlainEncoder.WriteInt96(values, sink.Body);
        }
        else
        {
            PlainEncoder.Write(values, sink.Body);
        }
    }

    private void BuildDictionary()
    {
        // Floats are compared as bits, so that a negative zero stays one.
        DataType? keyType = _values.Physical switch
        {
            PhysicalType.Int32 or PhysicalType.Float => DataTypes.Integer,
            PhysicalType.Int64 or PhysicalType.Double => DataTypes.Long,
            PhysicalType.Bytes => DataTypes.Binary,
            _ => null,
        };
        if (keyType is null || _values.Length == 0)
        {
            return;
        }

        var keys = new ColumnVector(keyType, keyType.Physical, _values.Length, _values.Data, null);
        var table = KeyTable.For([keyType], arena);
        var indices = Selection.Allocate(keys.Length, arena);
        using var scratch = new Arena();
        for (var start = 0; start < keys.Length; start += Batch.TargetRows, scratch.Reset())
        {
            var count = Math.Min(Batch.TargetRows, keys.Length - start);
            table.FindOrAdd([keys.Slice(start, count, scratch)], scratch).Span.CopyTo(indices.Span[start..]);

            // If the first batch has next to no repeats, the whole will have too few as well.
            if (table.Count > keys.Length / 5 || (start == 0 && table.Count > Batch.TargetRows * 0.97))
            {
                return;
            }
        }

        var entries = table.Keys(0, table.Count, arena)[0].Flatten(arena);
        if (PlainEncoder.SizeOf(entries) <= MaxDictionaryBytes)
        {
            _dictionary = new ColumnVector(_values.Type, _values.Physical, entries.Length, entries.Data, null);
            _indices = indices;
        }
    }

    private void WritePages()
    {
        // Pages of whole batches let a reader hand out their values without copying them.
        var bytes = _dictionary is null ? PlainEncoder.SizeOf(_values) : 2L * _values.Length;
        var pageRows = (int)Math.Clamp((long)PageBytes * leaf.Rows / (bytes + 1), 1, leaf.Rows);
        pageRows = pageRows < Batch.TargetRows / 4 || pageRows == leaf.Rows
            ? pageRows
            : Math.Max(1, pageRows / Batch.TargetRows) * Batch.TargetRows;
        var stringBounds = _dictionary is { Physical: PhysicalType.Bytes } ? ValueBounds.Of(_dictionary) : null;
        for (int row = 0, entry = 0, value = 0; row < leaf.Rows; row += pageRows)
        {
            var (entries, present) = Measure(entry, Math.Min(pageRows, leaf.Rows - row));
            WriteLevels(leaf.Repetitions, leaf.Node.Slots.Repetition, entry, entries);
            WriteLevels(leaf.Definitions, leaf.Node.Defined, entry, entries);
            var values = _values.Slice(value, present, arena);
            if (_dictionary is null)
            {
                WritePlain(values);
            }
            else
            {
                var width = WidthOf(_dictionary.Length - 1);
                sink.Body.Write((byte)width);
                HybridEncoder.Write(_indices.Span.Slice(value, present), width, sink.Body);
            }

            var offset = sink.Position;
            sink.WritePage(
                PageType.Data, entries, _dictionary is null ? PageEncoding.Plain : PageEncoding.RleDictionary);
            var location = new Meta.PageLocation
            {
                Offset = offset,
                CompressedPageSize = (int)(sink.Position - offset),
                FirstRowIndex = row,
            };
            _pages.Add((
                location,
                IsInt96 ? new(IsKnown: false) : (present > 0 ? stringBounds : null) ?? ValueBounds.Of(values),
                entries - present,
                present == 0));
            (entry, value) = (entry + entries, value + present);
        }
    }

    /// <summary>The entries that some rows take from a first one on, and how many of them are values.</summary>
    private (int Entries, int Present) Measure(int first, int rows)
    {
        if (leaf.Repetitions is not { } repetitions)
        {
            return (rows, rows);
        }

        var end = first;
        while (end < repetitions.Length && (repetitions[end] != 0 || rows-- > 0))
        {
            end++;
        }

        return (end - first, leaf.Definitions.AsSpan(first..end).Count(leaf.Node.Defined));
    }

    private void WriteLevels(int[]? levels, int greatest, int start, int count)
    {
        if (greatest == 0)
        {
            return;
        }

        var body = sink.Body;
        body.Write(0);
        var from = body.Length;
        if (levels is null)
        {
            HybridEncoder.WriteRun(greatest, count, WidthOf(greatest), body);
        }
        else
        {
            HybridEncoder.Write(levels.AsSpan(start, count), WidthOf(greatest), body);
        }

        BitConverter.TryWriteBytes(body.Written[(from - sizeof(int))..], body.Length - from);
    }

    private static int WidthOf(int greatest) => BitOperations.Log2((uint)greatest) + 1;
}
