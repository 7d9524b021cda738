using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Sorting;

/// <summary>Cuts rows into partitions that follow each other in a sort order, at bounds drawn from a sample.</summary>
internal static class RangeDistribution
{
    private const int SamplesPerPartition = 40;

    /// <summary>Finds the bounds for rows that are cheap to read again.</summary>
    public static Distribution Sample(
        RunningQuery query, Rdd<Batch> rows, Seq<DataType> types, RowOrder order, int count)
    {
        int[] columns = [.. order.Keys.Select(key => key.Column)];
        Seq<DataType> keyTypes = [.. columns.Select(column => types[column])];
        var keyOrder = new RowOrder([.. order.Keys.Select((key, i) => key with { Column = i })]);
        var step = (int)Math.Clamp(query.CountRows(rows) / ((long)count * SamplesPerPartition), 1, int.MaxValue / 2);
        List<object?[]> samples =
            [.. query.RunJob(rows, (_, batches) => Draw(batches, columns, step).ToList()).SelectMany(some => some)];

        using var arena = new Arena();
        var sorted = keyOrder.Sort(BoxedValues.ToBatch(keyTypes, samples, arena), arena);
        var bounds = new object?[count - 1][];
        for (var i = 0; i < bounds.Length; i++)
        {
            bounds[i] = samples[sorted.Span[(int)((i + 1L) * samples.Count / count)]];
        }

        return new(count, task =>
        {
            var boundRows = BoxedValues.ToBatch(keyTypes, bounds, task.NewArena());
            return (batch, scratch) => Route(batch.Project(columns), keyOrder, boundRows, scratch);
        });
    }

    private static IEnumerable<object?[]> Draw(IEnumerable<Batch> batches, int[] columns, int step)
    {
        var (next, drawn) = (0L, 0L);
        foreach (var batch in batches)
        {
            // Uneven steps keep the sample from falling in with a pattern in the data.
            for (; next < batch.RowCount; next += 1 + (long)(Hashing.Of(++drawn) % (ulong)(2 * step - 1)))
            {
                yield return batch.Project(columns).GetRow((int)next);
            }

            next -= batch.RowCount;
        }
    }

    /// <summary>Sorts the batch together with the bounds, which is far quicker than a search for each row.</summary>
    private static Selection Route(Batch keys, RowOrder order, Batch bounds, Arena scratch)
    {
        var rows = keys.RowCount;
        var together = Batch.Lazy(rows + bounds.RowCount, keys.ColumnCount, column => Interleaving.Merge(
            bounds[column].Type,
            rows + bounds.RowCount,
            [(Selection.Range(0, rows, scratch), keys[column]),
                (Selection.Range(rows, bounds.RowCount, scratch), bounds[column])],
            scratch));
        var partitions = Selection.Allocate(rows, scratch);
        var partition = 0;
        foreach (var row in order.Sort(together, scratch).Span)
        {
            if (row < rows)
            {
                partitions.Span[row] = partition;
            }
            else
            {
                partition++;
            }
        }

        return partitions;
    }
}
