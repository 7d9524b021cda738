using System.Numerics;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>An interval times or divided by a number. Results are rounded half up.</summary>
internal static class IntervalScaling
{
    /// <summary>The product or quotient, or null if the operands are not an interval and a number.</summary>
    public static Expression? Bind(FunctionCall call, bool divides)
    {
        call = ArithmeticOperators.AsWritten(call);
        call = !divides && IsInterval(call[1]) && !IsInterval(call[0]) ? call.With(call[1], call[0]) : call;
        if (!IsInterval(call[0]) || call[1].Type is not (NumericType or StringType or NullType))
        {
            return null;
        }

        var isExact = call[0].Type is AnsiIntervalType && call[1].Type is IntegralType or DecimalType;
        call = isExact ? call : call.Casting(1, DataTypes.Double);
        return call[0].Type switch
        {
            YearMonthIntervalType =>
                call.Returning(DataTypes.YearMonthInterval).Value(row => checked((int)Scale(row, divides))),
            DayTimeIntervalType => call.Returning(DataTypes.DayTimeInterval).Value(row => Scale(row, divides)),
            _ => call.Returning(DataTypes.CalendarInterval).Value<CalendarInterval>(row => divides && row.Double(1) == 0
                ? (call.Ansi ? throw ByZero() : null)
                : Scale(row.Get<CalendarInterval>(0), row.Double(1), divides)),
        };
    }

    private static bool IsInterval(Expression operand) => operand.Type is AnsiIntervalType or CalendarIntervalType;

    private static FramesException ByZero() =>
        new("INTERVAL_DIVIDED_BY_ZERO", "An interval was divided by zero. Use try_divide to get NULL instead.");

    private static long Scale(Row row, bool divides)
    {
        if (row.Vector(1).Type is not DoubleType)
        {
            return ScaleExactly(row, divides);
        }

        var number = divides && row.Double(1) == 0 ? throw ByZero() : row.Double(1);
        var scaled = divides ? row.Long(0) / number : row.Long(0) * number;
        return checked((long)Math.Round(scaled, MidpointRounding.AwayFromZero));
    }

    private static long ScaleExactly(Row row, bool divides)
    {
        var (factor, scale) = row.Vector(1).Type is DecimalType type ? (row.Decimal(1), type.Scale) : (row.Long(1), 0);
        if (divides && factor == 0)
        {
            throw ByZero();
        }

        var whole = new DecimalType(DecimalType.MaxPrecision, 0);
        var fits = divides
            ? DecimalMath.TryDivide(row.Long(0), 0, factor, scale, whole, out var result)
            : DecimalMath.TryRescale((BigInteger)factor * row.Long(0), scale, whole, out result);
        return fits ? checked((long)result) : throw new OverflowException();
    }

    // The fraction of a day moves into the microseconds, and that of a month is dropped.
    private static CalendarInterval Scale(CalendarInterval interval, double number, bool divides)
    {
        var days = Apply(interval.Days);
        var micros = Apply(interval.Microseconds) + (days - Math.Truncate(days)) * Micros.PerDay;
        return checked(new((int)Apply(interval.Months), (int)days, (long)Math.Floor(micros + 0.5)));

        double Apply(long amount) => divides ? amount / number : amount * number;
    }
}
