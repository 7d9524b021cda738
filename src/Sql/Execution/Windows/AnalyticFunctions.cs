using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Sql.Execution.Windows;

/// <summary>The functions that rank a row, or fetch a value from another.</summary>
internal static class AnalyticFunctions
{
    public static ColumnVector Compute(
        AnalyticCall call, WindowRows rows, Func<Expression, ColumnVector> evaluate, Func<RowFrames> frames)
    {
        var partitions = rows.Partitions;
        return call.Kind switch
        {
            AnalyticKind.RowNumber => Fill(rows, call.Type, row => row - partitions.Start(row) + 1),
            AnalyticKind.Ntile => Buckets(rows, Constant(call.Arguments[0])),
            AnalyticKind.Lag => Offset(call, rows, evaluate, -(long)Constant(call.Arguments[1])),
            AnalyticKind.Lead => Offset(call, rows, evaluate, Constant(call.Arguments[1])),
            AnalyticKind.NthValue => Nth(call, rows, evaluate(call.Arguments[0]), frames()),
            _ => Rank(call, rows, partitions, rows.Peers),
        };
    }

    private static int Constant(Expression argument) => (int?)ConstantEvaluator.Evaluate(argument) ?? 0;

    private static ColumnVector Rank(AnalyticCall call, WindowRows rows, Runs partitions, Runs peers) =>
        call.Kind switch
        {
            AnalyticKind.Rank => Fill(rows, call.Type, row => peers.Start(row) - partitions.Start(row) + 1),
            AnalyticKind.DenseRank =>
                Fill(rows, call.Type, row => peers.IndexOf.Span[row] - peers.IndexOf.Span[partitions.Start(row)] + 1),
            AnalyticKind.PercentRank => Fill(rows, call.Type, row =>
                (double)(peers.Start(row) - partitions.Start(row))
                    / Math.Max(1, partitions.End(row) - partitions.Start(row) - 1)),
            _ => Fill(rows, call.Type, row =>
                (double)(peers.End(row) - partitions.Start(row)) / (partitions.End(row) - partitions.Start(row))),
        };

    /// <summary>Where the rows do not divide evenly, the first buckets have one more.</summary>
    private static ColumnVector Buckets(WindowRows rows, int buckets) => Fill(rows, DataTypes.Integer, row =>
    {
        var position = row - rows.Partitions.Start(row);
        var (size, larger) = Math.DivRem(rows.Partitions.End(row) - rows.Partitions.Start(row), buckets);
        return 1 + (position < larger * (size + 1) ? position / (size + 1) : (position - larger) / size);
    });

    private static ColumnVector Offset(
        AnalyticCall call, WindowRows rows, Func<Expression, ColumnVector> evaluate, long offset)
    {
        var values = evaluate(call.Arguments[0]);
        var counted = new CountedRows(values, call.IgnoreNulls && offset != 0, rows);
        var sources = Sources(rows, row => counted.Find(
            offset > 0 ? counted.Before(row + 1) + offset - 1 : counted.Before(row) + offset,
            rows.Partitions.Start(row),
            rows.Partitions.End(row)));
        if (call.Arguments[2] is Literal { Value: null })
        {
            return values.TakeOrNull(sources, rows.Arena);
        }

        var both = new VectorBuilder(call.Type, rows.Arena, 2 * rows.Count);
        both.AppendAll(values);
        both.AppendAll(evaluate(call.Arguments[2]));
        return both.Build()
            .Take(Sources(rows, row => sources.Span[row] < 0 ? rows.Count + row : sources.Span[row]), rows.Arena);
    }

    private static ColumnVector Nth(AnalyticCall call, WindowRows rows, ColumnVector values, RowFrames frames)
    {
        var skipped = Constant(call.Arguments[1]) - 1L;
        var counted = new CountedRows(values, call.IgnoreNulls, rows);
        return values.TakeOrNull(
            Sources(
                rows,
                row => counted.Find(
                    counted.Before(frames.Starts.Span[row]) + skipped, frames.Starts.Span[row], frames.Ends.Span[row])),
            rows.Arena);
    }

    private static unsafe Selection Sources(WindowRows rows, Func<int, int> sourceOf) =>
        new((int*)Fill(rows, DataTypes.Integer, sourceOf).Data, rows.Count);

    private static ColumnVector Fill<T>(WindowRows rows, DataType type, Func<int, T> valueOf)
        where T : unmanaged
    {
        var vector = ColumnVector.Allocate(type, rows.Count, rows.Arena);
        var values = vector.Values<T>();
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = valueOf(row);
        }

        return vector;
    }

    /// <summary>The rows that an offset counts: all of them, or with IGNORE NULLS those that have a value.</summary>
    private readonly unsafe struct CountedRows(ColumnVector values, bool ignoresNulls, WindowRows rows)
    {
        private readonly Selection? _present = ignoresNulls && Booleans.Validity(values, rows.Arena) is var valid
            && valid != null
            ? Booleans.Select(valid, rows.Count, rows.Arena)
            : null;

        /// <summary>How many counted rows come before a row.</summary>
        public int Before(int row) => _present?.Span.BinarySearch(row) is { } index ? Math.Max(index, ~index) : row;

        /// <summary>The counted row with an index, if it lies in a range, and else -1.</summary>
        public int Find(long index, int start, int end)
        {
            var row =
                _present is not { } present ? index : (ulong)index < (ulong)present.Count ? present.Rows[index] : -1;
            return row >= start && row < end ? (int)row : -1;
        }
    }
}
