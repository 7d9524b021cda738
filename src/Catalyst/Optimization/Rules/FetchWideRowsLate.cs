using Frames.Catalyst.Optimization.Costs;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;
using Frames.Columnar.Sources;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// Finds the first few rows of a large table by their keys alone, and then reads the other columns of just those rows.
/// </summary>
internal sealed class FetchWideRowsLate : Rule
{
    /// <summary>A row that is fetched costs about a batch, so the table must have more batches than that.</summary>
    private const int LeastRowsForEach = 4096;

    private const int LeastLateBytes = 16;

    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        Limit(<= int.MaxValue and var count, <= int.MaxValue and var offset, Sort { IsGlobal: true } sort) limit
            when Rewrite(sort, count + offset) is { } late =>
            new PushDownLimits().Apply(new PruneColumns().Apply(limit with { Child = late })),
        _ => node,
    });

    private static Plan? Rewrite(Sort sort, long count)
    {
        var project = sort.Child as Project ?? new([.. sort.Output], sort.Child);
        var (condition, table) = project.Child is Filter filter
            ? (filter.Condition, filter.Child)
            : (Literal.True, project.Child);
        var values = project.Columns.Definitions();
        Seq<Expression> early = [condition, .. sort.Order.Select(key => key.Substitute(values))];
        var late = table.Output.Except(early.SelectMany(expression => expression.References));
        var id = new ColumnRef("row id", DataTypes.Long, nullable: false);
        if (table is not Scan scan || Estimator.RowBytes([.. late.Select(column => column.Type)]) < LeastLateBytes
            || !early.Concat(project.Columns).All(expression => expression.IsDeterministic)
            || scan.Source.EstimateRows() / LeastRowsForEach < count
            || scan.With([(DerivedColumn.RowId, id)]) is not { } numbered)
        {
            return null;
        }

        var keyed = new Project([.. project.Columns, id], numbered.Where([condition]));
        var best = new Limit(count, 0, sort with { Child = keyed }).Only([id]).WithFreshIds();
        var isBest = new Comparison(ComparisonKind.Equal, id, best.Output[0]);
        var rows = new Join(JoinType.LeftSemi, numbered, best, isBest) { Hint = new(default, JoinStrategy.Broadcast) };
        return sort with { Child = project with { Child = rows } };
    }
}
