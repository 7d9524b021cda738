using Frames.Columnar.Types;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Probes a shared table from the probe side's own tasks, with no shuffle. Where build rows come out by themselves
/// (a semi, anti or outer join that builds its preserved side), each task also reports which of them it matched, and a
/// second stage combines the reports. They go by position, so a report ends with the edition of its table, and all
/// are made again if that is no longer the current one.
/// </summary>
internal static class BroadcastJoin
{
    private const int Pairs = 0;
    private const int Reports = 1;

    private static readonly Seq<DataType> ReportTypes = [DataTypes.Long];

    public static Rdd<Batch> Run(
        RunningQuery query, Operator owner, BroadcastSide side, Func<Rdd<Batch>> probeSide)
    {
        var join = side.Join;
        var scope = query.OpenScope();
        var probe = side.Rows.Feeds(probeSide());
        if (join.BuildFate == RowFate.Nothing)
        {
            return owner.Pipe(probe, (task, batches) =>
                Probe(task, join, side.InThisProcess(task).Table(task), batches, null));
        }

        var types = owner.Types;
        var blocks = owner.Pipe(probe, (task, batches) => ProbeAndReport(task, side, batches, types)).Indeterminate();
        var probed = scope.Close(Exchange.Run(query, blocks, 2, new(types, ReportTypes)));
        var shares =
            (int)Math.Clamp(side.Rows.TotalBytes / Block.TargetBytes, 1, 2 * query.Context.DefaultParallelism);
        var rest = side.Rows.Feeds(probed.Feeds(owner.Produce(query, [.. Enumerable.Range(0, shares)], (task, share) =>
        {
            var shared = side.InThisProcess(task);
            var whole = shared.Table(task);
            var matched = Combine(probed.Open(Reports, task.Context), whole, shared.Edition)
                ?? throw probed.Outdated(task.Context);
            return new JoinProber(task, join).FinishBuild(whole, matched, share, shares);
        })));
        return probed.BytesIn(Pairs) == 0
            ? rest
            : query.Context.Union([probed.Read(probed.SlicesByWriter(Pairs, most: side.Builders)), rest]);
    }

    private static IEnumerable<Batch> Probe(
        OperatorTask task, JoinSpec join, JoinTable table, IEnumerable<Batch> batches, ulong[]? buildMatched)
    {
        var prober = new JoinProber(task, join);
        prober.Notice(table);
        return task.Each(batches).SelectMany(batch => prober.Join(batch, table, buildMatched));
    }

    private static IEnumerable<(int, Block)> ProbeAndReport(
        OperatorTask task, BroadcastSide side, IEnumerable<Batch> batches, Seq<DataType> types)
    {
        var shared = side.InThisProcess(task);
        var table = shared.Table(task);
        var matched = new ulong[Bitmap.Words(table.Rows.RowCount)];
        foreach (var pairs in BlockWriter.Write(
            task.Fork(), Probe(task, side.Join, table, batches, matched), types, Distribution.Single))
        {
            yield return pairs;
        }

        var words = ColumnVector.Allocate(DataTypes.Long, matched.Length + 1, task.Scratch);
        matched.CopyTo(words.Values<ulong>());
        words.Values<long>()[^1] = shared.Edition;
        var report = new BatchBuilder(ReportTypes, words.Length);
        report.Append(new(words.Length, words));
        yield return (Reports, new(report) { Layout = Reports });
    }

    /// <returns>Null if a report is about another edition.</returns>
    private static ulong[]? Combine(IEnumerable<Batch> reports, JoinTable table, long edition)
    {
        var matched = new ulong[Bitmap.Words(table.Rows.RowCount)];
        foreach (var report in reports)
        {
            var words = report[0].Values<ulong>();
            if ((long)words[^1] != edition)
            {
                return null;
            }

            for (var i = 0; i < matched.Length; i++)
            {
                matched[i] |= words[i];
            }
        }

        return matched;
    }
}
