using System.Runtime.CompilerServices;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Operators;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>The function <c>sequence</c>.</summary>
internal static class Sequences
{
    public static Call Bind(FunctionCall call)
    {
        var hasInterval = call.Count > 2 && call[2].Type is AnsiIntervalType or CalendarIntervalType;
        var bounds = call.Context.Unify(hasInterval ? call.Arguments[..2] : call.Arguments, "sequence");
        var type = bounds[0].Type;
        var isValid = TypeCoercion.HasDate(type)
            ? hasInterval || call.Count == 2
            : type is IntegralType && !hasInterval;
        call = call.Require(isValid, "needs integers, or dates or timestamps with an interval as the step")
            .With([.. bounds, .. call.Arguments[bounds.Count..]])
            .Returning(new ArrayType(type, ContainsNull: false));
        return call.Kernel(input => Build(input, type, call));
    }

    /// <summary>Every type is built as longs, and then narrowed.</summary>
    [MethodImpl(Hot.Loop)]
    private static unsafe ColumnVector Build(KernelCall input, DataType type, FunctionCall call)
    {
        var arrays = new VectorBuilder(new ArrayType(DataTypes.Long), input.Arena, input.RowCount);
        var valid = ListShapes.AllValid(input.Arguments, input.Arena);
        for (var index = 0; index < input.RowCount; index++)
        {
            if (!Bitmap.IsValid(valid, index))
            {
                arrays.AppendNull();
                continue;
            }

            RowLoops.CheckBatchSize(input);
            if (type is IntegralType)
            {
                AddIntegers(new(input.Arguments, index), arrays.Children[0], call);
            }
            else
            {
                AddTimes(new(input.Arguments, index), type, arrays.Children[0], call);
            }

            arrays.EndRow();
        }

        var longs = arrays.Build();
        var values = Integers.FromInt64(type, (long*)longs.Children[0].Data, longs.Children[0].Length, input.Arena);
        return Lists.WithChildren(longs, input.ResultType, values);
    }

    [MethodImpl(Hot.Inline)]
    private static void AddIntegers(Row row, VectorBuilder values, FunctionCall call)
    {
        var (start, stop) = (row.Long(0), row.Long(1));
        var step = row.Count > 2 ? row.Long(2) : start <= stop ? 1 : -1;
        for (int i = 0, count = Count(start, stop, step, call); i < count; i++)
        {
            values.Append(unchecked(start + i * step));
        }
    }

    private static void AddTimes(Row row, DataType type, VectorBuilder values, FunctionCall call)
    {
        var step = row.Count > 2
            ? TemporalOperators.AsCalendarInterval(row, 2)
            : new(0, row.Long(0) <= row.Long(1) ? 1 : -1, 0);

        // Hours in a step between dates pass on the session's clock.
        var zone = type is DateType && step.Microseconds != 0 ? call.Context.Zone : call.Context.ZoneOf(type);
        var (start, stop) = type is DateType
            ? (zone.ToInstant(row.Int(0), 0), zone.ToInstant(row.Int(1), 0))
            : (row.Long(0), row.Long(1));
        if (type is DateType && step is { Months: 0, Days: 0 })
        {
            throw call.InvalidValue("SEQUENCE_STEP", "needs a step of a day or more between dates");
        }

        // No month is shorter than 28 days, so this bounds the count; a change of the clocks can add one.
        var shortest = Micros.FromDays(step.Months * 28L + step.Days, step.Microseconds);
        for (int i = 0, most = Count(start, stop, shortest, call) + (shortest == 0 ? 0 : 1); i < most; i++)
        {
            var next = checked(TemporalOperators.Shift(
                start, step.Months * i, (long)step.Days * i, step.Microseconds * i, zone));
            if (shortest > 0 ? next > stop : next < stop)
            {
                break;
            }

            values.Append<long>(type is DateType ? zone.Split(next).Days : next);
        }
    }

    private static int Count(long start, long stop, long step, FunctionCall call) =>
        start == stop ? 1
        : step != 0 && step > 0 == start < stop
            ? Lists.CheckLength((Int128)(Distance(start, stop) / Distance(0, step)) + 1)
        : throw call.InvalidValue("SEQUENCE_BOUNDS", "needs a step that leads from its start to its stop");

    private static ulong Distance(long from, long to) => (ulong)(from < to ? to - from : from - to);
}
