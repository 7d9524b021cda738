using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>
/// Repeats each input row once for each grouping set, with null for the keys outside that set. The result of each
/// <c>grouping</c> call is a constant of the set, so it becomes one more key.
/// </summary>
internal sealed class GroupingSets
{
    public GroupingSets(
        Plan input, Seq<Expression> keys, Seq<HashSet<int>> sets, SelectCalls calls, BindingContext binding)
    {
        var computed = keys.Map(key => key as NamedExpression ?? new Alias(key, binding.NameOf(key)));
        var read = calls.Aggregates.SelectMany(SubqueryResolver.ColumnsRead)
            .Where(input.OutputSet.Contains)
            .Distinct()
            .ToSeq();
        var copies = read.ToDictionary(column => column, column => column.WithNewId());
        var marked =
            calls.GroupingMarks.ConvertAll(mark => (mark.IsId, Places: Places(mark.Keys, mark.IsId, keys, binding)));

        Keys = computed.Map(key => new ColumnRef(key.Name, key.Type));
        Marks =
        [
            new("grouping_set", DataTypes.Integer, nullable: false),
            .. calls.GroupingMarks.Select(mark => mark.Column)
        ];
        Aggregates = [.. calls.Aggregates.Select(aggregate => (Alias)aggregate.TransformUp(node => node switch
        {
            ColumnRef column => Copy(column),
            Subquery subquery => SubqueryResolver.MapOuterColumns(subquery, Copy),
            _ => node,
        }))];
        Plan = new Expand(
            [.. sets.Select(Projection)],
            [.. read.Select(Copy), .. Keys, .. Marks],
            new Project([.. computed.Concat(read).Distinct()], input));

        ColumnRef Copy(ColumnRef column) => copies.GetValueOrDefault(column, column);

        Seq<Expression> Projection(HashSet<int> set, int index) =>
        [
            .. read,
            .. computed.Select((key, i) => set.Contains(i) ? key.ToColumn() : (Expression)Literal.Null(key.Type)),
            Literal.Of(index),
            .. marked.Select(mark =>
                mark.Places.Aggregate(0L, (bits, place) =>
                    bits << 1 | (set.Contains(place) ? 0L : 1L)) is var value && mark.IsId
                    ? Literal.Of(value)
                    : new Literal((sbyte)value, DataTypes.Byte)),
        ];
    }

    public Plan Plan { get; }

    /// <summary>The column of each key.</summary>
    public Seq<ColumnRef> Keys { get; }

    /// <summary>
    /// The further keys: the number of the set, which keeps equal sets apart, and the results of the calls.
    /// </summary>
    public Seq<ColumnRef> Marks { get; }

    /// <summary>The aggregates, over the columns of <see cref="Plan"/>.</summary>
    public Seq<Alias> Aggregates { get; }

    public static FramesException MarkWithoutSets() =>
        new("UNSUPPORTED_GROUPING_EXPRESSION", "grouping and grouping_id need GROUPING SETS, ROLLUP or CUBE.");

    private static Seq<int> Places(
        Seq<Expression> arguments, bool isId, Seq<Expression> keys, BindingContext binding) =>
        !isId && keys.IndexOf(arguments[0]) is var place
            ? [place >= 0
                ? place
                : throw new FramesException(
                    "GROUPING_COLUMN_MISMATCH", $"{binding.NameOf(arguments[0])} is no key of GROUP BY.")]
            : arguments.IsEmpty || arguments == keys
                ? [.. Enumerable.Range(0, keys.Count)]
                : throw new FramesException(
                    "GROUPING_ID_COLUMN_MISMATCH",
                    "grouping_id takes no argument, or all keys of GROUP BY in their order.");
}
