using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>
/// The loops behind functions that are written for one <see cref="Row"/>. They cost a delegate call for each row, so
/// the hottest functions use <see cref="Loops"/>. Unless the function sees nulls, a null argument gives null.
/// </summary>
/// <remarks>Slots and bitmaps have the call's number of rows, and no loop goes past that.</remarks>
internal static unsafe class RowLoops
{
    private const long MaxBatchBytes = 2L << 30;

    private interface IRowOperation<T>
    {
        /// <summary>Computes a row's slot, or returns false to give null.</summary>
        bool Apply(Row row, out T result);
    }

    /// <summary>Gives one slot for each row. <see cref="Int128"/> stands for any decimal.</summary>
    public static ColumnVector MapValues<T>(this KernelCall call, Func<Row, T> function, bool seesNulls = false)
        where T : unmanaged => Map<T, Total<T>>(call, new(function), seesNulls);

    /// <summary>The same, for a function that may give null.</summary>
    public static ColumnVector MapValues<T>(this KernelCall call, Func<Row, T?> function, bool seesNulls = false)
        where T : unmanaged => Map<T, Partial<T>>(call, new(function), seesNulls);

    /// <summary>
    /// Gives the text or bytes that the function appends to an empty builder and returns. They are written in place.
    /// </summary>
    public static ColumnVector MapText(
        this KernelCall call, Func<Row, Utf8Builder, Utf8Builder?> function, bool seesNulls = false) =>
        Map<StringView, Writing>(call, new(function, new(call.Arena), call), seesNulls);

    /// <summary>Gives the array or map of what the function appends to its elements, or its keys and values.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector MapLists(this KernelCall call, Action<Row, VectorBuilder[]> append)
    {
        var lists = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        var valid = call.RowsWithoutNulls();
        for (var row = 0; row < call.RowCount; row++)
        {
            if (Bitmap.IsValid(valid, row))
            {
                CheckBatchSize(call);
                append(new(call.Arguments, row), lists.Children);
                lists.EndRow();
            }
            else
            {
                lists.AppendNull();
            }
        }

        return lists.Build();
    }

    /// <summary>Gives one of the <see cref="BoxedValues"/> for each row.</summary>
    public static ColumnVector MapObjects(this KernelCall call, Func<Row, object?> function, bool seesNulls = false)
    {
        var results = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        var valid = seesNulls ? null : call.RowsWithoutNulls();
        for (var row = 0; row < call.RowCount; row++)
        {
            call.Environment.Cancellation.ThrowIfCancellationRequested();
            CheckBatchSize(call);
            results.AppendValue(Bitmap.IsValid(valid, row) ? function(new(call.Arguments, row)) : null);
        }

        return results.Build();
    }

    /// <summary>Gives one boxed value for all rows.</summary>
    public static ColumnVector Repeat(this KernelCall call, object? value) =>
        ColumnVector.Constant(BoxedValues.ToVector(call.ResultType, [value], call.Arena), call.RowCount);

    /// <summary>Stops a batch of huge values before it takes all the machine's memory.</summary>
    [MethodImpl(Hot.Inline)]
    public static void CheckBatchSize(KernelCall call)
    {
        if (call.Arena.Bytes > MaxBatchBytes)
        {
            throw new FramesException(
                "EXCEED_LIMIT_LENGTH", "The values of a batch of rows exceed the limit of 2 GiB.");
        }
    }

    /// <summary>The rows in which no argument is null, as a validity bitmap that must not be changed.</summary>
    public static ulong* RowsWithoutNulls(this KernelCall call)
    {
        ulong* valid = null;
        foreach (var argument in call.Arguments)
        {
            valid = Bitmap.Intersect(valid, Booleans.Validity(argument, call.Arena), call.RowCount, call.Arena);
        }

        return valid;
    }

    public static bool HasNull(ColumnVector[] arguments, int row)
    {
        foreach (var argument in arguments)
        {
            if (argument.IsNull(row))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Map<T, TOperation>(KernelCall call, TOperation operation, bool seesNulls)
        where T : unmanaged
        where TOperation : struct, IRowOperation<T>
    {
        var (arguments, rows, type, arena) = call;
        var physical = typeof(T) == typeof(Int128) ? PhysicalType.Int128 : type.Physical;
        if (sizeof(T) != physical.Width())
        {
            throw new InvalidOperationException($"A vector of {type} was written as {typeof(T).Name}.");
        }

        var slots = arena.Allocate<T>(rows);
        var valid = seesNulls ? null : call.RowsWithoutNulls();
        var result = new ColumnVector(type, physical, rows, slots, null);
        for (var row = 0; row < rows; row++)
        {
            if (!Bitmap.IsValid(valid, row) || !operation.Apply(new(arguments, row), out slots[row]))
            {
                slots[row] = default;
                result.SetNull(row, arena);
            }
        }

        return result.Narrow(arena);
    }

    private readonly struct Total<T>(Func<Row, T> function) : IRowOperation<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(Row row, out T result)
        {
            result = function(row);
            return true;
        }
    }

    private readonly struct Partial<T>(Func<Row, T?> function) : IRowOperation<T>
        where T : struct
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(Row row, out T result)
        {
            var value = function(row);
            result = value.GetValueOrDefault();
            return value.HasValue;
        }
    }

    private readonly struct Writing(Func<Row, Utf8Builder, Utf8Builder?> function, Utf8Builder text, KernelCall call)
        : IRowOperation<StringView>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(Row row, out StringView result)
        {
            CheckBatchSize(call);
            var written = function(row, text.Clear());
            result = written is null ? default : written.TakeView(call.Arena);
            return written is not null;
        }
    }
}
