using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Operators;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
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
        return type is IntegralType
            ? call.Kernel(input => Integers(input, call))
            : call.Boxed(row => Times(row, type, call));
    }

    private static ColumnVector Integers(KernelCall input, FunctionCall call)
    {
        var type = new ArrayType(DataTypes.Long);
        var arrays = new VectorBuilder(type, input.Arena, input.RowCount);
        for (var index = 0; index < input.RowCount; index++)
        {
            if (RowLoops.HasNull(input.Arguments, index))
            {
                arrays.AppendNull();
                continue;
            }

            RowLoops.CheckBatchSize(input);
            var row = new Row(input.Arguments, index);
            var (start, stop) = (row.Long(0), row.Long(1));
            var step = row.Count > 2 ? row.Long(2) : start <= stop ? 1 : -1;
            for (int i = 0, count = Count(start, stop, step, call); i < count; i++)
            {
                arrays.Children[0].Append(unchecked(start + i * step));
            }

            arrays.EndRow();
        }

        return new Conversion(type, input.ResultType, CastMode.Legacy, Zone.Utc)
            .CreateKernel()(input with { Arguments = [arrays.Build()] });
    }

    private static object?[] Times(Row row, DataType type, FunctionCall call)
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
        var values = new List<object?>();
        for (int i = 0, most = Count(start, stop, shortest, call) + (shortest == 0 ? 0 : 1); i < most; i++)
        {
            var next = checked(TemporalOperators.Shift(
                start, step.Months * i, (long)step.Days * i, step.Microseconds * i, zone));
            if (shortest > 0 ? next > stop : next < stop)
            {
                break;
            }

            values.Add(type is DateType ? zone.Split(next).Days : (object)next);
        }

        return [.. values];
    }

    private static int Count(long start, long stop, long step, FunctionCall call) =>
        start == stop ? 1
        : step != 0 && step > 0 == start < stop ? Lists.CheckLength(((Int128)stop - start) / step + 1)
        : throw call.InvalidValue("SEQUENCE_BOUNDS", "needs a step that leads from its start to its stop");
}
