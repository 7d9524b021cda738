namespace Frames.Catalyst.Plans;

/// <summary>Copies plans, so that one query can stand in two places of another.</summary>
internal static class PlanCopy
{
    /// <summary>
    /// The same plan with new ids for all columns that it introduces. Its output matches by position.
    /// </summary>
    public static Plan WithFreshIds(this Plan plan) => Copy(plan, []);

    private static Plan Copy(Plan plan, Dictionary<ColumnId, ColumnId> ids)
    {
        return plan.TransformUp(node => Introduce(node.MapExpressions(expression => expression.TransformUp(Rename))));

        Plan Introduce(Plan node) => node switch
        {
            Relation relation => relation with { Columns = Fresh(relation.Columns) },
            Union union => union with { Columns = Fresh(union.Columns) },
            RecursiveUnion union => union with { Columns = Fresh(union.Columns) },
            Expand expand => expand with { Columns = Fresh(expand.Columns) },
            Generate generate => generate with { Columns = Fresh(generate.Columns) },
            Join { Marker: { } marker } join => join with { Marker = Fresh([marker])[0] },
            _ => node,
        };

        Expression Rename(Expression expression) => expression switch
        {
            Alias alias => alias with { Id = FreshId(alias.Id) },
            ColumnRef column when ids.TryGetValue(column.Id, out var id) => column with { Id = id },
            OuterRef outer when ids.TryGetValue(outer.Column.Id, out var id) =>
                new OuterRef(outer.Column with { Id = id }),
            Subquery subquery => subquery with { Plan = Copy(subquery.Plan, ids) },
            _ => expression,
        };

        Seq<ColumnRef> Fresh(Seq<ColumnRef> columns) => columns.Map(column => column with { Id = FreshId(column.Id) });

        ColumnId FreshId(ColumnId id) => ids.TryGetValue(id, out var known) ? known : ids[id] = ColumnId.Next();
    }
}
