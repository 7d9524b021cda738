using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Aggregates that gather a group's values.</summary>
internal static class CollectingAggregates
{
    private const string Rows = BasicAggregates.Rows;

    public static Function[] Declare() =>
    [
        new("collect_list array_agg(expr any) [boxed]",
            "The values that are not null.",
            example: "collect_list(x)" + Rows, result: "[1,6,2,6]",
            call => call.Returning(new ArrayType(call[0].Type, ContainsNull: false))
                .Collect(call[0].Type, row => row[0], values => values.ToArray(), nullable: false)),

        new("collect_set(expr any) [boxed]",
            "The distinct values that are not null.",
            example: "sort_array(collect_set(x))" + Rows, result: "[1,2,6]",
            CollectSet),

        new("listagg string_agg(expr string|binary, const delimiter any = null) -> expr [boxed]",
            "The values that are not null, joined.",
            example: "listagg(y, '-') WITHIN GROUP (ORDER BY y DESC)" + Rows, result: "d-c-b-a",
            ListAggregate, Clauses.WithinGroup),

        new("mode(expr any, deterministic any?) -> expr [boxed]",
            "The most frequent value; the least of them in a tie.",
            example: "mode(x)" + Rows, result: "6",
            ModeOfArgument,
            Clauses.WithinGroup),

        new("mode() [boxed]",
            "The most frequent key of WITHIN GROUP; the first of them in a tie.",
            example: "mode() WITHIN GROUP (ORDER BY y DESC)" + Rows, result: "d",
            call => Mode(call.With(call.OnlyKey().Child).Returning(call.OnlyKey().Type), call.OnlyKey().Ascending),
            Clauses.WithinGroup),
    ];

    private static AggregateCall CollectSet(FunctionCall call) => call
        .Require(!call[0].Type.Contains(type => type is MapType or VariantType), "cannot compare maps or variants")
        .Returning(new ArrayType(call[0].Type, ContainsNull: false))
        .Tally(counts => counts.Keys.Order(SqlComparer.For(call[0].Type)).ToArray(), nullable: false);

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
        var order = SqlComparer.For(call[0].Type);
        return call.Request.IsDistinct
            ? throw call.BadWithinGroup("DISTINCT_UNSUPPORTED", "does not take DISTINCT")
            : call.Tally(counts =>
            {
                var most = counts.Values.DefaultIfEmpty().Max();
                var modes = counts.Where(entry => entry.Value == most).Select(entry => entry.Key);
                return ascending ? modes.Min(order) : modes.Max(order);
            });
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
        var (delimiter, order) = (Bytes(call.Constant(1)), OrderOf(keys, firstColumn: call.Count));
        call = call.With([.. call.Arguments, .. keys.Select(key => key.Child)]);
        return call.Collect(call.RowType(), row => row.IsNull(0) ? null : row.Values(), Join);

        byte[]? Join(List<object?> rows)
        {
            var values = rows.Cast<object?[]>().Order(order).Select(row => row[0]);
            var text = new Utf8Builder();
            foreach (var value in isDistinct ? values.Distinct(SqlComparer.For(call[0].Type)) : values)
            {
                text.Append(delimiter).Append(Bytes(value));
            }

            return rows.Count == 0 ? null : text.Written[delimiter.Length..].ToArray();
        }

        static byte[] Bytes(object? value) => value as byte[] ?? Utf8Text.Encode((string?)value);
    }

    /// <summary>The order of boxed rows that hold the values of some keys from a column on.</summary>
    private static Comparer<object?[]> OrderOf(Seq<SortOrder> keys, int firstColumn)
    {
        var comparers = keys.Map(key => SqlComparer.For(key.Type));
        return Comparer<object?[]>.Create((left, right) =>
        {
            for (var i = 0; i < keys.Count; i++)
            {
                var (a, b) = (left[firstColumn + i], right[firstColumn + i]);
                var isForward = a is null || b is null ? keys[i].NullsFirst : keys[i].Ascending;
                var order = comparers[i].Compare(a, b);
                if (order != 0)
                {
                    return isForward ? order : -order;
                }
            }

            return 0;
        });
    }
}
