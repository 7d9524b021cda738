using System.Runtime.CompilerServices;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Temporal;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>
/// <c>+</c> and <c>-</c> on dates, times and timestamps. Months and days move the wall clock, so a day may have 23
/// hours; smaller units move the instant.
/// </summary>
internal static class TemporalOperators
{
    private static readonly DayTimeIntervalType Days = new(IntervalField.Day, IntervalField.Day);

    /// <summary>The sum, or null if neither operand is a date or a time.</summary>
    public static Expression? Add(FunctionCall call)
    {
        var isSwapped = IsPoint(call[1].Type)
            ? !IsPoint(call[0].Type)
            : call[1].Type is StringType && IsSpan(call[0].Type);
        call = ArithmeticOperators.AsWritten(isSwapped ? call.With(call[1], call[0]) : call);
        return Move(
            IsPoint(call[0].Type) && call[1].Type is NullType ? call.Casting(1, DataTypes.DayTimeInterval) : call, 1);
    }

    /// <summary>The difference, or null if neither operand is a date or a time.</summary>
    public static Expression? Subtract(FunctionCall call)
    {
        call = ArithmeticOperators.AsWritten(call);
        var (left, right) = (call[0].Type, call[1].Type);
        var common = (left, right) switch
        {
            (TimestampNtzType, TimestampType) or (TimestampType, TimestampNtzType) => DataTypes.TimestampNtz,
            (StringType, DateType or TimeType) => right,
            (StringType, _) or (_, StringType) when !call.Ansi => null,
            _ => call.Context.WiderType(left, right),
        };
        if (common is null || !IsPoint(common))
        {
            return Move(call, -1);
        }

        var zone = call.Context.ZoneOf(common);
        call = call.Casting(0, common).Casting(1, common);
        return common switch
        {
            DateType => call.Returning(Days).Value(row => Micros.FromDays(row.Long(0) - row.Long(1))),
            TimeType => call.Returning(new DayTimeIntervalType(IntervalField.Hour, IntervalField.Second))
                .Value(row => (row.Long(0) - row.Long(1)) / 1000),
            _ => call.Returning(DataTypes.DayTimeInterval)
                .Value(row => checked(zone.ToLocal(row.Long(0)) - zone.ToLocal(row.Long(1)))),
        };
    }

    /// <exception cref="OverflowException">The result is out of the range of timestamps.</exception>
    public static long Shift(long instant, int months, long days, long micros, Zone zone)
    {
        if (months != 0 || days != 0)
        {
            var (date, time) = zone.Split(instant);
            instant = zone.Move(
                instant, checked((int)((months == 0 ? date : Gregorian.AddMonths(date, months)) + days)), time);
        }

        return checked(instant + micros);
    }

    private static bool IsPoint(DataType type) => TypeCoercion.HasDate(type) || type is TimeType;

    private static bool IsSpan(DataType type) => type is DayTimeIntervalType or CalendarIntervalType;

    private static Expression? Move(FunctionCall call, int sign)
    {
        var (point, span) = (call[0].Type, call[1].Type);
        var symbol = sign > 0 ? "+" : "-";
        call = call.Returning(point);
        call = call.IsTry ? call : call.Written(operands => span is IntegralType
            ? $"{(sign > 0 ? "date_add" : "date_sub")}({operands})"
            : $"{operands[0]} {symbol} {operands[1]}");
        return (point, span) switch
        {
            (DateType, IntegerType) => DateArithmeticFunctions.WithDays(call, sign),
            (DateType, ByteType or ShortType) =>
                call.Value(row => unchecked(row.Int(0) + sign * (int)row.Long(1))),
            (DateType, DayTimeIntervalType { End: IntervalField.Day }) =>
                call.Value(row => unchecked(row.Int(0) + sign * (int)(row.Long(1) / Micros.PerDay))),
            (DateType, YearMonthIntervalType) =>
                call.Value(row => Gregorian.AddMonths(row.Int(0), checked(sign * row.Int(1)))),
            (DateType, CalendarIntervalType) => call.Value(row =>
                MoveDate(call, row.Int(0), Signs.Add(default, row.Get<CalendarInterval>(1), sign))),
            (DateType, DayTimeIntervalType) => Move(call.Casting(0, DataTypes.Timestamp), sign),
            (StringType, _) when IsSpan(span) =>
                call.Context.ImplicitCast(Move(call.Casting(0, DataTypes.Timestamp), sign)!, point),
            (TimeType, DayTimeIntervalType { End: var end }) =>
                call.Returning(end == IntervalField.Second ? DataTypes.Time : point).Value(row => MoveTime(row, sign)),
            (TimestampType or TimestampNtzType, AnsiIntervalType or CalendarIntervalType) => MoveTimestamp(call, sign),
            _ => null,
        };
    }

    private static Call MoveTimestamp(FunctionCall call, int sign)
    {
        var zone = call.Context.ZoneOf(call[0].Type);
        return zone.IsFixed && call[1].Type is DayTimeIntervalType
            ? call.Map<long, long, long, Elapsing>(new(sign))
            : call.Value(Shifted);

        long Shifted(Row row)
        {
            var (months, days, micros) = Signs.Add(default, AsCalendarInterval(row, 1), sign);
            return Shift(row.Long(0), months, days, micros, zone);
        }
    }

    private static long MoveTime(Row row, int sign)
    {
        var nanos = row.Long(0) + (Int128)row.Long(1) * sign * 1000;
        return nanos >= 0 && nanos < Micros.PerDay * 1000
            ? (long)nanos
            : throw new FramesException("DATETIME_OVERFLOW", "The time plus the interval is outside the day.");
    }

    /// <summary>An argument of any interval type, as months, days and the rest.</summary>
    public static CalendarInterval AsCalendarInterval(Row row, int argument) => row.Vector(argument).Type switch
    {
        YearMonthIntervalType => new(row.Int(argument), 0, 0),
        DayTimeIntervalType => new(0, (int)(row.Long(argument) / Micros.PerDay), row.Long(argument) % Micros.PerDay),
        _ => row.Get<CalendarInterval>(argument),
    };

    private static int MoveDate(FunctionCall call, int date, CalendarInterval interval) =>
        call.Ansi && interval.Microseconds != 0
            ? throw new FramesException(
                "INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION", "Hours and smaller units cannot be added to a date.")
            : checked(Gregorian.AddMonths(date, interval.Months) + interval.Days
                + Micros.ToDays(interval.Microseconds));

    /// <summary>Moves a timestamp in a zone where every day has 24 hours.</summary>
    private readonly struct Elapsing(int sign) : IOperation<long, long, long>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in long left, in long right, out long result)
        {
            result = checked(sign > 0 ? left + right : left - right);
            return true;
        }
    }
}
