using Frames.Catalyst.Expressions;
using Frames.Catalyst.Optimization;
using Frames.Catalyst.Optimization.Costs;
using Frames.Catalyst.Plans;

namespace Frames.Sql.Execution.Joins;

/// <summary>Finds a join's keys, and chooses the side to build by the hints or else by the estimates.</summary>
internal static class JoinPlanner
{
    /// <summary>Building the preserved side takes a second stage, so that side must be clearly smaller.</summary>
    private const double SecondStageCost = 1.5;

    public static Operator Plan(Join join, Operator left, Operator right)
    {
        var (keys, residual) = JoinKeys.Split(join);
        var (leftKeys, rightKeys) = (new KeyColumns(left), new KeyColumns(right));
        var keyColumns = keys.Map(key => (Left: leftKeys.Add(key.Left), Right: rightKeys.Add(key.Right)));
        (left, right) = (leftKeys.Input(), rightKeys.Input());
        var spec = new JoinSpec(
            join.Type,
            new(left.Output, [.. keyColumns.Select(key => left.Output.IndexOf((ColumnRef)key.Left))]),
            new(right.Output, [.. keyColumns.Select(key => right.Output.IndexOf((ColumnRef)key.Right))]),
            [.. keys.Select(key => key.IsNullSafe)],
            residual,
            join.IsNullAware);
        var strategy = Strongest(join.Hint);
        var prefersLeft = join.Hint.Left == join.Hint.Right
            ? Cost(spec with { BuildsLeft = true }, left) < Cost(spec, right)
            : join.Hint.Left == strategy;
        Seq<ColumnRef> output = join.Type.IsExistence()
            ? [.. left.Output, .. join.Output[join.Left.Output.Count..]]
            : [.. left.Output, .. right.Output];
        return KeyColumns.Restore(
            new JoinOperator(
                spec with { BuildsLeft = prefersLeft && spec.CanBuildLeft }, strategy, output, left, right),
            join.Output);
    }

    /// <summary>Spark's precedence among hints.</summary>
    private static JoinStrategy Strongest(JoinHint hint) =>
        new[] { JoinStrategy.Broadcast, JoinStrategy.SortMerge, JoinStrategy.ShuffleHash, JoinStrategy.NestedLoop }
            .FirstOrDefault(strategy => strategy == hint.Left || strategy == hint.Right);

    private static double Cost(JoinSpec spec, Operator build) =>
        build.EstimatedRows * (Estimator.RowBytes(build.Types) + JoinTable.IndexBytesPerRow)
            * (spec.BuildFate == RowFate.Nothing ? 1 : SecondStageCost);
}
