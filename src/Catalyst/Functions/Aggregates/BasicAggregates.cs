using System.Runtime.CompilerServices;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>Counts, sums, extremes, and the aggregates that pick one row.</summary>
internal static class BasicAggregates
{
    /// <summary>The rows of the examples.</summary>
    public const string Rows = " FROM VALUES (1, 'b'), (6, 'a'), (NULL, 'd'), (2, 'c'), (6, NULL) t(x, y)";

    public static Function[] Declare() =>
    [
        new("count(exprs any...) -> bigint",
            "The number of rows in which no argument is null.",
            example: "count(x)" + Rows, result: "4",
            Count),

        new("count_if(condition boolean) -> bigint",
            "The number of rows for which a condition is true.",
            example: "count_if(x > 1)" + Rows, result: "3",
            call => call.Aggregate(
                DataTypes.Long, arena => new CountAccumulator(arena, ifTrue: true), nullable: false)),

        new("sum try_sum(expr any)",
            "The sum of numbers or intervals.",
            example: "sum(x)" + Rows, result: "15",
            call => Sum(call, isAverage: false)),

        new("avg mean try_avg(expr any)",
            "The mean of numbers or intervals.",
            example: "avg(x)" + Rows, result: "3.75",
            call => Sum(call, isAverage: true)),

        new("min(expr orderable) -> expr",
            "The least value.",
            example: "min(y)" + Rows, result: "a",
            call => Extreme(call, isMax: false)),

        new("max(expr orderable) -> expr",
            "The greatest value.",
            example: "max(x)" + Rows, result: "6",
            call => Extreme(call, isMax: true)),

        new("bool_and every(expr boolean) -> boolean",
            "Whether all values are true.",
            example: "bool_and(x > 1)" + Rows, result: "false",
            call => Extreme(call, isMax: false)),

        new("bool_or any some(expr boolean) -> boolean",
            "Whether any value is true.",
            example: "bool_or(x > 1)" + Rows, result: "true",
            call => Extreme(call, isMax: true)),

        new("min_by(expr any, key orderable) -> expr",
            "The value in the row with the least key.",
            example: "min_by(x, y)" + Rows, result: "6",
            call => ByKey(call, isMax: false)),

        new("max_by(expr any, key orderable) -> expr",
            "The value in the row with the greatest key.",
            example: "max_by(x, y)" + Rows, result: "NULL",
            call => ByKey(call, isMax: true)),

        new("min_by(expr any, key orderable, const count int)",
            "The values in the rows with the least keys.",
            example: "min_by(x, y, 2)" + Rows, result: "[6,1]",
            call => TopByKey(call, isMax: false)),

        new("max_by(expr any, key orderable, const count int)",
            "The values in the rows with the greatest keys.",
            example: "max_by(x, y, 2)" + Rows, result: "[null,2]",
            call => TopByKey(call, isMax: true)),

        new("first first_value any_value(expr any, const ignoreNulls boolean!?) -> expr",
            "The value in the first row.",
            example: "first(y)" + Rows, result: "b",
            call => Pick(call, isLast: false), Clauses.NullTreatment),

        new("last last_value(expr any, const ignoreNulls boolean!?) -> expr",
            "The value in the last row.",
            example: "last(y) IGNORE NULLS" + Rows, result: "c",
            call => Pick(call, isLast: true), Clauses.NullTreatment),

        Bitwise("bit_and", "The bits that are set in all values.", "0", bits => ~bits.Clear),
        Bitwise("bit_or", "The bits that are set in any value.", "7", bits => bits.Set),
        Bitwise("bit_xor", "The bits that are set in an odd number of values.", "3", bits => bits.Odd),
    ];

    public static AggregateCall Count(FunctionCall call) =>
        (call.Request.IsDistinct ? call.With(call.Arguments.Map(CollationCoercion.Key)) : call)
        .Aggregate(DataTypes.Long, arena => new CountAccumulator(arena), nullable: false);

    private static AggregateCall Sum(FunctionCall call, bool isAverage)
    {
        DataType type = call[0].Type switch
        {
            DecimalType exact => isAverage
                ? DecimalRules.Bounded(exact.Precision + 4, exact.Scale + 4)
                : DecimalRules.Bounded(exact.Precision + 10, exact.Scale),
            IntegralType when !isAverage => DataTypes.Long,
            YearMonthIntervalType when isAverage => DataTypes.YearMonthInterval,
            DayTimeIntervalType when isAverage => DataTypes.DayTimeInterval,
            AnsiIntervalType interval => interval,
            NumericType or StringType or NullType or TimestampType => DataTypes.Double,
            var other => throw call.Mismatch($"needs numbers or intervals, but {call[0]} is {other.Sql}"),
        };
        call = (type is DoubleType ? call.Casting(0, type) : call).Returning(type);
        if (isAverage && type is AnsiIntervalType)
        {
            return call.Summarize<Total, long>(total => MeanInterval(total, call));
        }

        var overflow = call.IsTry ? OnOverflow.Null
            : call.Ansi || type is AnsiIntervalType ? OnOverflow.Throw
            : OnOverflow.Wrap;
        return call.Aggregate(
            SumAccumulator.StateType(type, isAverage), arena =>
                SumAccumulator.Create(call[0].Type, type, isAverage, overflow, arena));
    }

