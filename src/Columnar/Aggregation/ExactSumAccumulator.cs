using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Aggregation;

/// <summary>
/// Sums integers, decimals and intervals without loss. A total is kept in 64 bits; what does not fit moves to a
/// second array of 128-bit carries, which most queries never need. Overflow is judged once, on the final total.
/// </summary>
internal sealed unsafe class ExactSumAccumulator(
    int inputScale, DataType resultType, bool isAverage, OnOverflow overflow, Arena memory)
    : SumAccumulator(resultType, isAverage)
{
    /// <summary>The total of a group that has outgrown even 128 bits. It stays so, whatever is added.</summary>
    private static readonly Int128 Overflowed = Int128.MinValue;

    private readonly GroupArray<(long Total, long Count)> _groups = new(memory);
    private GroupArray<Int128>? _carries;

    public override void Resize(int groups)
    {
        _groups.Resize(groups);
        _carries?.Resize(groups);
    }

    public override ColumnVector Results(int start, int count, Arena arena)
    {
        var counts = ColumnVector.Allocate(DataTypes.Long, count, arena);
        var totals = Totals(start, counts.Values<long>(), arena);
        if (!IsAverage && totals.Physical == PhysicalType.Int64
            && ResultType is LongType or DecimalType { Precision: > DecimalType.MaxLongPrecision })
        {
            return totals.WithType(ResultType);
        }

        var call = new KernelCall([totals, counts], count, ResultType, arena);
        return ResultType is DecimalType ? call.Map<Int128, long, Int128, Finish<Int128>>(new(this))
            : ResultType.Physical == PhysicalType.Int32 ? call.Map<Int128, long, int, Finish<int>>(new(this))
            : call.Map<Int128, long, long, Finish<long>>(new(this));
    }

    protected override void Add(ColumnVector values, long* counts, GroupIds groups, Arena scratch)
    {
        if (values.Physical == PhysicalType.Int128)
        {
            AddWide(values, counts, groups);
            return;
        }

        var numbers = Integers.AsInt64(values, scratch);
        var isPlain = values.Validity == null && counts == null;
        if (isPlain && groups.GroupCount == 1 && TrySum(numbers, values.Length, out var total))
        {
            Add(_groups.Values, total, values.Length);
        }
        else if (isPlain)
        {
            AddAll(numbers, groups.Ids);
        }
        else
        {
            AddValid(numbers, values.Validity, counts, groups.Ids);
        }
    }

    [MethodImpl(Hot.Loop)]
    protected override ColumnVector Totals(int start, Span<long> counts, Arena arena)
    {
        var totals = ColumnVector.Allocate(ExactTotal, PhysicalType.Int64, counts.Length, arena);
        var slots = totals.Values<long>();
        for (var i = 0; i < counts.Length; i++)
        {
            (slots[i], counts[i]) = _groups.Values[start + i];
            if (counts[i] == 0)
            {
                totals.SetNull(i, arena);
            }
        }

        if (_carries is null)
        {
            return totals;
        }

        totals = totals.Widen(arena);
        var wide = totals.Values<Int128>();
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] = AddSticky(wide[i], _carries[start + i]);
        }

        return totals.Narrow(arena);
    }

    /// <summary>The sum of values that are too small to overflow, a register at a time.</summary>
    [MethodImpl(Hot.Loop)]
    private static bool TrySum(long* values, int count, out long total)
    {
        var lanes = Vector<long>.Zero;
        var i = 0;
        for (; i <= count - Vector<long>.Count; i += Vector<long>.Count)
        {
            lanes += Vector.Load(values + i);
        }

        for (total = Vector.Sum(lanes); i < count; i++)
        {
            total += values[i];
        }

        return Integers.MagnitudeBits(values, count) + BitOperations.Log2((uint)count) < 62;
    }

    private static Int128 AddSticky(Int128 left, Int128 right)
    {
        var sum = left + right;
        return left == Overflowed || right == Overflowed || ((left ^ sum) & (right ^ sum)) < 0 ? Overflowed : sum;
    }

    [MethodImpl(Hot.Loop)]
    private void AddAll(long* values, Selection ids)
    {
        var states = _groups.Values;
        for (var row = 0; row < ids.Count; row++)
        {
            Add(states + ids.Rows[row], values[row], 1);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void AddValid(long* values, ulong* validity, long* counts, Selection ids)
    {
        var states = _groups.Values;
        for (var row = 0; row < ids.Count; row++)
        {
            var keep = Bitmap.IsValid(validity, row) ? -1L : 0;
            Add(states + ids.Rows[row], values[row] & keep, (counts == null ? 1 : counts[row]) & keep);
        }
    }

    private void AddWide(ColumnVector values, long* counts, GroupIds groups)
    {
        for (var row = 0; row < values.Length; row++)
        {
            if (!values.IsNull(row))
            {
                Carry(groups[row], values.Get<Int128>(row));
                _groups[groups[row]].Count += counts == null ? 1 : counts[row];
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private void Add((long Total, long Count)* state, long value, long count)
    {
        var before = state->Total;
        var after = before + value;
        state->Total = after;
        state->Count += count;
        if (((before ^ after) & (value ^ after)) < 0)
        {
            CarryWrap(state);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CarryWrap((long Total, long Count)* state) =>
        Carry((int)(state - _groups.Values), (state->Total < 0 ? Int128.One : Int128.NegativeOne) << 64);

    private void Carry(int group, Int128 amount)
    {
        _carries ??= new(memory);
        _carries.Resize(_groups.Count);
        _carries[group] = AddSticky(_carries[group], amount);
    }

    private bool TryFinish<T>(Int128 total, long count, out T result)
        where T : IBinaryInteger<T>
    {
        var divisor = IsAverage ? count : 1;
        Int128 exact = 0;
        var fits = total != Overflowed
            && DecimalMath.TryDivide(total, inputScale, divisor, 0, ResultType as DecimalType ?? ExactTotal, out exact);
        result = T.CreateTruncating(exact);
        if (fits && (Int128.CreateTruncating(result) == exact
            || (overflow == OnOverflow.Wrap && ResultType is LongType)))
        {
            return true;
        }

        return overflow != OnOverflow.Throw ? false : throw new FramesException(
            ResultType is AnsiIntervalType ? "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION" : "ARITHMETIC_OVERFLOW",
            $"The {(IsAverage ? "average" : "sum")} overflows {ResultType.Sql}. "
            + "Use try_sum or try_avg to get NULL instead.");
    }

    private readonly struct Finish<T>(ExactSumAccumulator owner) : IOperation<Int128, long, T>
        where T : IBinaryInteger<T>
    {
        public bool Apply(in Int128 left, in long right, out T result) => owner.TryFinish(left, right, out result);
    }
}
