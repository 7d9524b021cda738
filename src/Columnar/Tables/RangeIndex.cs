using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// The rows of a join's build side, for a condition of one or two inequalities, as a range or an overlap is. For each
/// inequality the rows are sorted so that those which meet it for a probe row come first. The matches are thus the rows
/// before one place in the first order whose rank in the second is below another. A tree of least ranks finds each in
/// logarithmic time, however the ranges nest. Many threads may probe at once.
/// </summary>
internal sealed unsafe class RangeIndex
{
    private readonly Bound[] _bounds;

    /// <summary>
    /// The ranks in the second order, by place in the first, from <see cref="_leaves"/> on. Before that, each node has
    /// the least of its two children.
    /// </summary>
    private readonly int* _tree;

    /// <summary>The least rank up to each place.</summary>
    private readonly int* _least;
    private readonly long _leaves;

    /// <param name="values">The build side's operand of each inequality, as flat vectors.</param>
    /// <param name="kinds">How it must stand to the probe side's.</param>
    /// <param name="arena">Holds the index.</param>
    public RangeIndex(ColumnVector[] values, Seq<ComparisonKind> kinds, Arena arena)
    {
        _bounds = [.. values.Select((column, i) => new Bound(column, kinds[i], arena))];
        var (first, last) = (_bounds[0].Rows, _bounds[^1].Rows);
        using var scratch = new Arena();
        var rankOfRow = scratch.AllocateSpan<int>(values[0].Length);
        rankOfRow.Fill(int.MaxValue);
        for (var rank = 0; rank < last.Count; rank++)
        {
            rankOfRow[last.Rows[rank]] = rank;
        }

        _leaves = BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, first.Count));
        _tree = arena.Allocate<int>(2 * _leaves);
        _least = arena.Allocate<int>(first.Count);
        for (var place = 0; place < _leaves; place++)
        {
            _tree[_leaves + place] = place < first.Count ? rankOfRow[first.Rows[place]] : int.MaxValue;
        }

        for (int place = 0, least = int.MaxValue; place < first.Count; place++)
        {
            _least[place] = least = Math.Min(least, _tree[_leaves + place]);
        }

        for (var node = _leaves - 1; node > 0; node--)
        {
            _tree[node] = Math.Min(_tree[2 * node], _tree[(2 * node) + 1]);
        }
    }

    /// <summary>The probe rows that have a match.</summary>
    public Selection Matched(ColumnVector[] values, Arena scratch)
    {
        var (ends, ranks) = Search(values, scratch);
        var (rows, count) = (Selection.Allocate(ends.Count, scratch), 0);
        for (var row = 0; row < ends.Count; row++)
        {
            rows.Rows[count] = row;
            count += HasMatch(ends.Rows[row], ranks.Rows[row]) ? 1 : 0;
        }

        return rows.Slice(0, count);
    }

    /// <inheritdoc cref="JoinIndex.Matches"/>
    public IEnumerable<(Selection Probe, Selection Build)> Matches(ColumnVector[] values, Arena scratch, Arena step)
    {
        var (ends, ranks) = Search(values, scratch);
        for (var row = 0; row < ends.Count;)
        {
            step.Reset();
            if (NextPairs(ends, ranks, ref row, step) is { Probe.Count: > 0 } pairs)
            {
                yield return pairs;
            }
        }
    }

    private (Selection Ends, Selection Ranks) Search(ColumnVector[] values, Arena scratch) =>
        (_bounds[0].CountMeeting(values[0], scratch),
            _bounds.Length == 1 ? Selection.Repeat(int.MaxValue, values[0].Length, scratch)
                : _bounds[1].CountMeeting(values[1], scratch));

    [MethodImpl(Hot.Inline)]
    private bool HasMatch(int end, int rank) => end > 0 && _least[end - 1] < rank;

    /// <summary>Each row's end moves back over its matches, so the next call goes on where this one stopped.</summary>
    [MethodImpl(Hot.Loop)]
    private (Selection Probe, Selection Build) NextPairs(Selection ends, Selection ranks, ref int cursor, Arena step)
    {
        var probe = step.Allocate<int>(Batch.TargetRows);
        var build = step.Allocate<int>(Batch.TargetRows);
        var (row, count) = (cursor, 0);
        var sorted = _bounds[0].Rows.Rows;
        for (; row < ends.Count; row++)
        {
            var (end, rank) = (ends.Rows[row], ranks.Rows[row]);
            for (; count < Batch.TargetRows && HasMatch(end, rank); count++)
            {
                end = LastMatch(end, rank);
                probe[count] = row;
                build[count] = sorted[end];
            }

            if (count == Batch.TargetRows)
            {
                ends.Rows[row] = end;
                break;
            }
        }

        cursor = row;
        return (new(probe, count), new(build, count));
    }

    /// <summary>The last place before an end with a rank below the given one. There must be one.</summary>
    [MethodImpl(Hot.Inline)]
    private int LastMatch(int end, int rank)
    {
        var node = _leaves + end - 1;
        while (_tree[node] >= rank)
        {
            // On to the largest subtree that ends just before this one.
            node = (node >> BitOperations.TrailingZeroCount(node)) - 1;
        }

        while (node < _leaves)
        {
            node = _tree[(2 * node) + 1] < rank ? (2 * node) + 1 : 2 * node;
        }

        return (int)(node - _leaves);
    }

    /// <summary>
    /// One inequality, and the rows that have a value for it, with those that meet it most easily first.
    /// </summary>
    private sealed class Bound
    {
        private readonly ColumnVector _values;
        private readonly bool _ascends;
        private readonly bool _takesEqual;

        /// <summary>The sorted values as numbers, where numbers tell all of them apart.</summary>
        private readonly ulong* _words;

        public Bound(ColumnVector values, ComparisonKind kind, Arena arena)
        {
            _values = values;
            _ascends = kind is ComparisonKind.Less or ComparisonKind.LessOrEqual;
            _takesEqual = kind is ComparisonKind.LessOrEqual or ComparisonKind.GreaterOrEqual;
            Rows = RowSorter.Sort(new(values.Length, values), [new(0, _ascends, NullsFirst: false)], arena)
                .Slice(0, values.Validity == null ? values.Length : Bitmap.CountSet(values.Validity, values.Length));
            if (RowSorter.HasWords(values.Type) && values.Physical != PhysicalType.Bytes)
            {
                using var scratch = new Arena();
                var entries = RowSorter.FirstWords(values, _ascends, scratch);
                _words = arena.Allocate<ulong>(Rows.Count);
                for (var place = 0; place < Rows.Count; place++)
                {
                    _words[place] = entries[Rows.Rows[place]].Key;
                }
            }
        }

        public Selection Rows { get; }

        /// <summary>For each value of the probe side, how many of the rows meet the inequality.</summary>
        public Selection CountMeeting(ColumnVector probe, Arena scratch)
        {
            var counts = Selection.Repeat(0, probe.Length, scratch);
            var byWords = _words != null && Rows.Count > 0 && probe.Physical == _values.Physical;
            if (byWords)
            {
                CountWords(RowSorter.FirstWords(probe, _ascends, scratch), counts);
            }

            for (var row = 0; (!byWords || probe.MayHaveNulls) && row < counts.Count; row++)
            {
                counts.Rows[row] = probe.IsNull(row) ? 0 : byWords ? counts.Rows[row] : CountValues(probe, row);
            }

            return counts;
        }

        /// <summary>
        /// Searches for all rows in step, with no branch, so that the processor overlaps their reads. A count and the
        /// length that is left never add up to more than the words.
        /// </summary>
        [MethodImpl(Hot.Loop)]
        private void CountWords(SortEntry* probe, Selection counts)
        {
            var words = _words;
            var found = counts.Rows;
            for (var left = Rows.Count; left > 0; left = left == 1 ? 0 : left - (left / 2))
            {
                var (half, takesEqual) = (Math.Max(1, left / 2), _takesEqual);
                for (var row = 0; row < counts.Count; row++)
                {
                    var (word, wanted) = (words[found[row] + half - 1], probe[row].Key);
                    found[row] += -Unsafe.BitCast<bool, byte>(takesEqual ? word <= wanted : word < wanted) & half;
                }
            }
        }

        private int CountValues(ColumnVector probe, int row)
        {
            var start = 0;
            for (var end = Rows.Count; start < end;)
            {
                var middle = start + ((end - start) / 2);
                var order = Ordering.Compare(_values, Rows.Rows[middle], probe, row);
                var meets = order == 0 ? _takesEqual : order < 0 == _ascends;
                (start, end) = meets ? (middle + 1, end) : (start, middle);
            }

            return start;
        }
    }
}
