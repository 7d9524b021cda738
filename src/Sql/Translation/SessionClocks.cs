using System.Linq.Expressions;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Expression = System.Linq.Expressions.Expression;

namespace Frames.Sql.Translation;

/// <summary>
/// A <see cref="DateTime"/> that is read from a TIMESTAMP shows the session's clock, and C# would compare it with a
/// constant by their ticks alone. A constant of a stated kind names an instant, so where it meets such a value, it is
/// turned into that clock too.
/// </summary>
internal static class SessionClocks
{
    public static Zone? ZoneOf(IEnumerable<Term> terms) =>
        terms.Select(term => term.ClockZone).FirstOrDefault(zone => zone is not null);

    public static Term[] Convert(Term[] operands) => ZoneOf(operands) is not { } zone
        ? operands
        : Array.ConvertAll(operands, operand =>
            operand.Instant is { } instant ? SqlTerms.Constant(ClockIn(zone, instant), operand.Type)! : operand);

    public static Expression Convert(Expression code, IEnumerable<Term> inputs) =>
        ZoneOf(inputs) is { } zone ? new Constants(zone).Visit(code) : code;

    /// <summary>
    /// The operands of a comparison as the instants behind them, if all have one at hand. Those tell the two passes
    /// through an hour apart when clocks go back, and let a scan skip rows.
    /// </summary>
    public static Term[]? AsInstants(Term[] operands)
    {
        Term[] instants = [.. operands.Select(AsInstant).OfType<Term>()];
        return instants.Length == operands.Length && ZoneOf(operands) is not null ? instants : null;
    }

    private static Term? AsInstant(Term term) => term switch
    {
        { Instant: { } instant } => SqlTerms.Constant(new DateTimeOffset(instant.ToUniversalTime())),
        { Syntax: Call { Type: TimestampNtzType, Arguments: [{ Type: TimestampType } stored] } } =>
            new(typeof(DateTimeOffset), stored, term.MayBeNull),
        _ => null,
    };

    private static DateTime ClockIn(Zone zone, DateTime value)
    {
        if (value.Kind == DateTimeKind.Unspecified)
        {
            return value;
        }

        var instant = value.ToUniversalTime();
        var ticks = instant.Ticks + (zone.OffsetAt(ClrTimes.Micros(instant)) * TimeSpan.TicksPerSecond);
        return new(Math.Clamp(ticks, DateTime.MinValue.Ticks, DateTime.MaxValue.Ticks));
    }

    private sealed class Constants(Zone zone) : ExpressionVisitor
    {
        protected override Expression VisitConstant(ConstantExpression node) => Expression.Constant(
            node.Value switch
            {
                DateTime one => ClockIn(zone, one),
                DateTime[] many => Array.ConvertAll(many, Clock),
                List<DateTime> many => many.ConvertAll(Clock),
                HashSet<DateTime> many => many.Select(Clock).ToHashSet(),
                var other => other,
            },
            node.Type);

        private DateTime Clock(DateTime value) => ClockIn(zone, value);
    }
}
