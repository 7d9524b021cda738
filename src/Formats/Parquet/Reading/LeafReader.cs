using System.Numerics;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Encodings;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Some rows of a leaf: its levels, and a value or a null for each level. Repetitions are null if none can repeat.
/// </summary>
internal readonly unsafe struct LeafRows(ColumnVector values, int* definitions, int* repetitions)
{
    public ColumnVector Values => values;

    public int Definition(int entry) => definitions[entry];

    public int Repetition(int entry) => repetitions == null ? 0 : repetitions[entry];
}

/// <summary>
/// Reads one column chunk, forwards. A page is read and decompressed only when one of its values is asked for, and so
/// is the dictionary. A vector may point into the current page, and is valid until the next call.
/// </summary>
internal sealed unsafe class LeafReader(ColumnChunk chunk, DataType type, PageReader pages) : IDisposable
{
    private readonly Leaf _leaf = chunk.Node.Leaf!;
    private readonly int _defined = chunk.Node.Defined;
    private readonly int _depth = chunk.Node.Slots.Repetition;
    private readonly GrowingBuffer _body = new();
    private readonly GrowingBuffer _dictionaryBody = new();
    private readonly Arena _dictionaryArena = new();
    private readonly Arena _scratch = new();
    private Page? _dictionaryPage;
    private ChunkDictionary? _dictionary;
    private Page? _unopened;
    private ValueDecoder? _values;
    private HybridDecoder _indices;
    private HybridDecoder _definitions;
    private HybridDecoder _repetitions;
    private long _inLaterPages = chunk.ValueCount;
    private int _inPage;

    // Repetition levels are decoded ahead of the values, to find where a row ends.
    private int[]? _ahead;
    private int _aheadStart;
    private int _aheadEnd;

    public long Bytes => pages.Bytes + _body.Capacity + _dictionaryBody.Capacity + _dictionaryArena.Bytes;

    /// <summary>The next rows of a leaf that is not in a list, dictionary-coded if their pages are.</summary>
    public ColumnVector Read(int rows, Arena arena, int* definitions = null)
    {
        var first = ReadFromPage(rows, arena, definitions);
        if (first.Length == rows)
        {
            return first;
        }

        // The rows span pages. Each part is copied before the next page replaces the one that it points into.
        var indices = Selection.Allocate(rows, arena);
        VectorBuilder? flat = null;
        for (var (part, done) =
            (first, 0); ; part = ReadFromPage(rows - done, arena, definitions == null ? null : definitions + done))
        {
            if (flat is null && part.Shape == VectorShape.Dictionary)
            {
                part.Indices.Span.CopyTo(indices.Span[done..]);
            }
            else
            {
                if (flat is null)
                {
                    flat = new VectorBuilder(type, arena, rows);
                    if (done > 0)
                    {
                        flat.AppendRows(_dictionary!.Entries, indices.Slice(0, done));
                    }
                }

                flat.AppendAll(part);
            }

            if ((done += part.Length) == rows)
            {
                return flat?.Build() ?? ColumnVector.Coded(_dictionary!.Entries, indices);
            }
        }
    }

    /// <summary>The next rows of any leaf, with their levels.</summary>
    public LeafRows ReadWithLevels(int rows, Arena arena)
    {
        if (_depth == 0)
        {
            var levels = arena.Allocate<int>(rows + HybridDecoder.Slack);
            return new LeafRows(Read(rows, arena, levels).Flatten(arena), levels, null);
        }

        var values = new VectorBuilder(type, arena, rows);
        var (definitions, repetitions) =
            (new VectorBuilder(DataTypes.Integer, arena), new VectorBuilder(DataTypes.Integer, arena));
        var started = 0;
        while (CountEntries(ref started, rows) is > 0 and var count)
        {
            _scratch.Reset();
            var levels = _scratch.Allocate<int>(count + HybridDecoder.Slack);
            values.AppendAll(ReadFromPage(count, _scratch, levels));
            for (var i = 0; i < count; i++)
            {
                definitions.Append(levels[i]);
                repetitions.Append(_ahead![_aheadStart++]);
            }
        }

        ReadErrors.Require(started == rows, "A column ends before its row group does.");
        return new LeafRows(values.Build(), (int*)definitions.Build().Data, (int*)repetitions.Build().Data);
    }

    public void Skip(long rows)
    {
        using var discarded = _depth > 0 && rows > 0 ? new Arena() : null;
        while (rows > 0)
        {
            var count = (int)Math.Min(rows, Batch.TargetRows);
            if (discarded is not null)
            {
                discarded.Reset();
                ReadWithLevels(count, discarded);
                rows -= count;
                continue;
            }

            FindPage();
            if (_inPage <= rows)
            {
                (rows, _inPage) = (rows - _inPage, 0);
            }
            else
            {
                _scratch.Reset();
                rows -= ReadFromPage(count, _scratch, null).Length;
            }
        }
    }

    public void Dispose()
    {
        pages.Dispose();
        _body.Dispose();
        _dictionaryBody.Dispose();
        _dictionaryArena.Dispose();
        _scratch.Dispose();
    }

