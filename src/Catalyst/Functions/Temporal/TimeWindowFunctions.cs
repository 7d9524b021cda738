using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Values;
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
        new($"window({Time}, const duration {Length}, const slide {Length}?, const offset {Length}?) [boxed]",
            "The start and end of each window that holds a time. Windows start every slide, counted from 1970.",
            example: $"window.end{Rows}window(at, '5 minutes')", result: "2024-02-09 18:05:00",
            Windows),

        new($"session_window({Time}, gap {Length}) [boxed]",
            "The start and end of a run of a group's rows, each of which comes within the gap of an earlier one.",
            example: $"session_window.end{Rows}session_window(at, '5 minutes')", result: "2024-02-09 18:09:00",
            Span),

        new("window_time(window struct) [boxed]",
            "The last instant of a window.",
            example: $"window_time(window){Rows}window(at, '5 minutes')", result: "2024-02-09 18:04:59.999999",
            LastInstant),
    ];

    private static StructType SpanType(FunctionCall call) =>
        new(new StructField("start", call[0].Type), new StructField("end", call[0].Type));

    /// <summary>The microseconds in a boxed interval, or in its text.</summary>
    private static long Duration(object? value, FunctionCall call) => value switch
    {
        long micros => micros,
        int micros => micros,
        CalendarInterval { Months: 0 } interval => Micros.FromDays(interval.Days, interval.Microseconds),
        string text when IntervalText.TryParseUnits(Utf8Text.Encode(text), out var interval, out _, out _) =>
            Duration(interval, call),
        _ => throw call.Error("CANNOT_PARSE_INTERVAL", "needs intervals in days and smaller units"),
    };

    private static Generator Windows(FunctionCall call)
    {
        var spans = call.Returning(new ArrayType(SpanType(call))).Boxed(row =>
        {
            var duration = Duration(row[1], call);
            var slide = row.Count > 2 ? Duration(row[2], call) : duration;
            var offset = row.Count > 3 ? Duration(row[3], call) : 0;
            if (slide <= 0 || slide > duration || offset >= slide || offset <= -slide)
            {
                throw call.Mismatch(
                    "needs a positive slide, above the offset and up to the duration",
                    "PARAMETER_CONSTRAINT_VIOLATION");
            }

            var sinceLatest = Micros.Since(checked(row.Long(0) - offset), slide);
            var starts = Enumerable.Range(0, Lists.CheckLength((duration - sinceLatest - 1) / slide + 1))
                .Select(i => checked(row.Long(0) - sinceLatest - i * slide));
            return starts.Select(start => new object?[] { start, checked(start + duration) }).ToArray<object?>();
        });
        return new(call.Name, spans);
    }

    private static Call Span(FunctionCall call) => call.Returning(SpanType(call))
        .Boxed(row => new object?[] { row[0], checked(row.Long(0) + Duration(row[1], call)) });

    private static Call LastInstant(FunctionCall call) =>
        call[0].Type.ChildTypes is [_, (TimestampType or TimestampNtzType) and var type]
            ? call.Returning(type).Boxed(row => row.Items(0)[1] is long end ? checked(end - 1) : null)
            : throw call.Mismatch("needs the start and end of a window");
}
