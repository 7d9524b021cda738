using System.Runtime.CompilerServices;
using Frames.Catalyst.Functions.Operators;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>The parts of dates, times, timestamps and intervals.</summary>
internal static class FieldFunctions
{
    private const string Clock = "(expr timestamp|timestamp_ntz|time) -> int";

    private static readonly DecimalType Seconds = new(8, 6);

    public static Function[] Declare() =>
    [
        new("year(date date) -> int",
            "The year.",
            example: "year('2024-02-09')", result: "2024",
            call => call.Map<int, int, Year>(default)),

        OfDate("quarter", "The quarter, from 1 to 4.", "1", days => (Gregorian.Split(days).Month + 2) / 3),
        OfDate("month", "The month, from 1 to 12.", "2", days => Gregorian.Split(days).Month),
        OfDate("day dayofmonth", "The day of the month.", "9", days => Gregorian.Split(days).Day),
        OfDate("dayofyear", "The day of the year.", "40", Gregorian.DayOfYear),
        OfDate("dayofweek", "The day of the week, from 1 for Sunday.", "6", days =>
            (Gregorian.Weekday(days) + 1) % 7 + 1),
        OfDate("weekday", "The day of the week, from 0 for Monday.", "4", Gregorian.Weekday),
        OfDate("weekofyear", "The ISO 8601 week.", "6", days => Gregorian.IsoWeek(days).Week),

        new("dayname(date date) -> string",
            "The weekday, in three letters.",
            example: "dayname('2024-02-09')", result: "Fri",
            call => call.Value(row => Abbreviation("MonTueWedThuFriSatSun"u8, Gregorian.Weekday(row.Int(0))))),

        new("monthname(date date) -> string",
            "The month, in three letters.",
            example: "monthname('2024-02-09')", result: "Feb",
            call => call.Value(row =>
                Abbreviation("JanFebMarAprMayJunJulAugSepOctNovDec"u8, Gregorian.Split(row.Int(0)).Month - 1))),

        new("hour" + Clock,
            "The hour, from 0 to 23.",
            example: "hour('2024-02-09 18:05:30')", result: "18",
            call => OfClock(call, IntervalField.Hour)),

        new("minute" + Clock,
            "The minute.",
            example: "minute(TIME '18:05:30')", result: "5",
            call => OfClock(call, IntervalField.Minute)),

        new("second" + Clock,
            "The whole second.",
            example: "second(TIME '18:05:30.9')", result: "30",
            call => OfClock(call, IntervalField.Second)),

        new("extract date_part datepart(field any, source any)",
            "A part of a date, time or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, "
            + "HOUR, MINUTE or SECOND.",
            example: "extract(SECOND FROM TIME '18:05:30.9')", result: "30.900000",
            Extract),
    ];

    private static Function OfDate(string names, string description, string result, Func<int, int> part) => new(
        $"{names}(date date) -> int", description, $"{names.Split(' ')[0]}('2024-02-09')", result,
        call => call.Map<int, int, Part>(new(part)));

    private static StringView Abbreviation(ReadOnlySpan<byte> names, int index) =>
        StringView.Inline(names.Slice(3 * index, 3));

    private static Call OfClock(FunctionCall call, IntervalField field) =>
        call.Map<long, int, ClockField>(new(call.Context.ZoneOf(call[0].Type), field, call[0].Type is TimeType));

    private static Func<Row, long> TimeOfDay(FunctionCall call)
    {
        var zone = call.Context.ZoneOf(call[0].Type);
        return call[0].Type is TimeType ? row => row.Long(0) / 1000 : row => zone.Split(row.Long(0)).TimeOfDay;
    }

    private static Expression Extract(FunctionCall call)
    {
        if (call[0] is not { IsFoldable: true, Type: StringType or NullType })
        {
            throw call.Error("NON_FOLDABLE_ARGUMENT", "needs a constant string as its field");
        }

        if (call.Constant(0) is not string given)
        {
            return Literal.Null(DataTypes.Double);
        }

        var field = CanonicalField(given.ToUpperInvariant());
        var part = call.With(call[1]);
        var bound = (call[1].Type is AnsiIntervalType or CalendarIntervalType
            ? FromInterval(part, field)
            : FromPoint(part, field))
            ?? throw new FramesException(
                "INVALID_EXTRACT_FIELD", $"A value of the type {call[1].Type.Sql} has no field {given}.");
        return bound.Tagged(field).Shown(source =>
            call.Name == "date_part" ? $"date_part({given}, {source})" : $"{call.Name}({given} FROM {source})");
    }

