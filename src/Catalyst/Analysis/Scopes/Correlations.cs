using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Analysis.Scopes;

/// <summary>Finds, replaces and refuses the outer columns that a subquery reads.</summary>
internal static class Correlations
{
    /// <summary>The columns that an expression reads, with those that its subqueries read from outside.</summary>
    public static IEnumerable<ColumnRef> ColumnsRead(Expression expression) => expression.Nodes().SelectMany(node =>
        node switch
        {
            ColumnRef column => [column],
            Subquery subquery => OuterColumns(subquery.Plan),
            _ => [],
        });

    public static IEnumerable<ColumnRef> OuterColumns(Plan plan) =>
        OuterColumns(plan.Nodes().SelectMany(node => node.Expressions));

    /// <summary>Replaces the columns that a subquery reads from outside.</summary>
    public static Subquery MapOuterColumns(Subquery subquery, Func<ColumnRef, ColumnRef> map)
    {
        return subquery with { Plan = subquery.Plan.TransformExpressions(Replace) };

        Expression Replace(Expression node) =>
            node is OuterRef outer && map(outer.Column) != outer.Column ? new OuterRef(map(outer.Column)) : node;
    }

    /// <summary>Throws if the expressions of a clause that may not be correlated read an outer column.</summary>
    public static void RequireNone(IEnumerable<Expression> expressions, string clause)
    {
        if (OuterColumns(expressions).FirstOrDefault() is { } column)
        {
            throw Unsupported(
                "CORRELATED_REFERENCE",
                $"{clause} in a subquery cannot read {Names.Quote(column.Name)} of the query around it.");
        }
    }

    public static FramesException Unsupported(string subclass, string message) =>
        new($"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.{subclass}", message);

    private static IEnumerable<ColumnRef> OuterColumns(IEnumerable<Expression> expressions) =>
        expressions.SelectMany(expression => expression.Nodes()).OfType<OuterRef>().Select(outer => outer.Column);
}
