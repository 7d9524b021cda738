using Frames.Catalyst.Trees;
using Frames.Columnar.Sources;

namespace Frames.Catalyst.Optimization.Costs;

/// <summary>A guess at a column's values.</summary>
/// <param name="Distinct">The number of different values.</param>
/// <param name="TableRows">The rows of the table that the column comes from, before any filter.</param>
/// <param name="Min">The least value, boxed, if it is known.</param>
/// <param name="Max">The greatest.</param>
internal sealed record ColumnEstimate(double Distinct, double TableRows, object? Min = null, object? Max = null)
{
    /// <summary>A boxed number, date or time as a point on a line.</summary>
    public static double? Position(object? value) => value switch
    {
        sbyte or short or int or long or float or double =>
            Convert.ToDouble(value, null) is var number && double.IsFinite(number) ? number : null,
        Int128 unscaled => (double)unscaled,
        _ => null,
    };
}

/// <summary>A guess at a plan's output. A column's statistics are worked out only when they are asked for.</summary>
internal sealed class Estimate(double rows, Func<ColumnRef, ColumnEstimate?> describe)
{
    private readonly Dictionary<ColumnRef, ColumnEstimate> _columns = [];

    public double Rows { get; } = Math.Clamp(rows, 1, 1e30);

    public ColumnEstimate this[ColumnRef column]
    {
        get
        {
            if (!_columns.TryGetValue(column, out var known))
            {
                StackGuard.Check();
                known = describe(column) ?? new(Rows, Rows);
                _columns[column] = known = known with { Distinct = Math.Clamp(known.Distinct, 1, Rows) };
            }

            return known;
        }
    }

    /// <summary>A computed value has at most as many different values as its inputs have together.</summary>
    public ColumnEstimate Of(Expression value) => value switch
    {
        ColumnRef column => this[column],
        Alias alias => Of(alias.Child),
        Literal constant => new(1, 1, constant.Value, constant.Value),
        _ => new(
            Math.Min(
                Rows,
                value.References.Distinct().Aggregate(1.0, (product, column) => product * this[column].Distinct)),
            Rows),
    };

    /// <summary>What a table made of these rows can tell the optimizer.</summary>
    public ColumnStatistics StatisticsOf(ColumnRef column, long rowCount) =>
        new(
            this[column].Min,
            this[column].Max,
            RowCount: rowCount,
            DistinctCount: Math.Min(rowCount, (long)(this[column].Distinct * Math.Max(1, rowCount / Rows))));
}
