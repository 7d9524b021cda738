using Frames.Catalyst.Casts;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>Moving, truncating and measuring between dates and times.</summary>
internal static class DateArithmeticFunctions
{
    private const string Timestamp = "timestamp|timestamp_ntz";

    public static Function[] Declare() =>
    [
        new("date_add dateadd(start date, days any) -> date",
            "A date so many days later.",
            example: "date_add('2024-02-28', 2)", result: "2024-03-01",
            call => AddDays(call, 1)),

        new("date_sub(start date, days any) -> date",
            "A date so many days earlier.",
            example: "date_sub('2024-03-01', 2)", result: "2024-02-28",
            call => AddDays(call, -1)),

        new("datediff date_diff(end date, start date) -> int",
            "The days from one date to another.",
            example: "datediff('2024-03-01', '2024-02-01')", result: "29",
            call => WithDays(call, -1)),

        new("add_months(start date, months int) -> date",
            "A date so many months later.",
            example: "add_months('2024-01-31', 1)", result: "2024-02-29",
            call => call.Value(row => Gregorian.AddMonths(row.Int(0), row.Int(1)))),

        new("months_between(end timestamp, start timestamp, roundOff boolean = true) -> double",
            "The months from one time to another, with a fraction of 31 days.",
            example: "months_between('2024-03-31', '2024-02-29')", result: "1.0",
            call => call.Value(row => MonthsBetween(row, call.Context.Zone))),

        new("last_day(date date) -> date",
            "The last day of the month.",
            example: "last_day('2024-02-09')", result: "2024-02-29",
            call => call.Value(row => LastDay(row.Int(0)))),

        new("next_day(start date, day_of_week string) -> date",
            "The first later date on a weekday.",
            example: "next_day('2024-02-09', 'Fri')", result: "2024-02-16",
            NextDay),

        new("trunc(date date, unit string) -> date",
            "The first day of the YEAR, QUARTER, MONTH or WEEK; null for other units.",
            example: "trunc('2024-05-09', 'quarter')", result: "2024-04-01",
            TruncateDate),

        new("date_trunc(unit string, timestamp timestamp) -> timestamp",
            "The start of a unit from YEAR to MICROSECOND; null for others.",
            example: "date_trunc('hour', '2024-05-09 18:05:30')", result: "2024-05-09 18:00:00",
            TruncateTimestamp),

        new($"timestampadd(const unit string, quantity bigint, start {Timestamp}) -> start",
            "A timestamp so many units later.",
            example: "timestampadd(QUARTER, 1, DATE '2024-01-31')", result: "2024-04-30 00:00:00",
            AddUnits),

        new($"timestampdiff timediff(const unit string, start {Timestamp}, end {Timestamp}) -> bigint",
            "The whole units from one timestamp to another.",
            example: "timestampdiff(WEEK, DATE '2024-01-01', DATE '2024-01-21')", result: "2",
            CountUnits),

        new("time_trunc(unit string, value time) -> value",
            "The start of a unit from HOUR to MICROSECOND.",
            example: "time_trunc('minute', TIME '18:05:30')", result: "18:05:00",
            call => WithNanos(call, (row, unit) => row.Long(1) - row.Long(1) % unit)),

        new("time_diff(unit string, start time, end time) -> bigint",
            "The whole units from one time of day to another.",
            example: "time_diff('hour', TIME '08:30', TIME '12:00')", result: "3",
            call => WithNanos(call, (row, unit) => (row.Long(2) - row.Long(1)) / unit)),

        new(
            $"time_bucket(const width day_time|year_month, value {Timestamp}, "
            + $"const origin {Timestamp} = '1970-01-01') -> value",
            "The start of the bucket that holds a timestamp, among buckets of one width from an origin.",
            example: "time_bucket(INTERVAL 20 MINUTES, TIMESTAMP '2024-05-09 18:55:00')", result: "2024-05-09 18:40:00",
            Bucket),
    ];

    /// <summary>The sum or the difference of two numbers of days, which wraps as it does in Spark.</summary>
    public static Call WithDays(FunctionCall call, int sign) => call.Kernel(
        input => sign > 0 ? Arithmetic.Add(input, OnOverflow.Wrap) : Arithmetic.Subtract(input, OnOverflow.Wrap),
        NullRule.Propagates);

    private static int LastDay(int days)
    {
        var (year, month, day) = Gregorian.Split(days);
        return checked(days + (Gregorian.DaysInMonth(year, month) - day));
    }

    private static Call AddDays(FunctionCall call, int sign) =>
        call[1].Type is ByteType or ShortType or IntegerType or NullType
            || (call[1].Type is StringType && (call.Ansi || call[1].IsFoldable))
            ? WithDays(call.With(call[0], call.Context.ImplicitCast(call[1], DataTypes.Integer, CastMode.Ansi)), sign)
            : throw call.Mismatch($"needs an INT as days, but {call[1]} is {call[1].Type.Sql}");

