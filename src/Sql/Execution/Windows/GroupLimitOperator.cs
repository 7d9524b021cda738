using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Joins;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Windows;

/// <summary>
/// Drops rows that cannot be among the first of their window partition, before they are shuffled and sorted. It knows
/// the best few first keys that it has seen in each partition, and lets every row through that is no worse.
/// </summary>
internal sealed class GroupLimitOperator(Catalyst.Plans.Window window, RankLimit limit, Operator input)
    : Operator(input.Output, input)
{
    /// <summary>After so many rows it gives up, unless it has dropped a fair share of them.</summary>
    private const long TrialRows = 1 << 20;

    public override string Details =>
        FormattableString.Invariant($"{limit.Count} of each [{window.PartitionBy}] by {window.OrderBy[0]}");

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        int[] keys = [.. window.PartitionBy.Cast<ColumnRef>().Select(Output.IndexOf)];
        var (types, wanted) = (window.PartitionBy.Map(key => key.Type), limit);
        var order = SortOperator.OrderOf(window.OrderBy, Output).Keys[0];

        // The more of a partition one task sees, the more it drops.
        var rows = Input.Run(query, filters).Coalesce(query.Context.DefaultParallelism);
        return Pipe(rows, (task, batches) => Thin(task, batches, keys, order, new(task.NewArena(), types, wanted)));
    }

    private static IEnumerable<Batch> Thin(
        OperatorTask task, IEnumerable<Batch> batches, int[] keys, SortKey order, BestKeys best)
    {
        using var memory = task.Reserve();
        var (seen, passed) = (0L, 0L);
        foreach (var batch in task.Each(batches))
        {
            if (seen >= TrialRows && passed > 0.8 * seen)
            {
                yield return batch;
                continue;
            }

            var kept = best.Admit(batch.Project(keys).Columns(), batch[order.Column], order, task.Scratch);
            (seen, passed) = (seen + batch.RowCount, passed + kept.Count);
            if (!memory.TryResize(2 * best.Bytes) && best.Bytes > OperatorTask.LeastMemory)
            {
                best.Clear();
            }

            if (kept.Count > 0)
            {
                yield return batch.Select(kept, task.Scratch);
            }
        }

        best.Clear();
    }

    /// <summary>For each group, the least few of its keys as words that order as they do, in rising order.</summary>
    private sealed unsafe class BestKeys(Arena arena, Seq<DataType> types, RankLimit limit)
    {
        private GroupTable? _groups;
        private ulong* _words;
        private long _capacity;

        public long Bytes => arena.Bytes;

        public void Clear()
        {
            arena.Dispose();
            (_groups, _capacity) = (null, 0);
            _words = null;
        }

        /// <summary>Each group's id is below the count, for which there is room.</summary>
        [MethodImpl(Hot.Loop)]
        public Selection Admit(ColumnVector[] keys, ColumnVector values, SortKey order, Arena scratch)
        {
            var groups = (_groups ??= new(types, arena)).FindOrAdd(keys, values.Length, scratch);
            Reserve((long)groups.GroupCount * limit.Count);
            var entries = RowSorter.FirstWords(values, order.Ascending, scratch);
            for (var row = 0; values.MayHaveNulls && row < values.Length; row++)
            {
                entries[row].Key = !values.IsNull(row) ? entries[row].Key : order.NullsFirst ? 0 : ulong.MaxValue;
            }

            var (kept, count, width) = (Selection.Allocate(values.Length, scratch), 0, limit.Count);
            var ids = groups.Ids.Rows;
            for (var row = 0; row < kept.Count; row++)
            {
                var best = _words + ((long)ids[row] * width);
                var word = entries[row].Key;
                if (word > best[width - 1])
                {
                    continue;
                }

                kept.Rows[count++] = row;
                if (!limit.IsDense || !new Span<ulong>(best, width).Contains(word))
                {
                    var place = width - 1;
                    for (; place > 0 && best[place - 1] > word; place--)
                    {
                        best[place] = best[place - 1];
                    }

                    best[place] = word;
                }
            }

            return kept.Slice(0, count);
        }

        private void Reserve(long words)
        {
            if (words > _capacity)
            {
                _words = arena.Grow(_words, _capacity, 2 * words);
                NativeMemory.Fill(
                    _words + _capacity, (nuint)(((2 * words) - _capacity) * sizeof(ulong)), byte.MaxValue);
                _capacity = 2 * words;
            }
        }
    }
}
