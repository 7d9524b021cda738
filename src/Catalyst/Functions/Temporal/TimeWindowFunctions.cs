using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>The spans of time by which rows are grouped. The analyzer makes a column of each call.</summary>
internal static class TimeWindowFunctions
{
    private const string Time = "time_column timestamp|timestamp_ntz";
    private const string Length = "string|day_time|interval|int|bigint";
    private const string Rows = " FROM VALUES ('2024-02-09 18:01:00'), ('2024-02-09 18:04:00') t(at) GROUP BY ";

    public static Function[] Declare() =>
    [
        new($"window({Time}, const duration {Length}, const slide {Length}?, const offset {Length}?)",
            "The start and end of each window that holds a time. Windows start every slide, counted from 1970.",
            example: $"window.end{Rows}window(at, '5 minutes')", result: "2024-02-09 18:05:00",
            Windows),

        new($"session_window({Time}, gap {Length})",
            "The start and end of a run of a group's rows, each of which comes within the gap of an earlier one.",
            example: $"session_window.end{Rows}session_window(at, '5 minutes')", result: "2024-02-09 18:09:00",
            Span),

        new("window_time(window struct)",
            "The last instant of a window.",
            example: $"window_time(window){Rows}window(at, '5 minutes')", result: "2024-02-09 18:04:59.999999",
            LastInstant),
    ];

    private static StructType SpanType(FunctionCall call) =>
        new(new StructField("start", call[0].Type), new StructField("end", call[0].Type));

    /// <summary>Reads the microseconds in an argument that is an interval, its text or a number.</summary>
    private static Func<Row, long> Duration(FunctionCall call, int argument)
    {
        var texts = new Compiled<long>(argument, text =>
            Of(IntervalText.TryParseUnits(Utf8Text.Encode(text), out var interval, out _, out _) ? interval : null));
        return call[argument].Type switch
        {
            StringType => row => texts[row],
            CalendarIntervalType => row => Of(row.Get<CalendarInterval>(argument)),
            _ => row => row.Long(argument),
        };

        long Of(CalendarInterval? given) => given is { Months: 0 } interval
            ? Micros.FromDays(interval.Days, interval.Microseconds)
            : throw call.Error("CANNOT_PARSE_INTERVAL", "needs intervals in days and smaller units");
    }

    private static Generator Windows(FunctionCall call)
    {
        var (durations, slides) = (Duration(call, 1), Duration(call, call.Count > 2 ? 2 : 1));
        var offsets = call.Count > 3 ? Duration(call, 3) : null;
        return new(call.Name, call.Returning(new ArrayType(SpanType(call))).Kernel(input => input.MapLists(Append)));

        void Append(Row row, VectorBuilder[] list)
        {
            var spans = list[0];
            var (duration, slide, offset) = (durations(row), slides(row), offsets?.Invoke(row) ?? 0);
            if (slide <= 0 || slide > duration || offset >= slide || offset <= -slide)
            {
                throw call.Mismatch(
                    "needs a positive slide, above the offset and up to the duration",
                    "PARAMETER_CONSTRAINT_VIOLATION");
            }

            var sinceLatest = Micros.Since(checked(row.Long(0) - offset), slide);
            for (int i = 0, count = Lists.CheckLength((duration - sinceLatest - 1) / slide + 1); i < count; i++)
            {
                var start = checked(row.Long(0) - sinceLatest - i * slide);
                spans.Children[0].Append(start);
                spans.Children[1].Append(checked(start + duration));
                spans.EndRow();
            }
        }
    }

    private static unsafe Call Span(FunctionCall call)
    {
        var (gaps, type) = (Duration(call, 1), call[0].Type);
        return call.Returning(SpanType(call)).Kernel(input =>
        {
            var ends = (input with { ResultType = type }).MapValues(row => checked(row.Long(0) + gaps(row)));
            var starts = input[0].Flatten(input.Arena);
            return ColumnVector.Allocate(input.ResultType, ends.Length, input.Arena, starts, ends)
                .WithValidity(ends.Validity);
        });
    }

    private static Call LastInstant(FunctionCall call) =>
        call[0].Type.ChildTypes is [_, (TimestampType or TimestampNtzType) and var type]
            ? call.Returning(type).Kernel(input => (input with { Arguments = [input[0].Field(1, input.Arena)] })
                .MapValues(row => checked(row.Long(0) - 1)))
            : throw call.Mismatch("needs the start and end of a window");
}