    private static double MonthsBetween(Row row, Zone zone)
    {
        var (end, start) = (Parts(row.Long(0)), Parts(row.Long(1)));
        var months = end.Months - start.Months + (end.Day == start.Day || (end.IsLast && start.IsLast)
            ? 0
            : ((end.Day - start.Day) * 86_400 + end.Seconds - start.Seconds) / (31 * 86_400.0));
        return row.Bool(2) ? Math.Floor(months * 1e8 + 0.5) / 1e8 : months;

        (long Months, int Day, bool IsLast, long Seconds) Parts(long instant)
        {
            var days = zone.Split(instant).Days;
            var (year, month, day) = Gregorian.Split(days);
            return (
                year * 12L + month,
                day,
                day == Gregorian.DaysInMonth(year, month),
                (instant - zone.ToInstant(days, 0)) / Micros.PerSecond);
        }
    }

    private static Call NextDay(FunctionCall call)
    {
        var weekdays = new Compiled<int>(1, name => Gregorian.DayNames.ToList().FindIndex(day =>
            (name.Length is 2 or 3 || name.Length == day.Length)
                && day.StartsWith(Characters.Upper(name), StringComparison.OrdinalIgnoreCase)));
        return call.Value(row => weekdays[row] is var weekday and >= 0
            ? checked(row.Int(0) + 1 + (weekday - Gregorian.Weekday(row.Int(0)) + 6) % 7)
            : call.Fail<int>("ILLEGAL_DAY_OF_WEEK", $"knows no weekday '{row.String(1)}'"));
    }

    private static Call TruncateDate(FunctionCall call)
    {
        var units = new Compiled<TimeUnit?>(1, TimeUnit.NamedForTruncation);
        return call.Value<int>(row =>
            units[row] is { Length: 0 or > Micros.PerDay } unit ? unit.StartOf(row.Int(0)) : null);
    }

    private static Call TruncateTimestamp(FunctionCall call)
    {
        var (units, zone) = (new Compiled<TimeUnit?>(0, TimeUnit.NamedForTruncation), call.Context.Zone);
        return call.Value(row => units[row]?.StartOf(row.Long(1), zone));
    }

    private static TimeUnit ConstantUnit(FunctionCall call) => TimeUnit.Named((string?)call.Constant(0) ?? "")
        ?? throw call.InvalidValue("DATETIME_UNIT", $"needs a unit from YEAR to MICROSECOND, not {call[0]}");

    private static Call AddUnits(FunctionCall call)
    {
        var (unit, zone) = (ConstantUnit(call), call.Context.ZoneOf(call[2].Type));
        return call.Value(row =>
        {
            try
            {
                return unit.Add(row.Long(2), row.Long(1), zone);
            }
            catch (OverflowException)
            {
                throw call.Error(
                    "DATETIME_OVERFLOW", $"leaves the range of timestamps by adding {row.Long(1)} of {row.String(0)}");
            }
        });
    }

    private static Call CountUnits(FunctionCall call)
    {
        var unit = ConstantUnit(call);
        var from = call.Context.ZoneOf(call[1].Type);
        var to = call.Context.ZoneOf(call[2].Type);
        return call.Value(row => unit.Between(from.Split(row.Long(1)), to.Split(row.Long(2))));
    }

    private static Call WithNanos(FunctionCall call, Func<Row, long, long> function)
    {
        var units = new Compiled<long>(0, name => TimeUnit.Named(name) is { IsWithinDay: true } unit
            ? unit.Length * 1000
            : throw call.InvalidValue("TIME_UNIT", $"needs a unit from HOUR to MICROSECOND, not '{name}'"));
        return call.Value(row => function(row, units[row]));
    }

    private static Call Bucket(FunctionCall call)
    {
        var zone = call.Context.ZoneOf(call[1].Type);
        return call.Casting(2, call[1].Type).Value(row =>
        {
            var (width, value, origin) = (row.Long(0), row.Long(1), row.Long(2));
            var unit = width <= 0 ? throw call.Mismatch("needs a positive width", "VALUE_OUT_OF_RANGE")
                : call[0].Type is YearMonthIntervalType ? new TimeUnit((int)width, 0)
                : new TimeUnit(0, width);
            if (unit.Months == 0 && width % Micros.PerDay != 0)
            {
                return checked(value - Micros.Since(value - origin, width));
            }

            var count = unit.Between(zone.Split(origin), zone.Split(value)) + 1;
            while (unit.Add(origin, count, zone) > value)
            {
                count--;
            }

            return unit.Add(origin, count, zone);
        });
    }
}
