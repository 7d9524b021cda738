using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Windows;

/// <summary>The rows that an offset counts: all of them, or with IGNORE NULLS those that have a value.</summary>
internal sealed class CountedRows
{
    private readonly Selection? _present;

    public unsafe CountedRows(ColumnVector values, bool ignoresNulls, Arena arena)
    {
        var valid = ignoresNulls ? Booleans.Validity(values, arena) : null;
        _present = valid == null ? null : Booleans.Select(valid, values.Length, arena);
        Values = values;
    }

    public ColumnVector Values { get; }

    public int Count => _present?.Count ?? Values.Length;

    /// <summary>How many counted rows come before a row.</summary>
    public int Before(int row) => _present?.CountBefore(row) ?? row;

    /// <summary>The counted row with an index, if it lies in a range, and else -1.</summary>
    public int Find(long index, int start, int end)
    {
        var row = index < 0 || index >= Count ? -1 : _present?.Span[(int)index] ?? (int)index;
        return row >= start && row < end ? row : -1;
    }
}