    private static string? CanonicalField(string field) => field switch
    {
        "YEAR" or "Y" or "YEARS" or "YR" or "YRS" => "year",
        "YEAROFWEEK" => "yearofweek",
        "QUARTER" or "QTR" => "quarter",
        "MONTH" or "MON" or "MONS" or "MONTHS" => "month",
        "WEEK" or "W" or "WEEKS" => "weekofyear",
        "DAY" or "D" or "DAYS" => "day",
        "DAYOFWEEK" or "DOW" => "dayofweek",
        "DAYOFWEEK_ISO" or "DOW_ISO" => "dayofweek_iso",
        "DOY" => "dayofyear",
        "HOUR" or "H" or "HOURS" or "HR" or "HRS" => "hour",
        "MINUTE" or "M" or "MIN" or "MINS" or "MINUTES" => "minute",
        "SECOND" or "S" or "SEC" or "SECONDS" or "SECS" => "second",
        _ => null,
    };

    private static Call? FromPoint(FunctionCall call, string? field)
    {
        if (field is null || (call[0].Type is TimeType && field is not ("hour" or "minute" or "second")))
        {
            return null;
        }

        // Binding a like function checks and casts the source.
        var like = (Call)call.Context.Call(field is "yearofweek" or "dayofweek_iso" ? "year" : field, call[0]);
        call = call.With(like.Arguments).Returning(DataTypes.Integer);
        return field switch
        {
            "yearofweek" => call.Value(row => Gregorian.IsoWeek(row.Int(0)).Year),
            "dayofweek_iso" => call.Value(row => Gregorian.Weekday(row.Int(0)) + 1),
            "second" when TimeOfDay(call) is var time =>
                call.Returning(Seconds).Value(row => time(row) % Micros.PerMinute),
            _ => like,
        };
    }

    private static Call? FromInterval(FunctionCall call, string? field)
    {
        if (!Enum.TryParse(field, ignoreCase: true, out IntervalField unit)
            || (call[0].Type is AnsiIntervalType type && (unit < type.Start || unit > type.End)))
        {
            return null;
        }

        static CalendarInterval Of(Row row) => TemporalOperators.AsCalendarInterval(row, 0);
        var (wide, narrow) = (call.Returning(DataTypes.Integer), call.Returning(DataTypes.Byte));
        return unit switch
        {
            IntervalField.Year => wide.Value(row => Of(row).Months / 12),
            IntervalField.Month => narrow.Value(row => (sbyte)(Of(row).Months % 12)),
            IntervalField.Day => wide.Value(row => checked(Of(row).Days + (int)(Of(row).Microseconds / Micros.PerDay))),
            IntervalField.Hour => narrow.Value(row => (sbyte)(Of(row).Microseconds / Micros.PerHour % 24)),
            IntervalField.Minute => narrow.Value(row => (sbyte)(Of(row).Microseconds / Micros.PerMinute % 60)),
            _ => call.Returning(Seconds).Value(row => Of(row).Microseconds % Micros.PerMinute),
        };
    }

    private readonly struct Year : IOperation<int, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in int value, out int result)
        {
            result = Gregorian.Split(value).Year;
            return true;
        }
    }

    private readonly struct ClockField(Zone zone, IntervalField field, bool isTime) : IOperation<long, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in long value, out int result)
        {
            var seconds = (uint)((ulong)(isTime ? value / 1000 : zone.Split(value).TimeOfDay) / Micros.PerSecond);
            result = (int)(field == IntervalField.Hour ? seconds / 3600
                : field == IntervalField.Minute ? seconds / 60 % 60
                : seconds % 60);
            return true;
        }
    }

    private readonly struct Part(Func<int, int> part) : IOperation<int, int>
    {
        public bool Apply(in int value, out int result)
        {
            result = part(value);
            return true;
        }
    }
}
