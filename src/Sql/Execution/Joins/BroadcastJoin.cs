using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Probes a shared table from the probe side's own tasks, with no shuffle. Where build rows come out by themselves
/// (a semi, anti or outer join that builds its preserved side), each task also reports which of them it matched, and a
/// second stage combines the reports.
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
            return owner.Pipe(probe, (task, batches) => Probe(task, join, side.Table(task), batches, null));
        }

        var types = owner.Types;
        var blocks =
            owner.Pipe(probe, (task, batches) => ProbeAndReport(task, join, side.Table(task), batches, types));
        var probed = scope.Close(Exchange.Run(query, blocks, 2, new(types, ReportTypes)));
        var shares =
            (int)Math.Clamp(side.Rows.TotalBytes / Block.TargetBytes, 1, 2 * query.Context.DefaultParallelism);
        var rest = side.Rows.Feeds(probed.Feeds(owner.Produce(query, [.. Enumerable.Range(0, shares)], (task, share) =>
        {
            var whole = side.Table(task);
            return new JoinProber(task, join)
                .FinishBuild(whole, Combine(probed.Open(Reports, task.Context), whole), share, shares);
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
        OperatorTask task, JoinSpec join, JoinTable table, IEnumerable<Batch> batches, Seq<DataType> types)
    {
        var matched = new ulong[Bitmap.Words(table.Rows.RowCount)];
        foreach (var pairs in BlockWriter.Write(
            task.Fork(), Probe(task, join, table, batches, matched), types, Distribution.Single))
        {
            yield return pairs;
        }

        var words = ColumnVector.Allocate(DataTypes.Long, matched.Length, task.Scratch);
        matched.CopyTo(words.Values<ulong>());
        var report = new BatchBuilder(ReportTypes, matched.Length);
        report.Append(new(matched.Length, words));
        yield return (Reports, new(report) { Layout = Reports });
    }

    private static ulong[] Combine(IEnumerable<Batch> reports, JoinTable table)
    {
        var matched = new ulong[Bitmap.Words(table.Rows.RowCount)];
        foreach (var report in reports)
        {
            var words = report[0].Values<ulong>();
            for (var i = 0; i < words.Length; i++)
            {
                matched[i] |= words[i];
            }
        }

        return matched;
    }
}
