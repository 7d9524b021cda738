using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// Runs DISTINCT aggregates as two aggregations. The first also groups by their arguments, which removes the repeats,
/// and reduces the other aggregates to states. With several different sets of arguments, each row is first expanded
/// into one copy for each set, in which the other sets are null.
/// </summary>
internal sealed class RewriteDistinctAggregates : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node =>
        node is Aggregate aggregate && aggregate.Calls.Any(call => call.IsDistinct) ? Rewrite(aggregate) : node);

    private static Aggregate Rewrite(Aggregate aggregate)
    {
        var sets = aggregate.Calls.Where(call => call.IsDistinct).Select(call => call.Children).Distinct().ToSeq();
        var keys = aggregate.Keys.Map(key => new Alias(key.Unaliased(), key.Name));
        var values = sets.Map(set => set.Map(value => new Alias(Guarded(value, set, aggregate), "distinct")));
        var input = aggregate.Child.With([.. keys, .. values.SelectMany(set => set)]);
        var plain = aggregate.Calls.Where(call => !call.IsDistinct).ToSeq();

        var setId = new ColumnRef("set", DataTypes.Integer, nullable: false);
        Dictionary<ColumnId, Expression> renamed = [];
        if (sets.Count > 1)
        {
            Seq<ColumnRef> carried =
                [.. plain.SelectMany(call => call.References).Distinct(), .. keys.Select(key => key.ToColumn())];
            input = ExpandSets(input, carried, values.Map(set => set.Map(value => value.ToColumn())), setId, renamed);
        }

        ColumnRef Column(Alias alias) => (ColumnRef)alias.ToColumn().Substitute(renamed);
        Expression? InSet(int set) => sets.Count > 1 ? Comparison.Equal(setId, Literal.Of(set)) : null;

        var states = plain.Map(call =>
            new Alias(Restrict((AggregateCall)call.Substitute(renamed), InSet(0)).ToState(), "state"));
        Seq<NamedExpression> innerKeys =
        [
            .. keys.Map(Column),
            .. values.SelectMany(set => set.Map(Column)),
            .. sets.Count > 1 ? [setId] : Array.Empty<ColumnRef>()
        ];
        var results = aggregate.Aggregates.Map(alias => alias with
        {
            Child = (AggregateCall)alias.Child is { IsDistinct: true } call && sets.IndexOf(call.Children) is var set
                ? Restrict(
                    (AggregateCall)(call with { IsDistinct = false }).WithChildren([.. values[set].Map(Column)]),
                    InSet(set))
                : ((AggregateCall)alias.Child)
                    .FromStates(states[plain.IndexOf((AggregateCall)alias.Child)].ToColumn(), InSet(0)),
        });
        return new(
            [.. aggregate.Keys.Select((key, i) => Column(keys[i]).As(key))],
            results,
            new Aggregate(innerKeys, states, input));
    }

    /// <summary>An argument is computed only for the rows that its call's FILTER passes.</summary>
    private static Expression Guarded(Expression value, Seq<Expression> set, Aggregate aggregate) =>
        aggregate.Calls.First(call => call.IsDistinct && call.Children == set).Filter is { } filter
            && value is not (ColumnRef or Literal)
            ? CaseWhen.If(filter, value, Literal.Null(value.Type))
            : value;

    private static AggregateCall Restrict(AggregateCall call, Expression? condition) =>
        condition is null ? call : call with { Filter = Predicates.AllOf([condition, .. call.Filter.Conjuncts()]) };

    private static Expand ExpandSets(
        Plan input,
        Seq<ColumnRef> carried,
        Seq<Seq<ColumnRef>> sets,
        ColumnRef setId,
        Dictionary<ColumnId, Expression> renamed)
    {
        Seq<ColumnRef> all = [.. carried, .. sets.SelectMany(set => set)];
        var columns = all.Map(column => column.WithNewId().WithNullable(true));
        foreach (var (old, fresh) in all.Zip(columns))
        {
            renamed[old.Id] = fresh;
        }

        Seq<Expression> Projection(Seq<ColumnRef> own, int id) =>
            [
                .. all.Select(column =>
                    carried.Contains(column) || own.Contains(column) ? column : (Expression)Literal.Null(column.Type)),
                Literal.Of(id)
            ];
        return new([.. sets.Select(Projection)], [.. columns, setId], input);
    }
}
