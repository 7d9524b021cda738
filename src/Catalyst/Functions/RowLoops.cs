using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>
/// The loops behind functions that are written for one <see cref="Row"/>. They cost a delegate call for each row, so
/// the hottest functions use <see cref="Loops"/>. Unless the function sees nulls, a null argument gives null.
/// </summary>
internal static class RowLoops
{
    private const long MaxBatchBytes = 2L << 30;

    /// <summary>Gives one slot for each row. <see cref="Int128"/> stands for any decimal.</summary>
    public static ColumnVector MapValues<T>(this KernelCall call, Func<Row, T?> function, bool seesNulls = false)
        where T : unmanaged
    {
        var physical = typeof(T) == typeof(Int128) ? PhysicalType.Int128 : call.ResultType.Physical;
        if (Unsafe.SizeOf<T>() != physical.Width())
        {
            throw new InvalidOperationException($"A vector of {call.ResultType} was written as {typeof(T).Name}.");
        }

        var result = ColumnVector.Allocate(call.ResultType, physical, call.RowCount, call.Arena);
        var slots = result.Values<T>();
        var strict = StrictArguments(call, seesNulls);
        for (var row = 0; row < slots.Length; row++)
        {
            var value = HasNull(strict, row) ? null : function(new(call.Arguments, row));
            slots[row] = value.GetValueOrDefault();
            if (value is null)
            {
                result.SetNull(row, call.Arena);
            }
        }

        return result.Narrow(call.Arena);
    }

    /// <summary>Gives the text or bytes that the function appends to an empty builder and returns.</summary>
    public static ColumnVector MapText(
        this KernelCall call, Func<Row, Utf8Builder, Utf8Builder?> function, bool seesNulls = false)
    {
        var builder = new Utf8Builder();
        return call.MapValues(Next, seesNulls);

        StringView? Next(Row row)
        {
            CheckBatchSize(call);
            return function(row, builder.Clear()) is { } text ? call.Arena.Copy(text.Written) : null;
        }
    }

    /// <summary>Gives one of the <see cref="BoxedValues"/> for each row.</summary>
    public static ColumnVector MapObjects(this KernelCall call, Func<Row, object?> function, bool seesNulls = false)
    {
        var results = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        var strict = StrictArguments(call, seesNulls);
        for (var row = 0; row < call.RowCount; row++)
        {
            call.Environment.Cancellation.ThrowIfCancellationRequested();
            CheckBatchSize(call);
            results.AppendValue(HasNull(strict, row) ? null : function(new(call.Arguments, row)));
        }

        return results.Build();
    }

    /// <summary>Gives one boxed value for all rows.</summary>
    public static ColumnVector Repeat(this KernelCall call, object? value) =>
        ColumnVector.Constant(BoxedValues.ToVector(call.ResultType, [value], call.Arena), call.RowCount);

    /// <summary>Stops a batch of huge values before it takes all the machine's memory.</summary>
    public static void CheckBatchSize(KernelCall call)
    {
        if (call.Arena.Bytes > MaxBatchBytes)
        {
            throw new FramesException(
                "EXCEED_LIMIT_LENGTH", "The values of a batch of rows exceed the limit of 2 GiB.");
        }
    }

    private static ColumnVector[] StrictArguments(KernelCall call, bool seesNulls) =>
        seesNulls ? [] : Array.FindAll(call.Arguments, argument => argument.MayHaveNulls);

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
}
