using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Percentiles. All are exact, and keep each distinct value of a group with its count.</summary>
internal static class PercentileAggregates
{
    public static readonly Setting<bool> LegacyDiscrete = Setting.Boolean(
        "spark.sql.legacy.percentileDiscCalculation",
        false,
        "Whether percentile_disc rounds positions down, as before Spark 3.3.");

    private const string Rows = " FROM VALUES (10), (20), (30), (60) t(x)";
    private const string Fractions = "const percentage double|array<double>";

    private delegate object Selector(Distribution values, double fraction);

    public static Function[] Declare() =>
    [
        new($"percentile(expr numeric|year_month|day_time, {Fractions}, frequency integral = 1)",
            "The percentile, or an array of them, interpolated between values. "
            + "Each row counts as often as its frequency.",
            example: "percentile(x, array(0.5, 1))" + Rows, result: "[25.0,60.0]",
            call => Exact(call, Continuous, row => row.IsNull(2) ? 0 : row.Long(2) >= 0 ? row.Long(2)
                : throw call.Error(
                    "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", $"cannot count a row {row.Long(2)} times"))),

        new("median(expr numeric|year_month|day_time)",
            "The percentile at 0.5.",
            example: "median(x)" + Rows, result: "25.0",
            call => Exact(call.With(call[0], Literal.Of(0.5)), Continuous)),

        new($"percentile_cont({Fractions})",
            "The percentile of the key of WITHIN GROUP, interpolated.",
            example: "percentile_cont(0.25) WITHIN GROUP (ORDER BY x)" + Rows, result: "17.5",
            call => OfKey(call, Continuous), Clauses.WithinGroup),

        new($"percentile_disc({Fractions})",
            "The first key of WITHIN GROUP that has this share of the rows at or before it.",
            example: "percentile_disc(0.25) WITHIN GROUP (ORDER BY x)" + Rows, result: "10.0",
            call => OfKey(call, call.Context.Conf.Get(LegacyDiscrete)
                ? (values, fraction) => values.Number(Math.Floor((values.Count - 1) * fraction))
                : (values, fraction) => values.Number(Math.Ceiling(values.Count * fraction) - 1)),
            Clauses.WithinGroup),

        new(
            $"approx_percentile percentile_approx(expr numeric|date|timestamp|timestamp_ntz|year_month|day_time, "
            + $"{Fractions}, "
                + "const accuracy integral = 10000)",
            "The least value that has this share of the rows at or below it. It is exact, whatever the accuracy.",
            example: "approx_percentile(x, 0.5)" + Rows, result: "20",
            call => call.Constant(2) is not null
                && Convert.ToInt64(call.Constant(2), CultureInfo.InvariantCulture) is > 0 and <= int.MaxValue
                ? Bind(
                    call,
                    call[0].Type,
                    (values, fraction) => values[Math.Ceiling(values.Count * fraction) - 1],
                    null)
                : throw call.Mismatch("needs a positive accuracy", "VALUE_OUT_OF_RANGE")),
    ];

    /// <summary>A boxed number, date, timestamp or interval as a double.</summary>
    public static double ToDouble(object value, DataType type) => value is Int128 unscaled
        ? NumericCasts.ToFloat<double>(unscaled, ((DecimalType)type).Scale)
        : Convert.ToDouble(value, CultureInfo.InvariantCulture);

    private static object Continuous(Distribution values, double fraction)
    {
        var position = (values.Count - 1) * fraction;
        var (below, above) = (Math.Floor(position), Math.Ceiling(position));
        var (low, high) = (values.Number(below), values.Number(above));
        return low == high ? low : (above - position) * low + (position - below) * high;
    }

    private static AggregateCall OfKey(FunctionCall call, Selector select)
    {
        var key = call.OnlyKey();
        var type = Parameter.Parse("key numeric|year_month|day_time").Target(key.Type, call.Context)
            ?? throw call.Mismatch($"needs a number or an interval as its key, but that is {key.Type.Sql}");
        return Exact(call.With(key.Child, call[0]).Casting(0, type), select);
    }

    private static AggregateCall Exact(FunctionCall call, Selector select, Func<Row, long>? weight = null) =>
        call[0].Type switch
        {
            YearMonthIntervalType =>
                Bind(call, DataTypes.YearMonthInterval, (values, p) => (int)(double)select(values, p), weight),
            DayTimeIntervalType =>
                Bind(call, DataTypes.DayTimeInterval, (values, p) => (long)(double)select(values, p), weight),
            _ => Bind(call, DataTypes.Double, select, weight),
        };

    private static AggregateCall Bind(FunctionCall call, DataType type, Selector select, Func<Row, long>? weight)
    {
        var (given, isArray) = (call.Constant(1), call[1].Type is ArrayType);
        var fractions = (given as object?[] ?? [given]).Select(fraction => fraction is double share and >= 0 and <= 1
            ? share
            : throw call.Mismatch("needs percentages from 0 to 1", "VALUE_OUT_OF_RANGE")).ToList();
        var ascending = call.Request.WithinGroup.All(key => key.Ascending);
        return call.Returning(isArray ? new ArrayType(type, ContainsNull: false) : type).Tally(
            counts => counts.Count == 0 || fractions.Count == 0 ? null
                : new Distribution(counts, call[0].Type, ascending) is var values && isArray
                    ? fractions.Select(fraction => select(values, fraction)).ToArray()
                    : select(values, fractions[0]),
            weight);
    }

    /// <summary>A group's values in order, each repeated by its count.</summary>
    private sealed class Distribution
    {
        private readonly DataType _type;
        private readonly object[] _values;
        private readonly double[] _lastPositions;

        public Distribution(IReadOnlyDictionary<object, long> counts, DataType type, bool ascending)
        {
            _type = type;
            _values =
            [
                .. ascending
                    ? counts.Keys.Order(ValueComparer.Instance)
                    : counts.Keys.OrderDescending(ValueComparer.Instance)
            ];
            _lastPositions = Array.ConvertAll(_values, value => (Count += counts[value]) - 1);
        }

        public double Count { get; private set; }

        /// <summary>The value at a position, counted from 0.</summary>
        public object this[double position] =>
            _values[Array.BinarySearch(_lastPositions, position) is var index && index < 0
                ? Math.Min(~index, _values.Length - 1)
                : index];

        public double Number(double position) => ToDouble(this[position], _type);
    }
}
