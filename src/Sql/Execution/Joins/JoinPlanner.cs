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
        (var bounds, residual) = keys.IsEmpty && !join.IsNullAware ? JoinKeys.SplitBounds(join) : ([], residual);
        (left, var leftSide) = Side(left, keys.Map(key => key.Left), bounds.Map(bound => bound.Left));
        (right, var rightSide) = Side(right, keys.Map(key => key.Right), bounds.Map(bound => bound.Right));
        var spec = new JoinSpec(
            join.Type, leftSide, rightSide, [.. keys.Select(key => key.IsNullSafe)], residual, join.IsNullAware)
        {
            Bounds = bounds.Map(bound => bound.Kind),
        };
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

    private static (Operator, JoinSide) Side(Operator input, Seq<Expression> keys, Seq<Expression> bounds)
    {
        var computed = new KeyColumns(input);
        (keys, bounds) = (keys.Map(computed.Add), bounds.Map(computed.Add));
        input = computed.Input();
        return (input, new(input.Output, Ordinals(keys)) { Bounds = Ordinals(bounds) });

        int[] Ordinals(Seq<Expression> columns) => [.. columns.Cast<ColumnRef>().Select(input.Output.IndexOf)];
    }

    /// <summary>Spark's precedence among hints.</summary>
    private static JoinStrategy Strongest(JoinHint hint) =>
        new[] { JoinStrategy.Broadcast, JoinStrategy.SortMerge, JoinStrategy.ShuffleHash, JoinStrategy.NestedLoop }
            .FirstOrDefault(strategy => strategy == hint.Left || strategy == hint.Right);

    private static double Cost(JoinSpec spec, Operator build) =>
        build.EstimatedRows * (Estimator.RowBytes(build.Types) + JoinTable.IndexBytesPerRow)
            * (spec.BuildFate == RowFate.Nothing ? 1 : SecondStageCost);
}
