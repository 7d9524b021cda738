using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Encodings;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Reads one column chunk, forwards. A page is read and decompressed only when one of its values is asked for, and so
/// is the dictionary. A vector may point into the current page, and is valid until the next call.
/// </summary>
internal sealed unsafe class LeafReader(ColumnChunk chunk, DataType type, PageReader pages) : IDisposable
{
    private const int LevelsInStep = 512;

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
    private int[] _ahead = [];
    private int _aheadCount;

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

    /// <summary>The flat values in the next rows of any leaf: one for each of its slots.</summary>
    public ColumnVector ReadWithLevels(int rows, Arena arena, out EntryLevels levels)
    {
        if (_depth == 0)
        {
            var own = arena.Allocate<int>(rows + HybridDecoder.Slack);
            levels = new(own, null, rows);
            return Read(rows, arena, own).Flatten(arena);
        }

        var part = ReadRepeated(ref rows, arena, out levels, out var isLast);
        if (isLast)
        {
            return part.Flatten(arena);
        }

        // The rows may span pages. Each part is copied before the next page replaces the one that it points into.
        VectorBuilder values = new(type, arena, part.Length),
            definitions = new(DataTypes.Integer, arena, levels.Count),
            repetitions = new(DataTypes.Integer, arena, levels.Count);
        for (; ; part = ReadRepeated(ref rows, _scratch, out levels, out isLast))
        {
            values.AppendAll(part);
            definitions.AppendAll(levels.Definitions);
            repetitions.AppendAll(levels.Repetitions);
            _scratch.Reset();
            if (isLast)
            {
                levels = new((int*)definitions.Build().Data, (int*)repetitions.Build().Data, definitions.Length);
                return values.Build();
            }
        }
    }

    public void Skip(long rows)
    {
        while (rows > 0)
        {
            var count = (int)Math.Min(rows, Batch.TargetRows);
            if (_depth > 0)
            {
                rows -= count;
                for (var isLast = false; !isLast; ReadRepeated(ref count, _scratch, out _, out isLast))
                {
                    _scratch.Reset();
                }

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

    /// <summary>
    /// Reads what one page has of the row that is open and of so many more, and counts those down. Only a later entry
    /// shows that a row has ended, so a part that reaches the end of a page is the last only if the page is.
    /// </summary>
    private ColumnVector ReadRepeated(ref int rows, Arena arena, out EntryLevels levels, out bool isLast)
    {
        OpenPage();
        var count = CountEntries(ref rows);
        _inPage -= count;
        isLast = _inPage > 0 || _inLaterPages == 0;
        ReadErrors.Require(!isLast || rows == 0, "A column ends before its row group does.");

        var repetitions = Selection.Of(_ahead.AsSpan(0, count), arena);
        _ahead.AsSpan(count, _aheadCount -= count).CopyTo(_ahead);
        var definitions = arena.Allocate<int>(count + HybridDecoder.Slack);
        _definitions.Read(definitions, count);
        levels = new(definitions, repetitions.Rows, count);

        var slots = levels.Slots(chunk.Node, arena);
        var length = Bitmap.CountSet(slots, count);
        return length == 0
            ? new VectorBuilder(type, arena).Build()
            : ReadValues(length, levels.Validity(chunk.Node, slots, arena), arena);
    }

    /// <summary>How many of the page's next entries come before the start of the row after so many.</summary>
    [MethodImpl(Hot.Loop)]
    private int CountEntries(ref int rows)
    {
        var end = 0;
        for (; end < _inPage; end = _aheadCount)
        {
            if (end == _aheadCount)
            {
                DecodeAhead(Math.Min(_inPage - end, LevelsInStep));
            }

            var starts = _ahead.AsSpan(end.._aheadCount).Count(0);
            if (starts > rows)
            {
                for (; _ahead[end] != 0 || rows > 0; end++)
                {
                    rows -= _ahead[end] == 0 ? 1 : 0;
                }

                break;
            }

            rows -= starts;
        }

        return end;
    }

    private void DecodeAhead(int count)
    {
        if (_ahead.Length - _aheadCount < count + HybridDecoder.Slack)
        {
            Array.Resize(ref _ahead, checked((2 * _aheadCount) + LevelsInStep + HybridDecoder.Slack));
        }

        fixed (int* ahead = _ahead)
        {
            _repetitions.Read(ahead + _aheadCount, count);
        }

        _aheadCount += count;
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
        if (_defined == 0 || _definitions.TrySkipRun(_defined, count))
        {
            new Span<int>(definitions, definitions == null ? 0 : count).Fill(_defined);
        }
        else
        {
            definitions = definitions == null ? arena.Allocate<int>(count + HybridDecoder.Slack) : definitions;
            _definitions.Read(definitions, count);
            validity = NullSpreading.Validity(definitions, _defined, count, arena);
        }

        return ReadValues(count, validity, arena);
    }

    /// <summary>Reads the page's next values into so many slots, of which those that are not valid stay null.</summary>
    private ColumnVector ReadValues(int count, ulong* validity, Arena arena)
    {
        var present = validity == null ? count : Bitmap.CountSet(validity, count);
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