    // As in Spark, the total must fit the type even if the mean would.
    private static long? MeanInterval(Total total, FunctionCall call)
    {
        var isMonths = call.ResultType is YearMonthIntervalType;
        if (total.Sum != (isMonths ? (int)total.Sum : (long)total.Sum))
        {
            return call.Reject<long?>("INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION", "overflows its total");
        }

        return total.Count == 0 ? null : (long)DecimalMath.DivideRounded(total.Sum, total.Count);
    }

    private static AggregateCall Extreme(FunctionCall call, bool isMax) => CollationCoercion.IsCollated(call[0].Type)
        ? ByKey(call.With(call[0], call[0]), isMax)
        : call.Aggregate(call[0].Type, arena => ExtremumAccumulator.Create(call[0].Type, isMax, arena));

    private static unsafe AggregateCall ByKey(FunctionCall call, bool isMax)
    {
        var keys = new ComparisonKeys(call[1].Type);
        var state = AggregateBinding.TupleOf(call[0].Type, keys.Type);
        return call.Aggregate(state, arena =>
            new ChoiceAccumulator(state, isMax ? Choice.Greatest : Choice.Least, Candidates, arena));

        ColumnVector[] Candidates(ReadOnlySpan<ColumnVector> arguments, Arena arena, out ulong* valid)
        {
            valid = Booleans.Validity(arguments[1], arena);
            return [arguments[0], keys.Of(arguments[1], arena)];
        }
    }

    private static AggregateCall TopByKey(FunctionCall call, bool isMax)
    {
        var (count, keys) = (call.ConstantWithin(2, 1, 100_000), new ComparisonKeys(call[1].Type));
        var (item, type) = (AggregateBinding.TupleOf(call[0].Type, keys.Type), new ArrayType(call[0].Type));
        return call.Returning(type).Gather(new(
            item,
            (arguments, arena) => AggregateBinding.Tuples(item, [arguments[0], keys.Of(arguments[1], arena)], 1, arena),
            lists => lists.NullIfEmpty(lists.With(type, lists.Items.Children[0])))
        {
            Reduce = lists => Leaders.Of(lists, lists.Items.Children[1], count, isMax),
            ShortList = 2L * count,
        });
    }

    private static unsafe AggregateCall Pick(FunctionCall call, bool isLast)
    {
        var ignoreNulls = call.Request.IgnoreNulls ?? (call.Count > 1 && call.Constant(1) is true);
        var state = AggregateBinding.TupleOf(call[0].Type);

        // DISTINCT changes nothing but the order of the rows, which decides here.
        return (call with { Request = call.Request with { IsDistinct = false } }).Aggregate(state, arena =>
            new ChoiceAccumulator(state, isLast ? Choice.Last : Choice.First, Candidates, arena));

        ColumnVector[] Candidates(ReadOnlySpan<ColumnVector> arguments, Arena arena, out ulong* valid)
        {
            valid = ignoreNulls ? Booleans.Validity(arguments[0], arena) : null;
            return [arguments[0]];
        }
    }

    private static Function Bitwise(string name, string description, string result, Func<Bits, long> pick) => new(
        $"{name}(expr integral) -> expr", description, $"{name}(x){Rows}", result,
        call => call.Summarize<Bits, long>(bits => (bits.Set | bits.Clear) == 0 ? null : pick(bits)));

    private record struct Total(Int128 Sum, long Count) : ISummary<Total, long>
    {
        [MethodImpl(Hot.Inline)]
        public void Add(long first, long last) => (Sum, Count) = (Sum + first, Count + 1);

        public void Merge(in Total other) => this = new(Sum + other.Sum, Count + other.Count);
    }

    /// <summary>The bits that are set in some value, clear in some value, and set in an odd number of them.</summary>
    private record struct Bits(long Set, long Clear, long Odd) : ISummary<Bits, long>
    {
        [MethodImpl(Hot.Inline)]
        public void Add(long first, long last) => (Set, Clear, Odd) = (Set | first, Clear | ~first, Odd ^ first);

        public void Merge(in Bits other) => this = new(Set | other.Set, Clear | other.Clear, Odd ^ other.Odd);
    }
}
