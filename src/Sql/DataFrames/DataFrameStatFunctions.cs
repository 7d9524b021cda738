using Frames.Columnar.Types;

namespace Frames.Sql;

/// <summary>The statistical operations of a DataFrame. Those that give plain values run a query at once.</summary>
public sealed class DataFrameStatFunctions
{
    private readonly DataFrame _frame;

    internal DataFrameStatFunctions(DataFrame frame) => _frame = frame;

    /// <summary>Pearson's correlation of two columns, or NaN if it is not defined.</summary>
    public double Corr(string first, string second)
    {
        var (x, y) = (Functions.Col(first), Functions.Col(second));
        var spread = Functions.Sqrt(Functions.RegrSxx(y, x) * Functions.RegrSyy(y, x));
        return Number(Functions.TryDivide(Functions.RegrSxy(y, x), spread));
    }

    /// <summary>The sample covariance of two columns, or NaN if it is not defined.</summary>
    public double Cov(string first, string second) => Number(Functions.CovarSamp(first, second));

    /// <summary>
    /// Values of a column at ranks from 0 to 1, each off by at most a share of the rows. Empty if it has none.
    /// </summary>
    public double[] ApproxQuantile(string column, double[] probabilities, double relativeError)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(relativeError);
        var (value, accuracy) = (
            Functions.Col(column).Cast(DataTypes.Double), Math.Clamp(Math.Ceiling(1 / relativeError), 1, int.MaxValue));
        var quantiles = Column.Call("approx_percentile", value, Functions.Lit(probabilities), (int)accuracy);
        return [.. (_frame.Where(!value.IsNaN()).Agg(quantiles).First()[0] as object?[] ?? []).Cast<double>()];
    }

    /// <summary>
    /// The number of rows for each pair of values: a row for each of the first column, a column for each of the second.
    /// </summary>
    public DataFrame Crosstab(string first, string second)
    {
        var label = Functions.Coalesce(Functions.Col(first).Cast(DataTypes.String), Functions.Lit("null"));
        return _frame.GroupBy(label.As($"{first}_{second}")).Pivot(second).Count().Na.Fill(0L);
    }

    /// <summary>
    /// One row, with an array for each column of the values that are in at least a share of the rows.
    /// </summary>
    public DataFrame FreqItems(string[] columns, double support = 0.01)
    {
        var least = _frame.Agg(Functions.Count(1) * support).Scalar();
        var lists = columns.Select(name => _frame
            .GroupBy(Functions.Col(name).As("item")).Count()
            .Where(Functions.Col("count") >= least)
            .Agg(Functions.CollectList("item").As($"{name}_freqItems")));
        return lists.Aggregate(DataFrameJoins.CrossJoin);
    }

    /// <summary>
    /// Keeps a share of the rows for each value of a column, and none for a value that is not listed.
    /// </summary>
    public DataFrame SampleBy<TKey>(Column column, IReadOnlyDictionary<TKey, double> fractions, long seed)
    {
        if (fractions.Values.Any(fraction => fraction is not (>= 0 and <= 1)))
        {
            throw new ArgumentOutOfRangeException(nameof(fractions), "A share is from 0 to 1.");
        }

        var none = Functions.When(Functions.Lit(false), 0.0);
        var share =
            fractions.Aggregate(none, (choice, entry) => choice.When(column == Functions.Lit(entry.Key), entry.Value));
        return _frame.Where(Column.Call("rand", seed) < share.Otherwise(0.0));
    }

    private double Number(Column aggregate) => _frame.Agg(aggregate).First().GetAs<double?>(0) ?? double.NaN;
}
