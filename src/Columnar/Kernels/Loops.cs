using System.Runtime.CompilerServices;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>A function of one value that is not null. It returns false to give null.</summary>
internal interface IOperation<TIn, TOut>
{
    bool Apply(in TIn value, out TOut result);
}

/// <summary>A function of two values that are not null. It returns false to give null.</summary>
internal interface IOperation<TLeft, TRight, TOut>
{
    bool Apply(in TLeft left, in TRight right, out TOut result);
}

/// <summary>A function of three values that are not null. It returns false to give null.</summary>
internal interface IOperation<T1, T2, T3, TOut>
{
    bool Apply(in T1 first, in T2 second, in T3 third, out TOut result);
}

/// <summary>
/// The shared loops, which turn an operation on single values into a kernel. They handle shapes, and give null
/// wherever an argument is null. The operation is a struct, so each loop is compiled for it and inlines it.
/// Type arguments are slot types, except that <see cref="Int128"/> reads and writes decimals of either width.
/// </summary>
/// <remarks>The width of each slot type is checked against its vector, and no loop goes past the rows.</remarks>
internal static unsafe class Loops
{
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Map<TIn, TOut, TOperation>(this KernelCall call, TOperation operation)
        where TIn : unmanaged
        where TOut : unmanaged
        where TOperation : struct, IOperation<TIn, TOut>
    {
        var output = new Output<TOut>(call, 1);
        var input = output.Read<TIn>(0);
        var slots = output.Slots;
        var valid = output.Validity;
        for (int row = 0, rows = output.Rows; row < rows; row++)
        {
            if (!Bitmap.IsValid(valid, row) || !operation.Apply(in input[row], out slots[row]))
            {
                output.SetNull(row);
            }
        }

        return output.Finish();
    }

    [MethodImpl(Hot.Loop)]
    public static ColumnVector Map<TLeft, TRight, TOut, TOperation>(this KernelCall call, TOperation operation)
        where TLeft : unmanaged
        where TRight : unmanaged
        where TOut : unmanaged
        where TOperation : struct, IOperation<TLeft, TRight, TOut>
    {
        var output = new Output<TOut>(call, 2);
        var left = output.Read<TLeft>(0);
        var right = output.Read<TRight>(1);
        var slots = output.Slots;
        var valid = output.Validity;
        for (int row = 0, rows = output.Rows; row < rows; row++)
        {
            if (!Bitmap.IsValid(valid, row) || !operation.Apply(in left[row], in right[row], out slots[row]))
            {
                output.SetNull(row);
            }
        }

        return output.Finish();
    }

    [MethodImpl(Hot.Loop)]
    public static ColumnVector Map<T1, T2, T3, TOut, TOperation>(this KernelCall call, TOperation operation)
        where T1 : unmanaged
        where T2 : unmanaged
        where T3 : unmanaged
        where TOut : unmanaged
        where TOperation : struct, IOperation<T1, T2, T3, TOut>
    {
        var output = new Output<TOut>(call, 3);
        var first = output.Read<T1>(0);
        var second = output.Read<T2>(1);
        var third = output.Read<T3>(2);
        var slots = output.Slots;
        var valid = output.Validity;
        for (int row = 0, rows = output.Rows; row < rows; row++)
        {
            if (!Bitmap.IsValid(valid, row)
                || !operation.Apply(in first[row], in second[row], in third[row], out slots[row]))
            {
                output.SetNull(row);
            }
        }

        return output.Finish();
    }

    /// <summary>The loop for rare functions, over <see cref="BoxedValues"/>.</summary>
    /// <param name="call">The arguments.</param>
    /// <param name="function">Gives one row's result.</param>
    /// <param name="seesNulls">
    /// Whether the function is called for rows with a null argument, which otherwise give null.
    /// </param>
    public static ColumnVector MapBoxed(this KernelCall call, Func<object?[], object?> function, bool seesNulls = false)
    {
        var results = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        var values = new object?[call.Arguments.Length];
        for (var row = 0; row < call.RowCount; row++)
        {
            for (var i = 0; i < values.Length; i++)
            {
                // A mutable value is boxed afresh, since the function may change or keep it.
                var unchanged = row > 0 && call[i].IsConstant && !call[i].Physical.IsNested()
                    && values[i] is not byte[];
                values[i] = unchanged ? values[i] : call[i].GetValue(row);
            }

            results.AppendValue(seesNulls || Array.IndexOf(values, null) < 0 ? function([.. values]) : null);
        }

        return results.Build();
    }

    /// <summary>The slots of a flat vector, or the one slot of a constant for every row.</summary>
    private readonly struct Input<T>(T* slots, nint mask)
        where T : unmanaged
    {
        public ref readonly T this[int row]
        {
            [MethodImpl(Hot.Inline)]
            get => ref slots[row & mask];
        }
    }

    /// <summary>
    /// A result under construction. If all arguments are constant, it has one row and becomes a constant.
    /// </summary>
    private struct Output<T>
        where T : unmanaged
    {
        public readonly int Rows;
        public readonly T* Slots;
        private readonly KernelCall _call;
        private ulong* _validity;

        public Output(KernelCall call, int arguments)
        {
            _call = call;
            Rows = 1;
            for (var i = 0; i < arguments; i++)
            {
                Rows = call[i].IsConstant ? Rows : call.RowCount;
            }

            Slots = call.Arena.Allocate<T>(Rows);
        }

        /// <summary>The rows that have no null in the arguments read so far.</summary>
        public readonly ulong* Validity => _validity;

        public Input<TIn> Read<TIn>(int argument)
            where TIn : unmanaged
        {
            var arena = _call.Arena;
            var vector = typeof(TIn) == typeof(Int128) ? _call[argument].Widen(arena) : _call[argument].Decode(arena);
            if (vector.IsConstant && vector.IsNull(0))
            {
                _validity = Bitmap.Allocate(Rows, set: false, arena);
            }
            else if (sizeof(TIn) != vector.Physical.Width() && vector.Type is not NullType)
            {
                throw new InvalidOperationException($"A vector of {vector.Type} was read as {typeof(TIn).Name}.");
            }
            else if (vector.Validity != null)
            {
                // Always a copy, because the operation may add nulls.
                _validity = _validity == null
                    ? Bitmap.Slice(vector.Validity, 0, Rows, arena)
                    : Bitmap.Intersect(_validity, vector.Validity, Rows, arena);
            }

            return new((TIn*)vector.Storage.Data, vector.IsConstant ? 0 : -1);
        }

        public void SetNull(int row)
        {
            if (_validity == null)
            {
                _validity = Bitmap.Allocate(Rows, set: true, _call.Arena);
            }

            Bitmap.Clear(_validity, row);
            Slots[row] = default;
        }

        public readonly ColumnVector Finish()
        {
            var type = _call.ResultType;
            var physical = type is not DecimalType ? type.Physical
                : typeof(T) == typeof(Int128) ? PhysicalType.Int128
                : PhysicalType.Int64;
            if (sizeof(T) != physical.Width() || physical.IsNested())
            {
                throw new InvalidOperationException($"A vector of {type} was written as {typeof(T).Name}.");
            }

            var result = new ColumnVector(type, physical, Rows, Slots, _validity).Narrow(_call.Arena);
            return Rows == _call.RowCount ? result : ColumnVector.Constant(result, _call.RowCount);
        }
    }
}
