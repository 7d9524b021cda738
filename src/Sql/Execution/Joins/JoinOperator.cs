using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Core.Configuration;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Runs the side that is expected to be smaller, and measures it. If it fits, it is broadcast, and its keys filter the
/// other side's scans. If not, both sides are shuffled by key, and the one that turns out smaller is built.
/// </summary>
internal sealed class JoinOperator(
    JoinSpec join, JoinStrategy strategy, Seq<ColumnRef> output, Operator left, Operator right)
    : Operator(output, left, right)
{
    internal static readonly Setting<long> BroadcastLimit = Setting.Bytes(
        "spark.sql.autoBroadcastJoinThreshold",
        "0",
        "The largest side of a join that is shared by all tasks instead of shuffled. 0 means whatever fits memory, "
        + "-1 never.");

    internal static readonly Setting<bool> PrefersMerge = Setting.Boolean(
        "spark.sql.join.preferSortMergeJoin",
        false,
        "Whether a join that is shuffled sorts and merges its sides, instead of hashing one.");

    public override string Name =>
        !join.HasKeys ? "NestedLoopJoin" : strategy == JoinStrategy.SortMerge ? "SortMergeJoin" : "HashJoin";

    public override string Details =>
        $"{join.Type}{(join.IsNullAware ? " null-aware" : "")}, build {(join.BuildsLeft ? "left" : "right")}"
        + (join.HasKeys ? $", [{join.Left.KeyColumns}] = [{join.Right.KeyColumns}]" : "")
        + (join.Residual is Literal { Value: true } ? "" : $", {join.Residual}");

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (build, probe) = join.BuildsLeft ? (Inputs[0], Inputs[1]) : (Inputs[1], Inputs[0]);
        var scope = query.OpenScope();
        var buildRows = query.Materialize(build, Inherited(filters, join.Build, join.Probe));
        var probeFilters = Inherited(filters, join.Probe, join.Build);
        if (buildRows.TotalBytes == 0 && join.IgnoresUnmatchedProbeRows)
        {
            return query.Empty;
        }

        if (!ShouldBroadcast(query, buildRows))
        {
            return Shuffled(query, scope, buildRows, () => probe.Run(query, probeFilters));
        }

        Metrics?.Choice = "broadcast";
        var side = new BroadcastSide(join, buildRows, query.Context.DefaultParallelism);
        var own = join.Probe.KeyColumns.Select((column, key) => new RuntimeFilter(column, side, key))
            .Where(filter => join.IgnoresUnmatchedProbeRows && !join.NullSafe[filter.Key]);
        return BroadcastJoin.Run(query, this, side, () => probe.Run(query, [.. probeFilters, .. own]));
    }

    /// <summary>
    /// The filters from above that hold for a side: on its own columns, and on the keys that they must equal.
    /// </summary>
    private Seq<RuntimeFilter> Inherited(Seq<RuntimeFilter> filters, JoinSide side, JoinSide other) =>
    [
        .. filters.On(side.Columns),
        .. join.IsNullAware ? [] : filters.Through(other.KeyColumns, [.. side.KeyColumns]),
    ];

    private bool ShouldBroadcast(RunningQuery query, Exchange rows)
    {
        var limit = query.Conf.Get(BroadcastLimit);
        var isWanted = !join.HasKeys || join.IsNullAware || strategy == JoinStrategy.Broadcast
            || (strategy == JoinStrategy.Any && (limit == 0 || rows.TotalBytes <= limit));
        return isWanted && query.TryBroadcast(rows);
    }

    private Rdd<Batch> Shuffled(
        RunningQuery query, RunningQuery.StageScope scope, Exchange buildRows, Func<Rdd<Batch>> probeSide)
    {
        // NOT IN must see the whole build side to know whether it has a null.
        var count = join.IsNullAware ? 1 : Exchange.PartitionsFor(query, buildRows.TotalBytes);
        var build = scope.Close(Shuffle(buildRows.Read(buildRows.SlicesByWriter()), join.Build));
        var probe = query.OpenScope().Close(Shuffle(probeSide(), join.Probe));
        var spec = join;
        if (probe.TotalBytes < build.TotalBytes && join.CanBuildLeft)
        {
            (spec, build, probe) = (join with { BuildsLeft = !join.BuildsLeft }, probe, build);
        }

        Metrics?.Choice = FormattableString.Invariant(
            $"{build.PartitionCount} partitions, built {(spec.BuildsLeft ? "left" : "right")}");
        var merges = (strategy == JoinStrategy.SortMerge
            || (strategy == JoinStrategy.Any && query.Conf.Get(PrefersMerge)))
            && join.HasKeys && !join.IsNullAware;
        long[] bytes = [.. Enumerable.Range(0, build.PartitionCount).Select(i => build.BytesIn(i) + probe.BytesIn(i))];
        return build.Feeds(probe.Feeds(Produce(query, Exchange.Coalesce(query, bytes), (task, partitions) =>
        {
            Func<IEnumerable<Batch>, Func<IEnumerable<Batch>>, IEnumerable<Batch>> run =
                merges ? new MergeJoin(task, spec).Run : new PartitionJoin(task, spec).Run;
            return partitions.SelectMany(i => run(build.Open(i, task.Context), () => probe.Open(i, task.Context)));
        })));

        Exchange Shuffle(Rdd<Batch> rows, JoinSide side) =>
            Exchange.Run(query, this, rows, side.Types, Distribution.ByHash(side.Keys, count));
    }
}
