using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Variance, higher moments, correlation and regression.</summary>
internal static class StatisticalAggregates
{
    public static readonly Setting<bool> LegacyNaN = Setting.Boolean(
        "spark.sql.legacy.statisticalAggregate",
        false,
        "Whether a variance, moment or correlation that divides by zero is NaN, and not null.");

    private const string Rows = " FROM VALUES (1, 3), (3, 7), (5, 11), (7, 15) t(x, y)";

    public static Function[] Declare() =>
    [
        OfOne("stddev_samp stddev std", "The standard deviation of a sample.", "2.582",
            x => x.Count < 2 ? null : Math.Sqrt(x.M2 / (x.Count - 1))),
        OfOne("stddev_pop", "The standard deviation of a population.", "2.236",
            x => Math.Sqrt(x.M2 / x.Count)),
        OfOne("var_samp variance", "The variance of a sample.", "6.667",
            x => x.Count < 2 ? null : x.M2 / (x.Count - 1)),
        OfOne("var_pop", "The variance of a population.", "5.0",
            x => x.M2 / x.Count),
        OfShape("skewness", "The skewness.", "0.0",
            x => x.M2 == 0 ? null : Math.Sqrt(x.Count) * x.M3 / Math.Sqrt(x.M2 * x.M2 * x.M2)),
        OfShape("kurtosis", "The excess kurtosis.", "-1.36",
            x => x.M2 == 0 ? null : x.Count * x.M4 / (x.M2 * x.M2) - 3),
        OfTwo("covar_samp", "The covariance of a sample.", "13.333",
            pairs => pairs.Count < 2 ? null : pairs.Codeviations / (pairs.Count - 1)),
        OfTwo("covar_pop", "The covariance of a population.", "10.0", pairs => pairs.Codeviations / pairs.Count),
        OfTwo("corr", "Pearson's correlation.", "1.0", pairs => pairs.Correlation),
        OfTwo("regr_slope", "The slope of the least-squares line.", "2.0", pairs => pairs.Slope),
        OfTwo("regr_intercept", "Where the least-squares line meets x = 0.", "1.0",
            pairs => pairs.Y.Mean - pairs.Slope * pairs.X.Mean),
        OfTwo("regr_r2", "The share of the variance that the least-squares line explains.", "1.0",
            pairs => pairs.X.Deviations == 0 ? null : pairs.Correlation * pairs.Correlation ?? 1),
        OfMeans("regr_avgx", "The mean of x, over the rows that have both values.", "4.0", means => means.X),
        OfMeans("regr_avgy", "The mean of y, over the rows that have both values.", "9.0", means => means.Y),
        OfTwo("regr_sxx", "The sum of the squared deviations of x.", "20.0", pairs => pairs.X.Deviations),
        OfTwo("regr_syy", "The sum of the squared deviations of y.", "80.0", pairs => pairs.Y.Deviations),
        OfTwo("regr_sxy", "The sum of the products of the deviations.", "40.0", pairs => pairs.Codeviations),

        new("regr_count(y numeric, x numeric) -> bigint",
            "The number of rows that have both values.",
            example: "regr_count(y, x)" + Rows, result: "4",
            BasicAggregates.Count),
    ];

    private static Function OfOne(string names, string description, string result, Func<Variance, double?> statistic) =>
        Declare(names, description, result, call => Summarize(call, variance => variance.Count == 0, statistic));

    private static Function OfShape(string name, string description, string result, Func<Moments, double?> statistic) =>
        Declare(name, description, result, call => Summarize(call, moments => moments.Count == 0, statistic));

    private static Function OfTwo(string name, string description, string result, Func<Pairs, double?> statistic) =>
        Declare(name, description, result, call => Summarize(call, pairs => pairs.Count == 0, statistic), ofTwo: true);

    private static Function OfMeans(string name, string description, string result, Func<Means, PreciseSum> sum) =>
        Declare(name, description, result, call =>
            Summarize<Means>(call, means => means.Count == 0, means => means.Of(sum(means))), ofTwo: true);

    private static Function Declare(
        string names, string description, string result, Func<FunctionCall, Expression> bind,
        bool ofTwo = false) => new(
        $"{names}({(ofTwo ? "y double, x" : "expr")} double) -> double",
        description,
        $"round({names.Split(' ')[0]}({(ofTwo ? "y, x" : "x")}), 3){Rows}",
        result,
        bind);

    private static AggregateCall Summarize<T>(FunctionCall call, Func<T, bool> isEmpty, Func<T, double?> statistic)
        where T : unmanaged, ISummary<T, double>
    {
        var isNaN = call.Context.Conf.Get(LegacyNaN) && !call.Name.StartsWith("regr_", StringComparison.Ordinal);
        return call.Summarize<T, double>(state =>
            isEmpty(state) ? null : statistic(state) ?? (isNaN ? double.NaN : null));
    }
}
