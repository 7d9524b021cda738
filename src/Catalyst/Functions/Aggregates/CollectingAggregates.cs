using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Nested;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Aggregates that gather a group's values.</summary>
internal static class CollectingAggregates
{
    private const string Rows = BasicAggregates.Rows;

    public static Function[] Declare() =>
    [
        new("collect_list array_agg(expr any)",
            "The values that are not null.",
            example: "collect_list(x)" + Rows, result: "[1,6,2,6]",
            CollectList),

        new("collect_set(expr any)",
            "The distinct values that are not null.",
            example: "sort_array(collect_set(x))" + Rows, result: "[1,2,6]",
            CollectSet),

        new("listagg string_agg(expr string|binary, const delimiter any = null) -> expr",
            "The values that are not null, joined.",
            example: "listagg(y, '-') WITHIN GROUP (ORDER BY y DESC)" + Rows, result: "d-c-b-a",
            ListAggregate, Clauses.WithinGroup),

        new("mode(expr any, deterministic any?) -> expr",
            "The most frequent value; the least of them in a tie.",
            example: "mode(x)" + Rows, result: "6",
            ModeOfArgument,
            Clauses.WithinGroup),

        new("mode()",
            "The most frequent key of WITHIN GROUP; the first of them in a tie.",
            example: "mode() WITHIN GROUP (ORDER BY y DESC)" + Rows, result: "d",
            call => Mode(call.With(call.OnlyKey().Child).Returning(call.OnlyKey().Type), call.OnlyKey().Ascending),
            Clauses.WithinGroup),
    ];

    private static AggregateCall CollectList(FunctionCall call)
    {
        var type = new ArrayType(call[0].Type, ContainsNull: false);
        return call.Returning(type).Gather(
            new(call[0].Type, (arguments, _) => arguments[0], lists => lists.With(type, lists.Items)), nullable: false);
    }

    private static AggregateCall CollectSet(FunctionCall call)
    {
        call.Require(!call[0].Type.Contains(type => type is MapType or VariantType), "cannot compare maps or variants");
        var (type, search) = (new ArrayType(call[0].Type, ContainsNull: false), new SearchKernels(call[0].Type));
        return call.Returning(type).Gather(
            new(call[0].Type, (arguments, _) => arguments[0], Sorted) { Reduce = search.Distinct }, nullable: false);

        ColumnVector Sorted(Elements sets) => search.Sort(sets, ascending: true, nullsFirst: true).WithType(type);
    }

    private static AggregateCall ModeOfArgument(FunctionCall call) => call switch
    {
        { Request.WithinGroup.IsEmpty: false } =>
            throw call.BadWithinGroup("WRONG_NUM_ORDERINGS", "takes an argument or WITHIN GROUP, not both"),
        [_, { IsFoldable: false }] => throw call.Error("NON_FOLDABLE_ARGUMENT", "needs a constant as deterministic"),
        [_, { Type: not BooleanType }] => throw call.Error("UNEXPECTED_INPUT_TYPE", "needs a BOOLEAN as deterministic"),
        _ => Mode(call, ascending: true),
    };

    private static AggregateCall Mode(FunctionCall call, bool ascending)
    {
        var tally = new Tally(call[0].Type);
        return call.Request.IsDistinct
            ? throw call.BadWithinGroup("DISTINCT_UNSUPPORTED", "does not take DISTINCT")
            : call.Gather(tally.Gathering(counts => tally.Mode(counts, isMax: !ascending)));
    }

    private static AggregateCall ListAggregate(FunctionCall call)
    {
        var (keys, isDistinct) = (call.Request.WithinGroup, call.Request.IsDistinct);
        if (isDistinct && keys.Any(key => key.Child != call.Request.Arguments[0] && key.Child != call[0]))
        {
            throw call.BadWithinGroup("MISMATCH_WITH_DISTINCT_INPUT", "with DISTINCT sorts only by its argument");
        }

        var areAlike = call[1].Type is NullType || call[1].Type is BinaryType == call[0].Type is BinaryType;
        call = call.Require(areAlike, "needs values and a delimiter of one kind").Casting(1, call[0].Type);
        var (type, delimiter, equality) = (call.ResultType, call.Constant(1), new ComparisonKeys(call[0].Type));
        var sortKeys = keys.Map(key => new ComparisonKeys(key.Type));
        Seq<SortKey> order = [.. keys.Select((key, i) => new SortKey(i + 1, key.Ascending, key.NullsFirst))];
        var item = AggregateBinding.TupleOf([call[0].Type, .. sortKeys.Select(key => key.Type)]);
        var gathering = new Gathering(
            item,
            (arguments, arena) => AggregateBinding.Tuples(
                item, [arguments[0], .. sortKeys.Select((key, i) => key.Of(arguments[i + 2], arena))], 0, arena),
            Join);

        // Rows that keep their order leave a task as one string. Joining them any sooner would copy them many times.
        return call.With([.. call.Arguments, .. keys.Select(key => key.Child)]).Gather(
            order.IsEmpty && !isDistinct ? gathering with { Reduce = AsOne, ShortList = long.MaxValue } : gathering);

        ColumnVector AsOne(Elements rows)
        {
            var joined = AggregateBinding.Tuples(item, [Join(rows)], 0, rows.Arena);
            var lists = ListShapes.OfValues(rows.Lists.Type, [joined], joined.Length, rows.Arena);
            return new Elements(lists, rows.Arena).WithoutNulls();
        }

        ColumnVector Join(Elements rows)
        {
            var (values, arena) = (rows.Items.Children[0], rows.Arena);
            values = order.IsEmpty ? values : values.Take(ListSearch.Sort(rows, rows.Items.Children, order), arena);
            var lists = rows.With(new ArrayType(type), values);
            lists = isDistinct ? ListSearch.Distinct(new(lists, arena), equality.Of(values, arena)) : lists;
            var between =
                BoxedValues.ToVector(type, [delimiter ?? (type is BinaryType ? Array.Empty<byte>() : "")], arena);
            return rows.NullIfEmpty(
                ListText.Join(type, lists, ColumnVector.Constant(between, lists.Length), null, arena));
        }
    }
}
