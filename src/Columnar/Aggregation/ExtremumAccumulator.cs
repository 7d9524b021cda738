using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>The least or the greatest value of each group, which is also its state.</summary>
/// <remarks>Callers resize before they add, so every group id lies within the arrays.</remarks>
internal abstract class ExtremumAccumulator : Accumulator
{
    public static ExtremumAccumulator Create(DataType type, bool isMax, Arena arena)
    {
        var sign = isMax ? 1 : -1;
        return type.Physical switch
        {
            PhysicalType.Boolean or PhysicalType.Int8 => new OfSlots<sbyte>(type, sign, arena),
            PhysicalType.Int16 => new OfSlots<short>(type, sign, arena),
            PhysicalType.Int32 => new OfSlots<int>(type, sign, arena),
            PhysicalType.Int64 => new OfSlots<long>(type, sign, arena),
            PhysicalType.Int128 => new OfSlots<Int128>(type, sign, arena),
            PhysicalType.Float => new OfSlots<float>(type, sign, arena),
            PhysicalType.Double => new OfSlots<double>(type, sign, arena),
            PhysicalType.Bytes => new OfSlots<StringView>(type, sign, arena),
            _ => new OfNested(type, sign, arena),
        };
    }

    public sealed override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch) =>
        Merge(arguments[0], groups, scratch);

    public sealed override ColumnVector Results(int start, int count, Arena arena) => States(start, count, arena);

    private sealed unsafe class OfSlots<T>(DataType type, int sign, Arena memory) : ExtremumAccumulator
        where T : unmanaged
    {
        private const int RowsBetweenSkips = 64;

        private readonly GroupArray<T> _best = new(memory);
        private readonly GroupArray<bool> _isSet = new(memory);

        public override void Resize(int groups)
        {
            _best.Resize(groups);
            _isSet.Resize(groups);
        }

        [MethodImpl(Hot.Loop)]
        public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
        {
            var isSole = groups.GroupCount == 1;
            states = isSole && states.IsConstant ? states.Slice(0, 1, scratch) : states;
            states = (typeof(T) == typeof(Int128) ? states.Widen(scratch) : states).Flatten(scratch);
            var values = states.Values<T>();
            var ids = groups.Ids.Rows;
            var best = _best.Values;
            var isSet = _isSet.Values;
            for (var row = 0; row < values.Length;)
            {
                var end = values.Length;
                if (isSole && Vector<T>.IsSupported)
                {
                    row = isSet[0] ? SkipBeaten(values, row, best[0]) : row;
                    end = Math.Min(end, row + RowsBetweenSkips);
                }

                for (; row < end; row++)
                {
                    var group = ids[row];
                    if (Bitmap.IsValid(states.Validity, row)
                        && (!isSet[group] || Ordering.Compare(values[row], best[group]) * sign > 0))
                    {
                        best[group] = Keep(values[row]);
                        isSet[group] = true;
                    }
                }
            }
        }

        public override ColumnVector States(int start, int count, Arena arena)
        {
            var isSet = new ColumnVector(DataTypes.Boolean, PhysicalType.Boolean, count, _isSet.Values + start, null);
            var validity = _isSet.Values == null || !isSet.Values<bool>().Contains(false)
                ? null
                : Booleans.RowsThatAre(true, isSet, arena);
            return new ColumnVector(type, type.Physical, count, _best.Values + start, validity).Narrow(arena);
        }

        /// <summary>Passes over whole registers in which no slot, null or not, can beat a value.</summary>
        [MethodImpl(Hot.Inline)]
        private int SkipBeaten(ReadOnlySpan<T> values, int row, T value)
        {
            var best = new Vector<T>(value);
            while (row <= values.Length - Vector<T>.Count && new Vector<T>(values[row..]) is var next
                && (sign > 0 ? Vector.LessThanOrEqualAll(next, best) : Vector.GreaterThanOrEqualAll(next, best)))
            {
                row += Vector<T>.Count;
            }

            return row;
        }

        [MethodImpl(Hot.Inline)]
        private T Keep(T value) =>
            value is StringView { IsInline: false } text ? (T)(object)memory.Copy(text.Span) : value;
    }

    /// <summary>
    /// Each new best value is appended to one vector, whose first row is null. A group holds a row of it.
    /// </summary>
    private sealed class OfNested : ExtremumAccumulator
    {
        private readonly int _sign;
        private readonly VectorBuilder _candidates;
        private readonly GroupArray<int> _best;

        public OfNested(DataType type, int sign, Arena arena)
        {
            (_sign, _candidates, _best) = (sign, new(type, arena), new(arena));
            _candidates.AppendNull();
        }

        public override void Resize(int groups) => _best.Resize(groups);

        public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
        {
            var candidates = _candidates.Build();
            for (var row = 0; row < states.Length; row++)
            {
                ref var best = ref _best[groups[row]];
                if (!states.IsNull(row) && (best == 0 || Ordering.Compare(states, row, candidates, best) * _sign > 0))
                {
                    best = _candidates.Length;
                    _candidates.AppendRow(states, row);
                    candidates = _candidates.Build();
                }
            }
        }

        public override unsafe ColumnVector States(int start, int count, Arena arena) =>
            _candidates.Build().Take(new(_best.Values + start, count), arena);
    }
}
