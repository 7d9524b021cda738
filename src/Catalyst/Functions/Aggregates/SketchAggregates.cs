using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// Distinct counts, frequent values and histograms. Only the distinct count is an estimate in fixed memory.
/// </summary>
internal static class SketchAggregates
{
    /// <summary>The rows of the examples.</summary>
    public const string Rows = " FROM VALUES (7), (3), (7), (9), (7), (3) t(x)";

    public static Function[] Declare() =>
    [
        new("approx_count_distinct(expr any, const relativeSD double?) -> bigint",
            "An estimate of the number of distinct values, by HyperLogLog, with a relative error of 0.05 by default.",
            example: "approx_count_distinct(x)" + Rows, result: "3",
            CountDistinct),

        new("approx_top_k(expr orderable, const k int = 5, const maxItemsTracked int = 10000)",
            "The k most frequent values, with exact counts.",
            example: "approx_top_k(x, 1)" + Rows, result: """[{"item":7,"count":3}]""",
            call => Frequent(call, Positive(call, 1))),

        new("approx_top_k_accumulate(expr orderable, const maxItemsTracked int = 10000)",
            "The state from which approx_top_k_estimate answers.",
            example: "size(approx_top_k_accumulate(x))" + Rows, result: "3",
            call => Frequent(call, Positive(call, 1))),

        new("approx_top_k_combine(state array<struct>!, const maxItemsTracked int = 10000) -> state",
            "Merges states of approx_top_k_accumulate.",
            example: $"approx_top_k_combine(s, 1) FROM (SELECT approx_top_k_accumulate(x) s{Rows} GROUP BY x)",
            result: """[{"item":7,"count":3}]""",
            Combine),

        new("histogram_numeric(expr numeric|date|timestamp|timestamp_ntz|year_month|day_time, const bins int)",
            "The centres and heights of so many bins of uneven width.",
            example: "histogram_numeric(x, 2)" + Rows, result: """[{"x":3,"y":2.0},{"x":7,"y":4.0}]""",
            Histogram),
    ];

    /// <summary>The scalar function that reads a state of <c>approx_top_k_accumulate</c>.</summary>
    public static Function TopEstimate() => new(
        "approx_top_k_estimate(state array<struct>!, const k int = 5) -> state",
        "The k most frequent values in a state of approx_top_k_accumulate.",
        "approx_top_k_estimate(approx_top_k_accumulate(x), 1)" + Rows, """[{"item":7,"count":3}]""",
        call => call.Returning(call[0].Type).With(call[0], Literal.Of(Positive(call, 1)))
            .Kernel(input => ListShapes.Truncate(input[0].Flatten(input.Arena), input[1].Get<int>(0), input.Arena)));

    private static int Positive(FunctionCall call, int argument) =>
        call.Constant(argument) is int count and > 0
            ? count
            : throw call.Error("APPROX_TOP_K_NON_POSITIVE_ARG", "needs positive counts");

    private static AggregateCall Frequent(FunctionCall call, int limit)
    {
        var tally = new Tally(call[0].Type);
        return call.Returning(new ArrayType(tally.ItemType))
            .Gather(tally.Gathering(counts => Tally.Top(counts, limit)), nullable: false);
    }

    private static unsafe AggregateCall Combine(FunctionCall call)
    {
        var (limit, tally) = call[0].Type.ChildTypes[0].ChildTypes is [var item, LongType]
            ? (Positive(call, 1), new Tally(item))
            : throw call.Mismatch("needs states of approx_top_k_accumulate");
        return call.Gather(new(call[0].Type, (arguments, _) => arguments[0], states =>
        {
            var arena = states.Arena;
            var all = new Elements(ListShapes.Flatten(states.Lists, arena), arena);
            var whole = ListShapes.AllValid([all.Items, .. all.Items.Children], arena);
            var counts = tally.Reduce(whole == null ? all : new(all.Where(whole), arena));
            return Tally.Top(new(counts, arena), limit);
        }));
    }

    private static AggregateCall CountDistinct(FunctionCall call)
    {
        var bits = (call.Count > 1 ? call.Constant(1) : 0.05) is double error and >= 0.001 and <= 0.39
            ? (int)Math.Ceiling(2 * Math.Log2(1.106 / error))
            : throw call.Mismatch("needs a relative error from 0.001 to 0.39", "VALUE_OUT_OF_RANGE");
        return call.With([CollationCoercion.Key(call[0]), .. call.Arguments[1..]])
            .Aggregate(DataTypes.Binary, arena => new DistinctSketch(bits, arena));
    }

    private static AggregateCall Histogram(FunctionCall call)
    {
        var (type, limit) = (call[0].Type, call.ConstantWithin(1, 2, int.MaxValue));
        var stored = type is NumericType ? type
            : type.Physical == PhysicalType.Int32 ? DataTypes.Integer
            : DataTypes.Long;
        var back = new Conversion(DataTypes.Double, stored, CastMode.Legacy, Zone.Utc);
        var bin = new StructType(new StructField("x", type), new StructField("y", DataTypes.Double));
        var result = new ArrayType(bin);
        return call.Returning(result).Gather(new Tally(type).Gathering(counts =>
            new KernelCall([counts.Lists], counts.Lists.Length, result, counts.Arena).MapObjects(Bins)));

        object? Bins(Row counts)
        {
            var bins = new List<(double X, double Y)>();
            foreach (var entry in counts.Items(0).Cast<object[]>())
            {
                AddBin(bins, (ToDouble(entry[0], type), (long)entry[1]), limit);
            }

            return bins.Count == 0
                ? null
                : bins.Select(each => new[] { back.Apply(each.X), each.Y }).ToArray<object?>();
        }
    }

    private static double ToDouble(object value, DataType type) => value is Int128 unscaled
        ? NumericCasts.ToFloat<double>(unscaled, ((DecimalType)type).Scale)
        : Convert.ToDouble(value, CultureInfo.InvariantCulture);

    /// <summary>Inserts a bin in order, and then merges the two closest if there is one too many.</summary>
    private static void AddBin(List<(double X, double Y)> bins, (double X, double Y) bin, int limit)
    {
        var index = bins.BinarySearch(bin);
        bins.Insert(index < 0 ? ~index : index, bin);
        if (bins.Count > limit)
        {
            var i = Enumerable.Range(0, limit).MinBy(left => bins[left + 1].X - bins[left].X);
            var (a, b) = (bins[i], bins[i + 1]);
            bins[i] = (a.X * (a.Y / (a.Y + b.Y)) + b.X / (a.Y + b.Y) * b.Y, a.Y + b.Y);
            bins.RemoveAt(i + 1);
        }
    }
}
