using System.Numerics;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Percentiles. All are exact, and keep every value of a group.</summary>
internal static class PercentileAggregates
{
    public static readonly Setting<bool> LegacyDiscrete = Setting.Boolean(
        "spark.sql.legacy.percentileDiscCalculation",
        false,
        "Whether percentile_disc rounds positions down, as before Spark 3.3.");

    private const string Rows = " FROM VALUES (10), (20), (30), (60) t(x)";
    private const string Amounts = "numeric|year_month|day_time";
    private const string Fractions = "const percentage double|array<double>";

    /// <summary>Picks a percentile from so many rows, given the value at each position.</summary>
    private delegate T Selector<T>(Func<double, T> valueAt, double count, double fraction);

    public static Function[] Declare() =>
    [
        new($"percentile(expr {Amounts}, {Fractions}, frequency integral = 1) [boxed]",
            "The percentile, or an array of them, interpolated. Each row counts as often as its frequency.",
            example: "percentile(x, array(0.5, 1))" + Rows, result: "[25.0,60.0]",
            call => OfDoubles(call, Continuous, row => Frequency(row, call))),

        new($"median(expr {Amounts}) [boxed]",
            "The percentile at 0.5.",
            example: "median(x)" + Rows, result: "25.0",
            call => OfDoubles(call.With(call[0], Literal.Of(0.5)), Continuous, _ => 1)),

        new($"percentile_cont({Fractions}) [boxed]",
            "The percentile of the key of WITHIN GROUP, interpolated.",
            example: "percentile_cont(0.25) WITHIN GROUP (ORDER BY x)" + Rows, result: "17.5",
            call => OfKey(call, Continuous), Clauses.WithinGroup),

        new($"percentile_disc({Fractions}) [boxed]",
            "The first key of WITHIN GROUP that has this share of the rows at or before it.",
            example: "percentile_disc(0.25) WITHIN GROUP (ORDER BY x)" + Rows, result: "10.0",
            call => OfKey(call, call.Context.Conf.Get(LegacyDiscrete) ? RoundedDown : Discrete), Clauses.WithinGroup),

        new($"approx_percentile percentile_approx(expr {Amounts}|date|timestamp|timestamp_ntz, {Fractions}, "
            + "const accuracy integral = 10000) [boxed]",
            "The least value that has this share of the rows at or below it. It is exact, whatever the accuracy.",
            example: "approx_percentile(x, 0.5)" + Rows, result: "20",
            InOwnType),
    ];

    private static double Continuous(Func<double, double> valueAt, double count, double fraction)
    {
        var position = (count - 1) * fraction;
        var (below, above) = (Math.Floor(position), Math.Ceiling(position));
        var (low, high) = (valueAt(below), valueAt(above));
        return low == high || below == above ? low : (above - position) * low + (position - below) * high;
    }

    private static T Discrete<T>(Func<double, T> valueAt, double count, double fraction) =>
        valueAt(Math.Max(Math.Ceiling(count * fraction) - 1, 0));

    private static double RoundedDown(Func<double, double> valueAt, double count, double fraction) =>
        valueAt(Math.Floor((count - 1) * fraction));

    private static long Frequency(Row row, FunctionCall call) => (row.IsNull(2) ? 0 : row.Long(2)) switch
    {
        < 0 => throw call.Error("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", $"cannot count a row {row.Long(2)} times"),
        var frequency => frequency,
    };

    private static AggregateCall OfKey(FunctionCall call, Selector<double> select)
    {
        var key = call.OnlyKey();
        var type = Parameter.Parse($"key {Amounts}").Target(key.Type, call.Context)
            ?? throw call.Mismatch($"needs a number or an interval as its key, but that is {key.Type.Sql}");
        return OfDoubles(call.With(key.Child, call[0]).Casting(0, type), select, _ => 1);
    }

    private static AggregateCall OfDoubles(FunctionCall call, Selector<double> select, Func<Row, long> weight)
    {
        if (call[0].Type is NumericType)
        {
            return Bind(call.Casting(0, DataTypes.Double), DataTypes.Double, row => row.Double(0), weight, select);
        }

        DataType type = call[0].Type is YearMonthIntervalType ? DataTypes.YearMonthInterval : DataTypes.DayTimeInterval;
        return Bind(call, type, row => row.Long(0), weight, select);
    }

    private static AggregateCall InOwnType(FunctionCall call)
    {
        call.ConstantWithin(2, 1, int.MaxValue);
        return call[0].Type switch
        {
            FloatType or DoubleType => Bind(call, call[0].Type, row => row.Double(0), _ => 1, Discrete),
            DecimalType => Bind(call, call[0].Type, row => row.Decimal(0), _ => 1, Discrete),
            _ => Bind(call, call[0].Type, row => row.Long(0), _ => 1, Discrete),
        };
    }

    private static AggregateCall Bind<T>(
        FunctionCall call, DataType type, Func<Row, T> read, Func<Row, long> weight, Selector<T> select)
        where T : unmanaged, INumber<T>
    {
        var (given, isArray) = (call.Constant(1), call[1].Type is ArrayType);
        var fractions = given as object?[] ?? [given];
        call.Require(fractions.All(share => share is >= 0.0 and <= 1.0), "needs percentages from 0 to 1");
        call = call.Returning(isArray ? new ArrayType(type, ContainsNull: false) : type);
        return call.Aggregate(DataTypes.Binary, _ =>
            new BoxedAccumulator<Distribution<T>>(DataTypes.Binary, call.ResultType)
            {
                Add = (values, row) =>
                    row.IsNull(0) || weight(row) == 0 ? values : (values ?? new()).Add(read(row), weight(row)),
                Combine = (values, more) => (values ?? new()).Add((byte[])more),
                Export = values => values.Export(),
                Result = values => values is null || fractions.Length == 0 ? null : Percentiles(values),
                Size = values => values.Size / 2 + 1,
            });

        object Percentiles(Distribution<T> values)
        {
            var valueAt = values.Sort(ascending: call.Request.WithinGroup.All(key => key.Ascending));
            var results =
                Array.ConvertAll(fractions, share => Box(select(valueAt, values.Count, (double)share!), type));
            return isArray ? results : results[0];
        }
    }

    private static object Box<T>(T value, DataType type)
        where T : INumber<T> => type.Physical switch
        {
            _ when type is DecimalType => Int128.CreateTruncating(value),
            PhysicalType.Int8 => sbyte.CreateTruncating(value),
            PhysicalType.Int16 => short.CreateTruncating(value),
            PhysicalType.Int32 => int.CreateTruncating(value),
            PhysicalType.Int64 => long.CreateTruncating(value),
            PhysicalType.Float => float.CreateTruncating(value),
            _ => (object)double.CreateTruncating(value),
        };
}
