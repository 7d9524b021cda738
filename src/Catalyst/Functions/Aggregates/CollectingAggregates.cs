using Frames.Catalyst.Expressions;
using Frames.Columnar.Types;
using Frames.Columnar.Values;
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
            call => call.Returning(new ArrayType(call[0].Type, ContainsNull: false))
                .Collect(call[0].Type, row => row[0], values => values.ToArray(), nullable: false)),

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
        var keys = call.Request.WithinGroup;
        if (call.Request.IsDistinct && keys.Any(key => key.Child != call.Request.Arguments[0] && key.Child != call[0]))
        {
            throw call.BadWithinGroup(
                "MISMATCH_WITH_DISTINCT_INPUT", "with DISTINCT can be ordered only by its argument");
        }

        call = call[1].Type is NullType || call[1].Type is BinaryType == call[0].Type is BinaryType
            ? call.Casting(1, call[0].Type)
            : throw call.Mismatch(
                "needs values and a delimiter that are both STRING or both BINARY", "DATA_DIFF_TYPES");
        var delimiter = Bytes(call.Constant(1));
        var orders = keys.Map(key => SqlComparer.For(key.Type));
        call = call.With([.. call.Arguments, .. keys.Select(key => key.Child)]);
        return call.Collect(
            new StructType(call.Arguments.Select(value => new StructField("", value.Type))),
            row => row.IsNull(0) ? null : row.Values(),
            rows =>
            {
                var values = rows.Cast<object?[]>().Order(Comparer<object?[]>.Create(Compare)).Select(row => row[0]);
                var text = new Utf8Builder();
                foreach (var value in call.Request.IsDistinct ? values.Distinct(SqlComparer.For(call[0].Type)) : values)
                {
                    text.Append(delimiter).Append(Bytes(value));
                }

                return rows.Count == 0 ? null : text.Written[delimiter.Length..].ToArray();
            });

        int Compare(object?[] a, object?[] b) => keys.Select((key, i) =>
            orders[i].Compare(a[i + 2], b[i + 2])
                * ((a[i + 2] is null || b[i + 2] is null ? key.NullsFirst : key.Ascending) ? 1 : -1))
            .FirstOrDefault(order => order != 0);

        static byte[] Bytes(object? value) => value as byte[] ?? Utf8Text.Encode((string?)value);
    }
}
