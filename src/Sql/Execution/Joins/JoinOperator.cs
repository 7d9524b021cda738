using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Core.Configuration;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Rows;
using Frames.Sql.Execution.Scans;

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

    public override string Name => join.HasKeys ? (strategy == JoinStrategy.SortMerge ? "SortMergeJoin" : "HashJoin")
        : join.Bounds.IsEmpty ? "NestedLoopJoin" : "RangeJoin";

    public override string Details =>
        $"{join.Type}{(join.IsNullAware ? " null-aware" : "")}, build {(join.BuildsLeft ? "left" : "right")}"
        + (join.HasKeys ? $", [{join.Left.KeyColumns}] = [{join.Right.KeyColumns}]" : "")
        + string.Concat(join.Bounds.Select((kind, i) =>
            $", {new Comparison(kind, join.Left.BoundColumn(i), join.Right.BoundColumn(i))}"))
        + (join.Residual is Literal { Value: true } ? "" : $", {join.Residual}");

    private JoinSpec Spec => join;

    private Operator Build => Inputs[join.BuildsLeft ? 0 : 1];

    private Operator Probe => Inputs[join.BuildsLeft ? 1 : 0];

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var scope = query.OpenScope();
        var probeFilters = Inherited(filters, join.Probe, join.Build);
        var buildRows = query.TakeStarted(Build);
        if (buildRows is null)
        {
            StartLaterBuilds(query, [.. probeFilters.Select(filter => filter.Column)]);
            buildRows = query.Materialize(Build, Inherited(filters, join.Build, join.Probe));
        }

        if (buildRows.TotalBytes == 0 && join.IgnoresUnmatchedProbeRows)
        {
            return query.Empty;
        }

        if (!ShouldBroadcast(query, buildRows))
        {
            return Shuffled(query, scope, buildRows, () => Probe.Run(query, probeFilters));
        }

        Metrics?.Choice = "broadcast";
        var side = new BroadcastSide(join, buildRows, query.Context.DefaultParallelism);
        var own = join.Probe.KeyColumns.Select((column, key) => new JoinFilter(column, side, key))
            .Where(filter => join.IgnoresUnmatchedProbeRows && !join.NullSafe[filter.Key]);
        return BroadcastJoin.Run(query, this, side, () => Probe.Run(query, [.. probeFilters, .. own]));
    }

    /// <summary>
    /// Starts the build side of the next join on the probe side, and so on down, unless the keys of an earlier one
    /// could filter it. Such sides are mostly small, and alone they would leave cores idle.
    /// </summary>
    private void StartLaterBuilds(RunningQuery query, HashSet<ColumnRef> filtered)
    {
        filtered.UnionWith(join.IgnoresUnmatchedProbeRows ? join.Probe.KeyColumns : []);
        var next = Probe;
        for (; next is ProjectOperator or FilterOperator; next = next.Inputs[0])
        {
            filtered = next is ProjectOperator project ? [.. filtered.SelectMany(project.SourceOf)] : filtered;
        }

        if (next is JoinOperator { Spec: var spec } later && query.HasRoomForBranch
            && !filtered.Overlaps([.. spec.Build.Columns, .. spec.Probe.KeyColumns]))
        {
            query.Start(later.Build);
            later.StartLaterBuilds(query, filtered);
        }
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