    /// <summary>How many of the next entries in the current page belong to the rows that are being read.</summary>
    private int CountEntries(ref int started, int rows)
    {
        if (_aheadStart == _aheadEnd)
        {
            if (_inPage == 0 && _inLaterPages == 0)
            {
                return 0;
            }

            OpenPage();
            (_aheadStart, _aheadEnd) = (0, Math.Min(_inPage, Batch.TargetRows));
            fixed (int* ahead = _ahead ??= new int[Batch.TargetRows + HybridDecoder.Slack])
            {
                _repetitions.Read(ahead, _aheadEnd);
            }
        }

        var end = _aheadStart;
        for (; end < _aheadEnd && (_ahead![end] != 0 || started < rows); end++)
        {
            started += _ahead[end] == 0 ? 1 : 0;
        }

        return end - _aheadStart;
    }

    /// <summary>
    /// Reads as many entries as the page has, up to the limit. It writes their levels if it is given room.
    /// </summary>
    private ColumnVector ReadFromPage(int limit, Arena arena, int* definitions)
    {
        OpenPage();
        var count = Math.Min(limit, _inPage);
        _inPage -= count;
        ulong* validity = null;
        var present = count;
        if (_defined == 0 || _definitions.TrySkipRun(_defined, count))
        {
            new Span<int>(definitions, definitions == null ? 0 : count).Fill(_defined);
        }
        else
        {
            definitions = definitions == null ? arena.Allocate<int>(count + HybridDecoder.Slack) : definitions;
            _definitions.Read(definitions, count);
            validity = NullSpreading.Validity(definitions, _defined, count, arena);
            present = Bitmap.CountSet(validity, count);
        }

        if (_values is null && _dictionary is not null)
        {
            var indices = _dictionary.ReadIndices(ref _indices, present, arena);
            indices = present == count
                ? indices
                : NullSpreading.Indices(indices, validity, count, _dictionary.IndexOfNull(), arena);
            return ColumnVector.Coded(_dictionary.Entries, new Selection(indices, count));
        }

        if (present == 0 || _leaf.Type is NullType)
        {
            return ColumnVector.Nulls(type, count, arena).Flatten(arena);
        }

        ReadErrors.Require(_values is not null, "A page has no values, or no dictionary for them.");
        var dense = Convert(_values.Read(present, arena), present, arena);
        return present == count ? dense : NullSpreading.Values(dense, validity, count, arena);
    }

    private ColumnVector Convert(byte* values, int count, Arena arena)
    {
        var stored = ValueConversion.ToVector(_leaf, values, count, arena);
        return (type is TimestampNtzType ? stored : _leaf.Rebase?.FromStored(stored, arena) ?? stored)
            .WidenTo(type, arena);
    }

    private void FindPage()
    {
        while (_inPage == 0)
        {
            ReadErrors.Require(_inLaterPages > 0, "A column ends before its row group does.");
            var page = pages.Next();
            if (page.Type == PageType.Dictionary)
            {
                ReadErrors.Require(_dictionaryPage is null, "A column has two dictionaries.");
                _dictionaryPage = page;
            }
            else
            {
                ReadErrors.Require(page.ValueCount <= _inLaterPages, "A page has more values than its column.");
                (_unopened, _inPage) = (page, page.ValueCount);
                _inLaterPages -= _inPage;
            }
        }
    }

    private void OpenPage()
    {
        FindPage();
        if (_unopened is not { } page)
        {
            return;
        }

        (_unopened, _values, _indices) = (null, null, default);
        var body = pages.Load(page, _body);
        _repetitions = OpenLevels(ref body, page, _depth, page.LevelLengths.Repetition, page.LevelEncodings.Repetition);
        _definitions =
            OpenLevels(ref body, page, _defined, page.LevelLengths.Definition, page.LevelEncodings.Definition);
        if (body.Remaining == 0 || _leaf.Type is NullType)
        {
            return;
        }

        if (page.Encoding is PageEncoding.PlainDictionary or PageEncoding.RleDictionary)
        {
            _dictionary ??= _dictionaryPage is null ? null : LoadDictionary(_dictionaryPage);
            var width = *body.Take(1);
            _indices = new HybridDecoder(body, width);
        }
        else
        {
            _values = ValueDecoder.For(page.Encoding, _leaf, body);
        }
    }

    private HybridDecoder OpenLevels(ref ByteCursor body, Page page, int greatest, int length, PageEncoding? encoding)
    {
        var width = greatest == 0 ? 0 : BitOperations.Log2((uint)greatest) + 1;
        return page.Type == PageType.DataV2 ? new HybridDecoder(body.Split(length), width)
            : greatest == 0 ? default
            : encoding == PageEncoding.BitPacked ? LegacyLevels.Open(ref body, page.ValueCount, width, _dictionaryArena)
            : new HybridDecoder(body.SplitPrefixed(), width);
    }

    private ChunkDictionary LoadDictionary(Page page)
    {
        var body = pages.Load(page, _dictionaryBody);
        ReadErrors.Require(
            page.ValueCount <= body.Remaining * (_leaf.Width == 1 ? 8 : 1), "A dictionary claims too many values.");
        var values = ValueDecoder.For(PageEncoding.Plain, _leaf, body).Read(page.ValueCount, _dictionaryArena);
        var dictionary = new ChunkDictionary(Convert(values, page.ValueCount, _dictionaryArena), _dictionaryArena);
        if (chunk.NullCount > 0)
        {
            dictionary.IndexOfNull();
        }

        return dictionary;
    }
}
