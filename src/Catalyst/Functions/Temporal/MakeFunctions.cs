using Frames.Catalyst.Casts;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>Dates, times and intervals from their parts, and the present ones.</summary>
internal static class MakeFunctions
{
    private const string OutOfBounds = "DATETIME_FIELD_OUT_OF_BOUNDS";
    private const string Parts = "year int, month int, day int, hour int, minute int, second seconds";

    public static Function[] Declare() =>
    [
        new("current_date curdate() -> date",
            "The date on which the query started.",
            example: "current_date() > '2020-01-01'", result: "true",
            call => call.Returns(call.Context.Zone.Split(call.Context.Now).Days)),

        new("current_timestamp now() -> timestamp",
            "The instant at which the query started.",
            example: "now() = current_timestamp()", result: "true",
            call => call.Returns(call.Context.Now)),

        new("localtimestamp() -> timestamp_ntz",
            "The wall-clock time at which the query started.",
            example: "typeof(localtimestamp())", result: "timestamp_ntz",
            call => call.Returns(call.Context.Zone.ToLocal(call.Context.Now))),

        new("current_time(const precision int = 6)",
            "The time of day at which the query started.",
            example: "typeof(current_time(3))", result: "time(3)",
            CurrentTime),

        new("current_timezone() -> string",
            "The session's time zone.",
            example: "current_timezone()", result: "UTC",
            call => call.Returns(call.Context.Zone.Id)),

        new("make_date(year int, month int, day int) -> date",
            "A date.",
            example: "make_date(2024, 2, 9)", result: "2024-02-09",
            call => call.Value(row => Date(row, call))),

        new("make_time(hour int, minute int, second seconds) -> time",
            "A time of day.",
            example: "make_time(18, 5, 30.25)", result: "18:05:30.25",
            call => call.Value(row =>
                TimeOfDay(row, 0, Micros.PerMinute - 1) * 1000 ?? throw call.Error(OutOfBounds, NoSuchTime(row, 0)))),

        .. Timestamps("make_timestamp", "session_timestamp", "A timestamp", ", timezone string?"),
        .. Timestamps("make_timestamp_ltz", "timestamp", "An instant", ", timezone string?"),
        .. Timestamps("make_timestamp_ntz", "timestamp_ntz", "A wall-clock time", ""),

        new("make_ym_interval(years int = 0, months int = 0) -> year_month",
            "A year-month interval.",
            example: "make_ym_interval(1, 14)", result: "2-2",
            call => call.Value(row => checked(row.Int(0) * 12 + row.Int(1)))),

        new("make_dt_interval(days int = 0, hours int = 0, mins int = 0, secs seconds = 0.000000) -> day_time",
            "A day-time interval.",
            example: "make_dt_interval(1, 25)", result: "2 01:00:00.000000000",
            call => call.Value(row => Micros.FromDays(row.Int(0), Duration(row, 1)))),

        new(
            "make_interval try_make_interval(years int = 0, months int = 0, weeks int = 0, days int = 0, "
            + "hours int = 0, mins int = 0, "
                + "secs seconds = 0.000000) -> interval",
            "An interval of months, days and seconds.",
            example: "make_interval(1, 0, 2)", result: "1 years 14 days",
            MakeInterval),
    ];

    private static Call CurrentTime(FunctionCall call)
    {
        var type = new TimeType(call.ConstantWithin(0, 0, 6));
        var micros = call.Context.Zone.Split(call.Context.Now).TimeOfDay;
        return call.Returning(type).Returns(TemporalCasts.Truncate(micros * 1000, type));
    }

    private static Function[] Timestamps(string name, string type, string noun, string zone) =>
    [
        new($"{name} try_{name}({Parts}{zone}) -> {type}",
            $"{noun}, from its parts.",
            example: $"{name}(2024, 2, 9, 18, 5, 60)", result: "2024-02-09 18:06:00",
            call => Timestamp(call, zoneArgument: 6, row =>
                Date(row, call) is { } days && Clock(row, call) is { } time ? (days, time) : null)),

        new($"{name} try_{name}(date date, clock time?{zone}) -> {type.Replace("session_", "")}",
            $"{noun}, from a date and a time of day.",
            example: $"{name}(DATE '2024-02-09', TIME '18:05')", result: "2024-02-09 18:05:00",
            call => call.Request.Arguments[0].Type is TimestampType or TimestampNtzType
                ? throw call.Mismatch("needs a DATE, not a timestamp")
                : Timestamp(call, zoneArgument: 2, row => (row.Int(0), row.Count > 1 ? row.Long(1) / 1000 : 0))),
    ];

    private static Call Timestamp(FunctionCall call, int zoneArgument, Func<Row, (int Days, long Time)?> local)
    {
        var (zones, usual) = (new Compiled<Zone>(zoneArgument, Zone.Of), call.Context.ZoneOf(call.ResultType));
        var hasZone = call.Count > zoneArgument && call.ResultType is TimestampType;
        return call.KeepingErrors().Value<long>(row =>
            (hasZone ? zones[row] : usual) is var zone && local(row) is var (days, time)
                ? zone.TryToInstant(days, time, out var instant) ? instant
                    : call.IsTry ? null
                    : throw new OverflowException()
                : null);
    }

    private static int? Date(Row row, FunctionCall call) =>
        Gregorian.TryToDays(row.Int(0), row.Int(1), row.Int(2), out var days)
            ? days
            : call.Fail<int>(OutOfBounds, $"finds no day {row.Int(2)} in month {row.Int(1)} of the year {row.Int(0)}");

    // A leap second is the start of the next minute.
    private static long? Clock(Row row, FunctionCall call) => TimeOfDay(row, 3, Micros.PerMinute)
        ?? call.Fail<long>(
            row.Long(5) / Micros.PerSecond == 60 ? "INVALID_FRACTION_OF_SECOND" : OutOfBounds, NoSuchTime(row, 3));

    private static long? TimeOfDay(Row row, int hour, long maxMicros)
    {
        var (hours, minutes, micros) = (row.Int(hour), row.Int(hour + 1), row.Long(hour + 2));
        var isValid = hours is >= 0 and < 24 && minutes is >= 0 and < 60 && micros >= 0 && micros <= maxMicros;
        return isValid ? Duration(row, hour) : null;
    }

    private static string NoSuchTime(Row row, int hour) =>
        $"finds no time {row.Int(hour)}:{row.Int(hour + 1)}:{new Utf8Builder().AppendDecimal(row.Long(hour + 2), 6)}";

    private static long Duration(Row row, int hours) =>
        checked(row.Int(hours) * Micros.PerHour + row.Int(hours + 1) * Micros.PerMinute + row.Long(hours + 2));

    private static Call MakeInterval(FunctionCall call) => call.Value<CalendarInterval>(row =>
    {
        var (months, days) = (row.Long(0) * 12 + row.Int(1), row.Long(2) * 7 + row.Int(3));
        return months == (int)months && days == (int)days
            ? new CalendarInterval((int)months, (int)days, Duration(row, 4))
            : call.Fail<CalendarInterval>("ARITHMETIC_OVERFLOW", "was given too many months or days");
    });
}
