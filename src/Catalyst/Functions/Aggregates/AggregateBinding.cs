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
    public static AggregateCall Summarize<TState, TValue>(this FunctionCall call, Func<TState, TValue?> result)
        where TState : unmanaged, ISummary<TState, TValue>
        where TValue : unmanaged =>
        call.Aggregate(
            DataTypes.Binary, arena => new SummaryAccumulator<TState, TValue>(call.ResultType, result, arena));

    /// <summary>An aggregate that keeps a list of items for each group.</summary>
    public static AggregateCall Gather(this FunctionCall call, Gathering gathering, bool nullable = true) =>
        call.Aggregate(gathering.StateType, arena => new ListAccumulator(gathering, arena), nullable);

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

    /// <summary>The type of a state or an item with fields of some types.</summary>
    public static StructType TupleOf(params IEnumerable<DataType> types) =>
        new(types.Select(type => new StructField("", type)));

    /// <summary>Structs of some fields, which are null where one of them is.</summary>
    public static unsafe ColumnVector Tuples(DataType type, ColumnVector[] fields, int nullWith, Arena arena)
    {
        fields = Array.ConvertAll(fields, field => field.Flatten(arena));
        return new(
            type, PhysicalType.Struct, fields[0].Length, arena.Allocate<byte>(0), fields[nullWith].Validity, fields);
    }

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
