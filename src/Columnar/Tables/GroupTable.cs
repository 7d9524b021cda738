using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// Finds the group of each row. Where every key is dictionary-coded, the codes themselves index an array of group ids,
/// and only the first row with each combination of codes reaches the <see cref="KeyTable"/>.
/// </summary>
internal sealed unsafe class GroupTable(Seq<DataType> types, Arena arena)
{
    private const long MostCombinations = 1 << 21;

    private readonly KeyTable? _table = types.IsEmpty ? null : KeyTable.For(types, arena);
    private readonly RangeCoder[] _coders = [.. types.Select(_ => new RangeCoder(arena))];
    private (ColumnVector Dictionary, bool SharesCodes)[] _coding = [];
    private long _rowsWithCoding;
    private int* _groupOfCode;
    private int _codeCapacity;
    private bool _areCodesKnown;

    public int Count => _table?.Count ?? 1;

    public GroupIds FindOrAdd(ColumnVector[] keys, int rows, Arena scratch)
    {
        if (keys.Length > 1 && Array.Exists(keys, key => key.IsFlat)
            && keys.Zip(_coders).All(key => key.Second.Takes(key.First)))
        {
            keys = [.. keys.Zip(_coders, (key, coder) => coder.Code(key, scratch))];
        }

        var ids = _table is null ? new(scratch.AllocateZeroed<int>(rows), rows)
            : TryEncode(keys, rows, scratch, out var codes) ? FindByCode(_table, keys, codes, scratch)
            : _table.FindOrAdd(keys, scratch);
        return new(ids, Count);
    }

    /// <inheritdoc cref="KeyTable.Keys"/>
    public ColumnVector[] Keys(int start, int count, Arena target) => _table?.Keys(start, count, target) ?? [];

    /// <summary>The last step may pass the end, within the 64 bytes to which an arena rounds up.</summary>
    [MethodImpl(Hot.Loop)]
    private static Selection Combine(Selection codes, Selection more, int radix, Arena scratch)
    {
        var combined = Selection.Allocate(codes.Count, scratch);
        for (var row = 0; row < codes.Count; row += Vector<int>.Count)
        {
            var lanes = (Vector.Load(codes.Rows + row) * radix) + Vector.Load(more.Rows + row);
            Vector.Store(lanes, combined.Rows + row);
        }

        return combined;
    }

    /// <summary>
    /// Gives each row one number for all its codes, if enough rows have had these dictionaries to pay for it.
    /// </summary>
    private bool TryEncode(ColumnVector[] keys, int rows, Arena scratch, out Selection codes)
    {
        codes = default;
        if (Array.Exists(keys, key => key.IsFlat))
        {
            return false;
        }

        // Columns from one side of a join have the very same indices, which then count once.
        var coding = keys.Select((key, i) => (key.Storage, SharesCodes: key.IsConstant || HasEarlierTwin(keys, i)))
            .ToArray();
        var combinations =
            coding.Aggregate(1.0, (product, key) => key.SharesCodes ? product : product * key.Storage.Length);
        if (!coding.AsSpan().SequenceEqual(_coding))
        {
            (_coding, _rowsWithCoding, _areCodesKnown) = (coding, 0, false);
        }

        _rowsWithCoding += rows;
        if (combinations > Math.Min(MostCombinations, 16 * _rowsWithCoding))
        {
            return false;
        }

        if (!_areCodesKnown)
        {
            ForgetCodes((int)combinations);
        }

        for (var i = 0; i < keys.Length; i++)
        {
            if (!_coding[i].SharesCodes)
            {
                codes = codes.Count == 0
                    ? keys[i].Indices
                    : Combine(codes, keys[i].Indices, keys[i].Storage.Length, scratch);
            }
        }

        codes = codes.Count == 0 ? Selection.Repeat(0, rows, scratch) : codes;
        return true;
    }

    private static bool HasEarlierTwin(ColumnVector[] keys, int index) =>
        Array.FindIndex(keys, key => key.Data == keys[index].Data) < index;

    private void ForgetCodes(int combinations)
    {
        if (combinations > _codeCapacity)
        {
            _codeCapacity = Math.Max(combinations, 2 * _codeCapacity);
            _groupOfCode = arena.Grow(_groupOfCode, 0, _codeCapacity);
        }

        new Span<int>(_groupOfCode, combinations).Fill(KeyTable.Missing);
        _areCodesKnown = true;
    }

    /// <summary>Each code is one of the combinations, for which <see cref="ForgetCodes"/> made room.</summary>
    [MethodImpl(Hot.Loop)]
    private Selection FindByCode(KeyTable table, ColumnVector[] keys, Selection codes, Arena scratch)
    {
        const int Asked = -2;
        var ids = Selection.Allocate(codes.Count, scratch);
        Gather.Values(_groupOfCode, codes, ids.Rows);
        var first = ids.Span.IndexOf(KeyTable.Missing);
        if (first < 0)
        {
            return ids;
        }

        var newRows = scratch.Allocate<int>(codes.Count);
        var newCount = 0;
        for (var row = first; row < codes.Count; row++)
        {
            if (_groupOfCode[codes.Rows[row]] == KeyTable.Missing)
            {
                _groupOfCode[codes.Rows[row]] = Asked;
                newRows[newCount++] = row;
            }
        }

        var asked = new Selection(newRows, newCount);
        var newIds = table.FindOrAdd(Array.ConvertAll(keys, key => key.Take(asked, scratch)), scratch);
        for (var i = 0; i < asked.Count; i++)
        {
            _groupOfCode[codes.Rows[asked.Rows[i]]] = newIds.Rows[i];
        }

        Gather.Values(_groupOfCode, codes, ids.Rows);
        return ids;
    }
}
