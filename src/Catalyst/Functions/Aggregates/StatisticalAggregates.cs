using Frames.Columnar.Aggregation;
using Frames.Columnar.Types;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Moments, correlation and regression. Sums of deviations are updated row by row, which keeps them accurate.</summary>
internal static class StatisticalAggregates
{
    private const string Rows = " FROM VALUES (1, 3), (3, 7), (5, 11), (7, 15) t(x, y)";

    public static Function[] Declare() =>
    [
        OfOne("stddev_samp stddev std", "The standard deviation of a sample.", "2.582", m => m.N < 2 ? null : Math.Sqrt(m.M2 / (m.N - 1))),
        OfOne("stddev_pop", "The standard deviation of a population.", "2.236", m => Math.Sqrt(m.M2 / m.N)),
        OfOne("var_samp variance", "The variance of a sample.", "6.667", m => m.N < 2 ? null : m.M2 / (m.N - 1)),
        OfOne("var_pop", "The variance of a population.", "5.0", m => m.M2 / m.N),
        OfOne("skewness", "The skewness.", "0.0", m => m.M2 == 0 ? null : Math.Sqrt(m.N) * m.M3 / Math.Sqrt(m.M2 * m.M2 * m.M2)),
        OfOne("kurtosis", "The excess kurtosis.", "-1.36", m => m.M2 == 0 ? null : m.N * m.M4 / (m.M2 * m.M2) - 3),
        OfTwo("covar_samp", "The covariance of a sample.", "13.333", p => p.N < 2 ? null : p.Sxy / (p.N - 1)),
        OfTwo("covar_pop", "The covariance of a population.", "10.0", p => p.Sxy / p.N),
        OfTwo("corr", "Pearson's correlation.", "1.0", p => p.N < 2 || p.Sxx * p.Syy == 0 ? null : p.Sxy / Math.Sqrt(p.Sxx * p.Syy)),
        OfTwo("regr_slope", "The slope of the least-squares line.", "2.0", p => p.Sxx == 0 ? null : p.Sxy / p.Sxx),
        OfTwo("regr_intercept", "Where that line meets x = 0.", "1.0", p => p.Sxx == 0 ? null : p.MeanY - p.Sxy / p.Sxx * p.MeanX),
        OfTwo("regr_r2", "The share of the variance that the line explains.", "1.0",
            p => p.Sxx == 0 ? null : p.Syy == 0 ? 1 : Math.Pow(p.Sxy / Math.Sqrt(p.Sxx * p.Syy), 2)),
        OfTwo("regr_avgx", "The mean of x, over the rows that have both values.", "4.0", p => p.SumX / p.N),
        OfTwo("regr_avgy", "The mean of y, over the rows that have both values.", "9.0", p => p.SumY / p.N),
        OfTwo("regr_sxx", "The sum of the squared deviations of x.", "20.0", p => p.Sxx),
        OfTwo("regr_syy", "The sum of the squared deviations of y.", "80.0", p => p.Syy),
        OfTwo("regr_sxy", "The sum of the products of the deviations.", "40.0", p => p.Sxy),
        new("regr_count(y numeric, x numeric) -> bigint", "The number of rows that have both values.", "regr_count(y, x)" + Rows, "4",
            call => call.Aggregate(DataTypes.Long, arena => new CountAccumulator(arena), nullable: false)),
    ];

    private static Function OfOne(string names, string description, string result, Func<Moments, double?> statistic) => new(
        $"{names}(expr double) -> double", description, $"round({names.Split(' ')[0]}(x), 3){Rows}", result,
        call => call.Summarize<Moments>(moments => moments.N == 0 ? null : statistic(moments)));

    private static Function OfTwo(string name, string description, string result, Func<Pairs, double?> statistic) => new(
        $"{name}(y double, x double) -> double", description, $"round({name}(y, x), 3){Rows}", result,
        call => call.Summarize<Pairs>(pairs => pairs.N == 0 ? null : statistic(pairs)));

    /// <summary>A count, a mean, and the sums of the second to fourth powers of the deviations from it.</summary>
    private record struct Moments(double N, double Mean, double M2, double M3, double M4) : ISummary<Moments>
    {
        public void Add(Row row)
        {
            var delta = row.Double(0) - Mean;
            var step = delta / ++N;
            var (delta2, step2) = (delta * delta, step * step);
            Mean += step;
            M2 += delta * (delta - step);
            M3 = M3 - 3 * step * M2 + delta * (delta2 - step2);
            M4 = M4 - 4 * step * M3 - 6 * step2 * M2 + delta * (delta * delta2 - step * step2);
        }

        public void Merge(in Moments other)
        {
            var (a, b, delta) = (N, other.N, other.Mean - Mean);
            var step = delta / (a + b);
            this = a == 0 ? other : b == 0 ? this : new(
                a + b,
                Mean + step * b,
                M2 + other.M2 + delta * step * a * b,
                M3 + other.M3 + step * step * delta * a * b * (a - b) + 3 * step * (a * other.M2 - b * M2),
                M4 + other.M4 + step * step * step * delta * a * b * (a * a - a * b + b * b)
                + 6 * step * step * (a * a * other.M2 + b * b * M2) + 4 * step * (a * other.M3 - b * M3));
        }
    }

    /// <summary>A count, two means, and the sums of the squares and products of the deviations from them.</summary>
    private record struct Pairs(double N, double MeanX, double MeanY, double Sxx, double Syy, double Sxy, double SumX, double SumY)
        : ISummary<Pairs>
    {
        public void Add(Row row)
        {
            var (y, x) = (row.Double(0), row.Double(1));
            var (dx, dy) = (x - MeanX, y - MeanY);
            (N, SumX, SumY) = (N + 1, SumX + x, SumY + y);
            (MeanX, MeanY) = (MeanX + dx / N, MeanY + dy / N);
            (Sxx, Syy, Sxy) = (Sxx + dx * (x - MeanX), Syy + dy * (y - MeanY), Sxy + dy * (x - MeanX));
        }

        public void Merge(in Pairs other)
        {
            var (a, b, dx, dy) = (N, other.N, other.MeanX - MeanX, other.MeanY - MeanY);
            var (stepX, stepY) = (dx / (a + b), dy / (a + b));
            this = a == 0 ? other : b == 0 ? this : new(
                a + b, MeanX + stepX * b, MeanY + stepY * b,
                Sxx + other.Sxx + dx * stepX * a * b, Syy + other.Syy + dy * stepY * a * b, Sxy + other.Sxy + dy * stepX * a * b,
                SumX + other.SumX, SumY + other.SumY);
        }
    }
}
