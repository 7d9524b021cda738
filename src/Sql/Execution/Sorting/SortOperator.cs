using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Sorting;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Sorting;

/// <summary>
/// Sorts each partition. For a global order it first measures its input, and cuts a large one into ranges.
/// </summary>
internal sealed class SortOperator(Sort sort, Operator input) : Operator(input.Output, input)
{
    private const long BytesPerRange = 4 << 20;

    public override string Details => $"[{sort.Order}]" + (sort.IsGlobal ? "" : ", each partition");

    /// <summary>The order of some sort keys, each of which is one of the columns.</summary>
    public static RowOrder OrderOf(Seq<SortOrder> keys, Seq<ColumnRef> columns) =>
        new(keys.Map(key => new SortKey(columns.IndexOf((ColumnRef)key.Child), key.Ascending, key.NullsFirst)));

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (types, order) = (Types, OrderOf(sort.Order, Output));
        var scope = query.OpenScope();
        var rows = Input.Run(query, filters);
        if (!sort.IsGlobal || rows.PartitionCount == 1)
        {
            return Pipe(rows, (task, batches) => new ExternalSorter(task, types, order).Sort(batches));
        }

        var all = scope.Close(Exchange.Run(query, this, rows, types, Distribution.Single));
        var ranges = (int)Math.Min(all.TotalBytes / BytesPerRange, Exchange.PartitionsFor(query, all.TotalBytes));
        if (ranges > 1)
        {
            rows = all.Read(all.SlicesByWriter());
            all = scope.Close(
                Exchange.Run(query, this, rows, types, RangeDistribution.Sample(query, rows, types, order, ranges)));
        }

        return all.MapPartitions(query, this, task => new ExternalSorter(task, types, order).Sort);
    }
}
