using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;

namespace Frames.Sql;

/// <summary>
/// As in Spark, a filter or sort may read a column that an earlier step left out, if the rows have not been grouped or
/// combined since. The column is carried up to that operation, and left out again after it.
/// </summary>
internal static class LeftOutColumns
{
    /// <summary>Applies an operation that keeps its input's columns. If it fails, it is tried with more.</summary>
    public static DataFrame Apply(DataFrame frame, Func<Resolved, DataFrame> operation)
    {
        try
        {
            return operation(frame.Query);
        }
        catch (FramesException) when (frame.Previous is not null)
        {
            if (TryWithMore(frame, operation) is not { } result)
            {
                throw;
            }

            result.Query = result.Query with { Columns = frame.Query.Columns };
            return result;
        }
    }

    private static DataFrame? TryWithMore(DataFrame frame, Func<Resolved, DataFrame> operation)
    {
        var query = frame.Query;
        var names = frame.Columns.ToHashSet(StringComparer.OrdinalIgnoreCase);
        for (var earlier = frame.Previous; earlier is not null; earlier = earlier.Previous)
        {
            var missing = earlier.Query.Columns.Where(column => !names.Contains(column.Name)).ToSeq();
            names.UnionWith(earlier.Columns);
            query = query with { Columns = [.. query.Columns, .. missing] };
        }

        var plan = DeepStack.Run(() => Carry(query.Plan, query.Columns));
        try
        {
            return operation(query with { Plan = plan, Columns = [.. query.Columns.Where(plan.OutputSet.Contains)] });
        }
        catch (FramesException)
        {
            // The first error suggests only the names that the user can see.
            return null;
        }
    }

    /// <summary>The plan with those of some columns that its projections can pass on.</summary>
    private static Plan Carry(Plan plan, Seq<ColumnRef> columns) => plan switch
    {
        Project project when Carry(project.Child, columns) is var child => new Project(
            [.. project.Columns, .. columns.Where(child.OutputSet.Contains).Except(project.Output)], child),
        Filter or Sort or Limit or Repartition or Generate or Catalyst.Plans.Window =>
            plan.MapChildren(child => Carry(child, columns)),
        _ => plan,
    };
}
