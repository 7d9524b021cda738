using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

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
            AnalyticKind.Ntile => Buckets(rows, partitions, Constant(call.Arguments[0])),
            AnalyticKind.Lag => Offset(call, rows, evaluate, -(long)Constant(call.Arguments[1])),
            AnalyticKind.Lead => Offset(call, rows, evaluate, Constant(call.Arguments[1])),
            AnalyticKind.NthValue => Nth(call, rows, evaluate(call.Arguments[0]), frames()),
            _ => Rank(call, rows, partitions, rows.Peers),
        };
    }

    public static int Constant(Expression argument) => (int?)ConstantEvaluator.Evaluate(argument) ?? 0;

    /// <summary>The bucket of a row. Where the rows do not divide evenly, the first buckets have one more.</summary>
    public static int Bucket(int position, int rows, int buckets)
    {
        var (size, larger) = Math.DivRem(rows, buckets);
        return 1 + (position < larger * (size + 1) ? position / (size + 1) : (position - larger) / size);
    }

    public static ColumnVector Fill<T>(int count, DataType type, Arena arena, Func<int, T> valueOf)
        where T : unmanaged
    {
        var vector = ColumnVector.Allocate(type, count, arena);
        var values = vector.Values<T>();
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = valueOf(row);
        }

        return vector;
    }

    private static ColumnVector Buckets(WindowRows rows, Runs partitions, int buckets) => Fill(
        rows,
        DataTypes.Integer,
        row => Bucket(row - partitions.Start(row), partitions.End(row) - partitions.Start(row), buckets));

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

    private static ColumnVector Offset(
        AnalyticCall call, WindowRows rows, Func<Expression, ColumnVector> evaluate, long offset)
    {
        var values = evaluate(call.Arguments[0]);
        var counted = new CountedRows(values, call.IgnoreNulls && offset != 0, rows.Arena);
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
        var counted = new CountedRows(values, call.IgnoreNulls, rows.Arena);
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
        where T : unmanaged => Fill(rows.Count, type, rows.Arena, valueOf);
}
