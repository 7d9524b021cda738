using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>
/// The input of an aggregation over grouping sets: each row once for each set, with null for the keys outside it.
/// </summary>
/// <param name="Plan">The repeated rows.</param>
/// <param name="Keys">
/// The column of each key. Then come the number of the set, which keeps equal sets apart, and the result of each
/// <c>grouping</c> call, which is a constant of the set.
/// </param>
/// <param name="Aggregates">The aggregates, over the columns of the repeated rows.</param>
internal sealed record GroupingSets(Plan Plan, Seq<Expression> Keys, Seq<Alias> Aggregates)
{
    public static GroupingSets Expand(
        Plan input, Seq<Expression> keys, Seq<HashSet<int>> sets, SelectCalls calls, BindingContext binding)
    {
        var computed = keys.Map(key => key as NamedExpression ?? new Alias(key, binding.NameOf(key)));
        var read =
            calls.Aggregates.SelectMany(Correlations.ColumnsRead).Where(input.OutputSet.Contains).Distinct().ToSeq();
        var copies = read.ToDictionary(column => column, column => column.WithNewId());
        var marks = calls.GroupingMarks.ConvertAll(mark => (mark.IsId, Places: PlacesOf(mark, keys, binding)));
        Seq<ColumnRef> keyColumns =
        [
            .. computed.Select(key => new ColumnRef(key.Name, key.Type)),
            new("grouping_set", DataTypes.Integer, nullable: false),
            .. calls.GroupingMarks.Select(mark => mark.Column),
        ];

        var values = new Project([.. computed.Concat(read).Distinct()], input);
        var plan = new Expand([.. sets.Select(Projection)], [.. read.Select(Copy), .. keyColumns], values);
        return new(plan, [.. keyColumns], [.. calls.Aggregates.Select(alias => (Alias)alias.TransformUp(ReadCopy))]);

        Seq<Expression> Projection(HashSet<int> set, int number) =>
        [
            .. read,
            .. computed.Select((key, i) => set.Contains(i) ? key.ToColumn() : (Expression)Literal.Null(key.Type)),
            Literal.Of(number),
            .. marks.Select(mark => MarkValue(mark.Places, set, mark.IsId)),
        ];

        ColumnRef Copy(ColumnRef column) => copies.GetValueOrDefault(column, column);

        Expression ReadCopy(Expression node) => node switch
        {
            ColumnRef column => Copy(column),
            Subquery subquery => Correlations.MapOuterColumns(subquery, Copy),
            _ => node,
        };
    }

    public static FramesException MarkWithoutSets() =>
        new("UNSUPPORTED_GROUPING_EXPRESSION", "grouping and grouping_id need GROUPING SETS, ROLLUP or CUBE.");

    /// <summary>One bit for each of some keys, which is set if the grouping set lacks that key.</summary>
    private static Literal MarkValue(Seq<int> places, HashSet<int> set, bool isId)
    {
        var bits = places.Aggregate(0L, (before, place) => (before << 1) | (set.Contains(place) ? 0L : 1L));
        return isId ? Literal.Of(bits) : new Literal((sbyte)bits, DataTypes.Byte);
    }

    private static Seq<int> PlacesOf(GroupingMark mark, Seq<Expression> keys, BindingContext binding)
    {
        if (!mark.IsId)
        {
            return keys.Contains(mark.Keys[0])
                ? [keys.IndexOf(mark.Keys[0])]
                : throw new FramesException(
                    "GROUPING_COLUMN_MISMATCH", $"{binding.NameOf(mark.Keys[0])} is no key of GROUP BY.");
        }

        if (keys.Count > 64)
        {
            throw new FramesException("GROUPING_SIZE_LIMIT_EXCEEDED", "grouping_id has room for 64 keys.");
        }

        return mark.Keys.IsEmpty || mark.Keys == keys
            ? [.. Enumerable.Range(0, keys.Count)]
            : throw new FramesException(
                "GROUPING_ID_COLUMN_MISMATCH",
                "grouping_id takes no argument, or all keys of GROUP BY in their order.");
    }
}
