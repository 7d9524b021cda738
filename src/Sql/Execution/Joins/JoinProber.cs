using System.Runtime.CompilerServices;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Matches batches of probe rows against a table, for every type of join. It gives the pairs, and notes in bitmaps
/// which rows of each side had a match; <see cref="Finish"/> turns such a bitmap into the rest of the output.
/// </summary>
internal sealed class JoinProber(OperatorTask task, JoinSpec join)
{
    private readonly Evaluator? _residual = join.Residual is Literal { Value: true }
        ? null
        : task.Compiler([.. join.Left.Columns, .. join.Right.Columns]).Compile(join.Residual);

    private readonly Arena _step = task.NewArena();
    private bool _buildHasRows;
    private bool _buildHasNull;

    /// <summary>Starts on a new build side, whose tables <see cref="Notice"/> is then told of.</summary>
    public void Restart() => (_buildHasRows, _buildHasNull) = (false, false);

    public void Notice(JoinTable table)
    {
        _buildHasRows |= table.Rows.RowCount > 0;
        _buildHasNull |= join.IsNullAware && table.Rows[join.Build.Keys[0]].MayHaveNulls;
    }

    /// <summary>All the output for a batch, where the table is the whole build side.</summary>
    public IEnumerable<Batch> Join(Batch probe, JoinTable table, ulong[]? buildMatched)
    {
        var matched = join.ProbeFate == RowFate.Nothing ? null : new ulong[Bitmap.Words(probe.RowCount)];
        var pairs = Pairs(probe, table, matched, buildMatched);
        return matched is null ? pairs : pairs.Concat(Finish(probe, isBuild: false, matched, 0));
    }

    public IEnumerable<Batch> Pairs(Batch probe, JoinTable table, ulong[]? probeMatched, ulong[]? buildMatched)
    {
        var keys = probe.Project(join.HasKeys ? join.Probe.Keys : join.Probe.Bounds).Columns();
        if (join.Type.IsExistence() && !join.BuildsLeft && _residual is null && keys.Length > 0)
        {
            Mark(
                probeMatched,
                table.Index?.Keys.Find(keys, needsIds: false, task.Scratch).Rows
                    ?? table.Ranges!.Matched(keys, task.Scratch));
            yield break;
        }

        foreach (var candidates in table.Index?.Matches(keys, task.Scratch, _step)
            ?? table.Ranges?.Matches(keys, task.Scratch, _step)
            ?? AllPairs(probe.RowCount, table.Rows.RowCount))
        {
            task.Context.CancellationToken.ThrowIfCancellationRequested();
            var (probeRows, buildRows) = candidates;
            var pairs = Combine(probe, probeRows, table, buildRows);
            if (_residual?.Select(pairs, _step) is { } passed && passed.Count < pairs.RowCount)
            {
                (pairs, probeRows, buildRows) =
                    (pairs.Select(passed, _step), probeRows.Take(passed, _step), buildRows.Take(passed, _step));
            }

            if (Mark(probeMatched, probeRows) && join.Type == JoinType.LeftSingle)
            {
                throw TooManyRows();
            }

            Mark(buildMatched, buildRows);
            if (pairs.RowCount > 0 && !join.Type.IsExistence())
            {
                yield return pairs;
            }
        }
    }

    public static FramesException TooManyRows() =>
        new("SCALAR_SUBQUERY_TOO_MANY_ROWS", "A subquery that is used as a value gave more than one row.");

    /// <summary>The output that some rows of one side give by themselves. Their bits start at a whole word.</summary>
    public IEnumerable<Batch> Finish(Batch rows, bool isBuild, ulong[] matched, int firstRow)
    {
        var output = Remainder(rows, isBuild, matched.AsSpan(firstRow >> 6, Bitmap.Words(rows.RowCount)));
        if (output.RowCount > 0)
        {
            yield return output;
        }
    }

