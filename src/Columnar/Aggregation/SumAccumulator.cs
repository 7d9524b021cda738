using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>
/// A total and a count for each group: a sum or an average. The state of a sum is the total, which is null if nothing
/// was added; that of an average is a struct of the total and the count.
/// </summary>
/// <remarks>Callers resize before they add, so every group id lies within the totals.</remarks>
internal abstract unsafe class SumAccumulator(DataType resultType, bool isAverage) : Accumulator
{
    /// <summary>An exact total, as an unscaled number.</summary>
    protected static readonly DecimalType ExactTotal = new(DecimalType.MaxPrecision, 0);

    protected DataType ResultType => resultType;

    protected bool IsAverage => isAverage;

    public static DataType StateType(DataType resultType, bool isAverage)
    {
        DataType total = resultType is DoubleType ? DataTypes.Double : ExactTotal;
        return isAverage
            ? new StructType(new StructField("total", total), new StructField("count", DataTypes.Long))
            : total;
    }

    /// <summary>
    /// Makes the accumulator for a result type. If that is double, so is the input. Otherwise the input is a decimal,
    /// an integer of any width or an interval, and the result is a decimal, a bigint or an interval.
    /// </summary>
    public static SumAccumulator Create(
        DataType inputType, DataType resultType, bool isAverage, OnOverflow overflow, Arena arena) =>
        resultType is DoubleType
            ? new FloatSumAccumulator(isAverage, arena)
            : new ExactSumAccumulator((inputType as DecimalType)?.Scale ?? 0, resultType, isAverage, overflow, arena);

    public sealed override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch) =>
        Add(arguments[0].Flatten(scratch), null, groups, scratch);

    public sealed override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        states = states.Flatten(scratch);
        Add(
            isAverage ? states.Children[0] : states,
            isAverage ? (long*)states.Children[1].Data : null,
            groups,
            scratch);
    }

    public sealed override ColumnVector States(int start, int count, Arena arena)
    {
        var counts = ColumnVector.Allocate(DataTypes.Long, count, arena);
        var totals = Totals(start, counts.Values<long>(), arena);
        return isAverage ? ColumnVector.Allocate(StateType(resultType, true), count, arena, totals, counts) : totals;
    }

    /// <summary>
    /// Adds the values of a flat vector. Each counts once, or as often as <paramref name="counts"/> says.
    /// </summary>
    protected abstract void Add(ColumnVector values, long* counts, GroupIds groups, Arena scratch);

    /// <summary>The totals of some groups, null where the count is zero. It also fills in their counts.</summary>
    protected abstract ColumnVector Totals(int start, Span<long> counts, Arena arena);
}
