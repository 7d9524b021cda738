using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Casts;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;
using static Frames.Catalyst.Functions.Aggregates.PercentileMethod;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Percentiles. The exact ones gather every value of a group, and the approximate one a sketch.</summary>
internal static class PercentileAggregates
{
    public static readonly Setting<bool> LegacyDiscrete = Setting.Boolean(
        "spark.sql.legacy.percentileDiscCalculation",
        false,
        "Whether percentile_disc rounds positions down, as before Spark 3.3.");

    private const string Rows = " FROM VALUES (10), (20), (30), (60) t(x)";
    private const string Amounts = "numeric|year_month|day_time";
    private const string Fractions = "const percentage double|array<double>";

    public static Function[] Declare() =>
    [
        new($"percentile(expr {Amounts}, {Fractions}, frequency integral = 1)",
            "The percentile, or an array of them, interpolated. Each row counts as often as its frequency.",
            example: "percentile(x, array(0.5, 1))" + Rows, result: "[25.0,60.0]",
            call => Exact(call, Continuous)),

        new($"median(expr {Amounts})",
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
            call => OfKey(call, call.Context.Conf.Get(LegacyDiscrete) ? RoundedDown : Discrete), Clauses.WithinGroup),

        new($"approx_percentile percentile_approx(expr {Amounts}|date|timestamp|timestamp_ntz, {Fractions}, "
            + "const accuracy integral = 10000)",
            "The least value that has this share of the rows at or below it, give or take a share of 1 / accuracy. "
            + "It is exact for fewer rows than 32 times the accuracy.",
            example: "approx_percentile(x, 0.5)" + Rows, result: "20",
            Approximate),
    ];

    private static AggregateCall OfKey(FunctionCall call, PercentileMethod method)
    {
        var key = call.OnlyKey();
        var type = Parameter.Parse($"key {Amounts}").Target(key.Type, call.Context)
            ?? throw call.Mismatch($"needs a number or an interval as its key, but that is {key.Type.Sql}");
        return Exact(call.With(key.Child, call[0]).Casting(0, type), method);
    }

    private static AggregateCall Exact(FunctionCall call, PercentileMethod method)
    {
        DataType type = call[0].Type switch
        {
            YearMonthIntervalType => DataTypes.YearMonthInterval,
            DayTimeIntervalType => DataTypes.DayTimeInterval,
            _ => DataTypes.Double,
        };
        call = (type is DoubleType ? call.Casting(0, type) : call).Returning(ResultOf(call, type));
        var percentiles = Finder(call, method, call.ResultType);
        var gathering = call.Count < 3 || call[2] is Literal { Value: 1 or 1L }
            ? new Gathering(
                DataTypes.Long, (arguments, arena) => Percentiles.Words(arguments[0], arena), percentiles.Of)
            : new(Percentiles.Weighted, (arguments, arena) => Weighted(arguments, call, arena), percentiles.Of);
        return call.Gather(gathering with { FinishInPasses = percentiles.InPasses });
    }

    private static AggregateCall Approximate(FunctionCall call)
    {
        var sketch = new RankSketch(call.ConstantWithin(2, 1, int.MaxValue));

        // A wide decimal has no word, so it passes through a double, as every value does in Spark.
        var stored = SlotKeys.HasWords(call[0].Type) ? call[0].Type : DataTypes.Double;
        var (found, type) = (ResultOf(call, stored), ResultOf(call, call[0].Type));
        var percentiles = Finder(call, Discrete, found);
        return call.Casting(0, stored).Returning(type).Gather(new(
            Percentiles.Weighted,
            (arguments, arena) => Tally.Once(Percentiles.Weighted, Percentiles.Words(arguments[0], arena), arena),
            lists => found == type ? percentiles.Of(lists) : ToDecimals(percentiles.Of(lists), type, lists.Arena))
        {
            Reduce = sketch.Reduce,
            ShortList = sketch.Capacity,
        });
    }

    /// <summary>Turns doubles, or arrays of them, back into decimals, within the range of their type.</summary>
    private static unsafe ColumnVector ToDecimals(ColumnVector found, DataType type, Arena arena)
    {
        found = found.Flatten(arena);
        if (type is not DecimalType target)
        {
            var elements = ToDecimals(found.Children[0], type.ChildTypes[0], arena);
            return new(type, found.Physical, found.Length, found.Data, found.Validity, [elements]);
        }

        var decimals = new VectorBuilder(type, arena, found.Length);
        var largest = (Int128)(BigInteger.Pow(10, target.Precision) - 1);
        var cast = new Conversion(found.Type, type, CastMode.Legacy, Zone.Utc).CreateKernel();
        var rounded = found.Length == 0 ? found : cast(new([found], found.Length, type, arena));
        for (var row = 0; row < found.Length; row++)
        {
            if (found.IsNull(row))
            {
                decimals.AppendNull();
            }
            else
            {
                decimals.AppendDecimal(
                    rounded.IsNull(row) ? Math.Sign(found.Get<double>(row)) * largest : rounded.GetDecimal(row));
            }
        }

        return decimals.Build();
    }

    private static DataType ResultOf(FunctionCall call, DataType value) =>
        call[1].Type is ArrayType ? new ArrayType(value, ContainsNull: false) : value;

    private static Percentiles Finder(FunctionCall call, PercentileMethod method, DataType type)
    {
        var given = call.Constant(1);
        var fractions = given as object?[] ?? [given];
        call.Require(fractions.All(share => share is >= 0.0 and <= 1.0), "needs percentages from 0 to 1");
        return new([.. fractions.Cast<double>()], method, call.Request.WithinGroup.All(key => key.Ascending), type);
    }

    /// <summary>The items of the rows that have a value and a frequency above 0.</summary>
    [MethodImpl(Hot.Loop)]
    private static unsafe ColumnVector Weighted(ColumnVector[] arguments, FunctionCall call, Arena arena)
    {
        var (words, weights) = (Percentiles.Words(arguments[0], arena), Percentiles.Words(arguments[2], arena));
        var valid = ListShapes.AllValid([words, weights], arena);
        var items = ColumnVector.Allocate(Percentiles.Weighted, words.Length, arena, words, weights);
        for (var row = 0; row < words.Length; row++)
        {
            var weight = Bitmap.IsValid(valid, row) ? weights.Values<long>()[row] : 0;
            if (weight < 0)
            {
                throw call.Error("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", $"cannot count a row {weight} times");
            }

            if (weight == 0)
            {
                items.SetNull(row, arena);
            }
        }

        return items;
    }
}
