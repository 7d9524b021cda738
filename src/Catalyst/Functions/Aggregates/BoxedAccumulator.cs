using System.Runtime.InteropServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// Keeps an object for each group, or null while the group has nothing. It serves the rarer aggregates.
/// </summary>
internal sealed class BoxedAccumulator<TState>(DataType stateType, DataType resultType) : Accumulator
    where TState : class
{
    private const int BytesPerItem = 64;

    private readonly List<TState?> _states = [];
    private long _items;

    public required Func<TState?, Row, TState?> Add { get; init; }

    /// <summary>Adds what <see cref="Export"/> gave for later rows.</summary>
    public required Func<TState?, object, TState?> Combine { get; init; }

    /// <summary>A state as a boxed value of the state type.</summary>
    public required Func<TState, object> Export { get; init; }

    public required Func<TState?, object?> Result { get; init; }

    /// <summary>The number of values that a state holds.</summary>
    public Func<TState, int> Size { get; init; } = state => state is byte[] bytes ? bytes.Length / BytesPerItem + 1 : 2;

    public override long ManagedBytes => _items * BytesPerItem + _states.Count * sizeof(long);

    public override void Resize(int groups) => CollectionsMarshal.SetCount(_states, groups);

    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var columns = arguments.ToArray();
        for (var row = 0; row < groups.RowCount; row++)
        {
            Store(groups[row], Add(Release(groups[row]), new(columns, row)));
        }
    }

    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        for (var row = 0; row < groups.RowCount; row++)
        {
            if (states.GetValue(row) is { } other)
            {
                Store(groups[row], Combine(Release(groups[row]), other));
            }
        }
    }

    public override ColumnVector States(int start, int count, Arena arena) =>
        BoxedValues.ToVector(
            stateType, [.. _states.Slice(start, count).Select(state => state is null ? null : Export(state))], arena);

    public override ColumnVector Results(int start, int count, Arena arena) =>
        BoxedValues.ToVector(resultType, [.. _states.Slice(start, count).Select(Result)], arena);

    private TState? Release(int group)
    {
        _items -= _states[group] is { } state ? Size(state) : 0;
        return _states[group];
    }

    private void Store(int group, TState? state)
    {
        _items += state is null ? 0 : Size(state);
        _states[group] = state;
    }
}
