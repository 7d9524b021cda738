using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>The ways to finish the call of an aggregate function.</summary>
internal static class AggregateBinding
{
    public static AggregateCall Aggregate(
        this FunctionCall call, DataType stateType, Func<Arena, Accumulator> create, bool nullable = true) => new(
        new(call.IsTry ? call.Name : call.Function.Names[0], call.ResultType, stateType, create)
        {
            Nullable = nullable,
            Variant = (
                call.Ansi,
                call.Request.IgnoreNulls,
                call.Request.WithinGroup.Map(key => (key.Ascending, key.NullsFirst))),
        },
        call.Arguments,
        call.Request.IsDistinct,
        call.Request.Filter);

    /// <summary>An aggregate with a state of fixed size, which skips the rows that have a null.</summary>
    public static AggregateCall Summarize<TState>(
        this FunctionCall call, Func<TState, object?> result, bool nullable = true)
        where TState : unmanaged, ISummary<TState> =>
        call.Aggregate(
            DataTypes.Binary, arena => new SummaryAccumulator<TState>(call.ResultType, result, arena), nullable);

    /// <summary>
    /// An aggregate whose state is one boxed value, which starts as null. Null states are not merged.
    /// </summary>
    public static AggregateCall Fold(
        this FunctionCall call,
        DataType stateType,
        Func<object?, Row, object?> add,
        Func<object?, object?, object?> merge,
        Func<object?, object?> result) =>
        call.Aggregate(stateType, _ => new BoxedAccumulator<object>(stateType, call.ResultType)
        {
            Add = add,
            Combine = merge,
            Export = state => state,
            Result = result,
        });

    /// <summary>An aggregate that keeps a value of each row, in order, unless that value is null.</summary>
    public static AggregateCall Collect(
        this FunctionCall call,
        DataType itemType,
        Func<Row, object?> item,
        Func<List<object?>, object?> result,
        bool nullable = true)
    {
        var stateType = new ArrayType(itemType);
        return call.Aggregate(stateType, _ => new BoxedAccumulator<List<object?>>(stateType, call.ResultType)
        {
            Add = (items, row) => item(row) is { } value ? Append(items, [value]) : items,
            Combine = (items, more) => Append(items, (object?[])more),
            Export = items => items.ToArray(),
            Result = items => result(items ?? []),
            Size = items => items.Count,
        }, nullable);

        static List<object?> Append(List<object?>? items, ReadOnlySpan<object?> more)
        {
            (items ??= []).AddRange(more);
            return items;
        }
    }

    /// <summary>
    /// An aggregate over the distinct values of its first argument that are not null, each with a count.
    /// </summary>
    public static AggregateCall Tally(
        this FunctionCall call, Func<OrderedDictionary<object, long>, object?> result, bool nullable = true)
    {
        var (stateType, equality) = (new MapType(call[0].Type, DataTypes.Long), SqlComparer.For(call[0].Type));
        return call.Aggregate(stateType, Create, nullable);

        Accumulator Create(Arena arena) =>
            new BoxedAccumulator<OrderedDictionary<object, long>>(stateType, call.ResultType)
            {
                Add = (counts, row) => row[0] is { } value ? Count(counts, value, 1) : counts,
                Combine = (counts, more) => Merge(counts, (MapValue)more),
                Export = counts => new MapValue([.. counts.Keys], [.. counts.Values.Cast<object>()]),
                Result = counts => result(counts ?? []),
                Size = counts => counts.Count,
            };

        OrderedDictionary<object, long>? Merge(OrderedDictionary<object, long>? counts, MapValue more) =>
            more.Keys.Zip(more.Values).Aggregate(counts, (sum, entry) => Count(sum, entry.First!, (long)entry.Second!));

        OrderedDictionary<object, long> Count(OrderedDictionary<object, long>? counts, object value, long count)
        {
            counts ??= new(equality);
            counts[value] = counts.GetValueOrDefault(value) + count;
            return counts;
        }
    }

    /// <summary>The type of a state that holds all of a row's arguments.</summary>
    public static StructType RowType(this FunctionCall call) =>
        new(call.Arguments.Select(value => new StructField("", value.Type)));

    public static FramesException BadWithinGroup(this FunctionCall call, string kind, string predicate) =>
        call.Error($"INVALID_WITHIN_GROUP_EXPRESSION.{kind}", predicate);

    /// <summary>The one key of WITHIN GROUP, for a function that needs exactly one and takes no DISTINCT.</summary>
    public static SortOrder OnlyKey(this FunctionCall call) => call.Request switch
    {
        { IsDistinct: true } =>
            throw call.BadWithinGroup("DISTINCT_UNSUPPORTED", "cannot have DISTINCT with WITHIN GROUP"),
        { WithinGroup: [var key] } => key,
        { WithinGroup: [] } => throw call.BadWithinGroup("WITHIN_GROUP_MISSING", "needs WITHIN GROUP (ORDER BY ...)"),
        _ => throw call.BadWithinGroup("WRONG_NUM_ORDERINGS", "needs exactly one key in WITHIN GROUP"),
    };
}