    /// <summary>The output that a table's rows give by themselves, or one of several shares of it.</summary>
    public IEnumerable<Batch> FinishBuild(JoinTable table, ulong[] matched, int share, int shares) =>
        task.Ranges(table.Rows.RowCount)
            .Where(range => (long)range.Start * shares / table.Rows.RowCount == share)
            .SelectMany(range =>
                Finish(table.Rows.Slice(range.Start, range.Count, task.Scratch), isBuild: true, matched, range.Start));

    /// <summary>Sets the rows' bits, and says whether any was set already.</summary>
    [MethodImpl(Hot.Loop)]
    private static bool Mark(ulong[]? bits, Selection rows)
    {
        var again = 0UL;
        foreach (var row in bits is null ? [] : rows.Span)
        {
            again |= bits![row >> 6] & (1UL << row);
            bits[row >> 6] |= 1UL << row;
        }

        return again != 0;
    }

    private unsafe Batch Remainder(Batch rows, bool isBuild, ReadOnlySpan<ulong> matchedBits)
    {
        var (count, scratch) = (rows.RowCount, task.Scratch);
        var matched = scratch.Allocate<ulong>(matchedBits.Length);
        matchedBits.CopyTo(new(matched, matchedBits.Length));

        // For IN, a row with no match is unknown if its key is null or any build key is.
        var known = !join.IsNullAware || !_buildHasRows ? null
            : _buildHasNull ? matched
            : Booleans.Validity(rows[join.Probe.Keys[0]], scratch);
        var fate = isBuild ? join.BuildFate : join.ProbeFate;
        if (fate == RowFate.Marked)
        {
            return rows.Beside(new(count, Booleans.FromBits(matched, known, count, scratch)));
        }

        for (var word = 0; known != null && word < matchedBits.Length; word++)
        {
            matched[word] |= ~known[word];
        }

        var kept = rows.Select(Booleans.Select(matched, count, scratch, set: fate == RowFate.KeptIfMatched), scratch);
        if (fate != RowFate.Padded)
        {
            return kept;
        }

        var other = isBuild ? join.Probe : join.Build;
        var nulls = Batch.Lazy(kept.RowCount, other.Columns.Count, i =>
            ColumnVector.Nulls(other.Columns[i].Type, kept.RowCount, scratch));
        return isBuild == join.BuildsLeft ? kept.Beside(nulls) : nulls.Beside(kept);
    }

    private Batch Combine(Batch probe, Selection probeRows, JoinTable table, Selection buildRows)
    {
        // With unique build keys, as many pairs as probe rows are all those rows in order.
        var isWhole = probeRows.Count == probe.RowCount && table.Index is { IsUnique: true };
        var (fromProbe, fromBuild) = (isWhole ? probe : probe.Select(probeRows, _step), table.Rows.Lookup(buildRows));
        return join.BuildsLeft ? fromBuild.Beside(fromProbe) : fromProbe.Beside(fromBuild);
    }

    private IEnumerable<(Selection Probe, Selection Build)> AllPairs(int probeRows, int buildRows)
    {
        for (long done = 0, total = (long)probeRows * buildRows; done < total; done += Batch.TargetRows)
        {
            _step.Reset();
            yield return PairsFrom(done, (int)Math.Min(Batch.TargetRows, total - done), buildRows);
        }
    }

    [MethodImpl(Hot.Loop)]
    private unsafe (Selection, Selection) PairsFrom(long first, int count, int buildRows)
    {
        var (probe, build) = (Selection.Allocate(count, _step), Selection.Allocate(count, _step));
        var (probeRow, buildRow) = ((int)(first / buildRows), (int)(first % buildRows));
        for (var i = 0; i < count; i++)
        {
            (probe.Rows[i], build.Rows[i]) = (probeRow, buildRow);
            (probeRow, buildRow) = buildRow + 1 < buildRows ? (probeRow, buildRow + 1) : (probeRow + 1, 0);
        }

        return (probe, build);
    }
}
