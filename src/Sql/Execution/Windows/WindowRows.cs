using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;

namespace Frames.Sql.Execution.Windows;

/// <summary>Runs of neighbouring rows, such as partitions or peers.</summary>
/// <param name="IndexOf">The run of each row.</param>
/// <param name="Starts">The first row of each run, and after the last the number of rows.</param>
internal readonly unsafe record struct Runs(Selection IndexOf, Selection Starts)
{
    public int Count => Starts.Count - 1;

    public int Start(int row) => Starts.Rows[IndexOf.Rows[row]];

    public int End(int row) => Starts.Rows[IndexOf.Rows[row] + 1];

    /// <summary>The runs of rows that are equal in all the columns.</summary>
    public static Runs Of(IEnumerable<ColumnVector> columns, int rows, Arena arena)
    {
        // Bit i says that row i + 1 is like row i.
        ulong* same = null;
        foreach (var column in rows > 1 ? columns : [])
        {
            var equal = Comparisons.Compare(
                ComparisonKind.NullSafeEqual,
                column.Slice(0, rows - 1, arena),
                column.Slice(1, rows - 1, arena),
                arena);
            same = Bitmap.Intersect(same, Booleans.RowsThatAre(true, equal, arena), rows - 1, arena);
        }

        var indexOf = Selection.Allocate(rows, arena);
        var starts = arena.Allocate<int>(same == null ? 2 : rows + 1L);
        var count = 0;
        for (var row = 0; row < rows; row++)
        {
            starts[count] = row;
            count += row > 0 && Bitmap.IsValid(same, row - 1) ? 0 : 1;
            indexOf.Rows[row] = count - 1;
        }

        starts[count] = rows;
        return new(indexOf, new(starts, count + 1));
    }
}

/// <summary>The rows from each start up to each end. An end is never before its start.</summary>
internal readonly record struct RowFrames(Selection Starts, Selection Ends);

/// <summary>Whole window partitions, sorted, and the runs and frames in them.</summary>
internal sealed class WindowRows(Batch rows, int[] partitionKeys, RowOrder order, Arena arena)
{
    private Runs? _peers;

    public Batch Rows => rows;

    public int Count => rows.RowCount;

    public Arena Arena => arena;

    public Runs Partitions { get; } = Runs.Of(partitionKeys.Select(key => rows[key]), rows.RowCount, arena);

    /// <summary>The rows of a partition that tie in the window's order.</summary>
    public Runs Peers => _peers ??=
        Runs.Of(partitionKeys.Concat(order.Keys.Select(key => key.Column)).Select(key => rows[key]), Count, arena);

    /// <param name="call">The call whose frame is wanted.</param>
    /// <param name="evaluate">Gives the values of a RANGE frame's edge.</param>
    public RowFrames FramesOf(WindowCall call, Func<Expression, ColumnVector> evaluate)
    {
        var (starts, ends) = (Edges(call.Lower, isEnd: false), Edges(call.Upper, isEnd: true));
        for (var row = 0; row < Count; row++)
        {
            ends.Span[row] = Math.Max(starts.Span[row], ends.Span[row]);
        }

        return new(starts, ends);

        Selection Edges(Expression edge, bool isEnd) => edge switch
        {
            FrameEdge { IsUnbounded: true } => EdgesOf(Partitions, isEnd),
            FrameEdge when call.IsRange => EdgesOf(Peers, isEnd),
            _ when call.IsRange => EdgesAt(evaluate(edge), isEnd),
            _ => EdgesAway((edge is Literal { Value: int offset } ? offset : 0L) + (isEnd ? 1 : 0)),
        };
    }

    private Selection EdgesOf(Runs runs, bool isEnd) =>
        runs.Starts.Slice(isEnd ? 1 : 0, runs.Count).Take(runs.IndexOf, arena);

    private Selection EdgesAway(long offset)
    {
        var edges = Selection.Allocate(Count, arena);
        var span = edges.Span;
        for (var row = 0; row < span.Length; row++)
        {
            span[row] = (int)Math.Clamp(row + offset, Partitions.Start(row), Partitions.End(row));
        }

        return edges;
    }

    /// <summary>
    /// The first row at each bound, or past it. Bounds rise with the rows, so one pointer walks a partition.
    /// </summary>
    private Selection EdgesAt(ColumnVector bounds, bool isEnd)
    {
        var key = order.Keys[0];
        var keys = rows[key.Column];
        var edges = Selection.Allocate(Count, arena);
        for (int row = 0, edge = 0; row < Count; row++)
        {
            edge = Math.Max(edge, Partitions.Start(row));
            while (edge < Partitions.End(row) && RowOrder.Compare(key, keys, edge, bounds, row) < (isEnd ? 1 : 0))
            {
                edge++;
            }

            edges.Span[row] = edge;
        }

        return edges;
    }
}
