using System.Numerics;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Casts of year-month and day-time intervals. As a number, an interval counts its type's last unit.</summary>
internal static class IntervalCasts
{
    public static Kernel Create(Conversion cast)
    {
        // Overflow is an error outside ANSI mode too.
        var strict = cast.Mode == CastMode.Legacy ? cast with { Mode = CastMode.Ansi } : cast;
        return (cast.From, cast.To) switch
        {
            (AnsiIntervalType, AnsiIntervalType to) => ToInterval(strict, row => row.Long(0) - row.Long(0) % Unit(to)),
            (AnsiIntervalType from, _) => strict.FromExact(
                row => row.Long(0) / Unit(from), scale: from.End == IntervalField.Second ? 6 : 0),
            (DecimalType from, DayTimeIntervalType { End: not IntervalField.Second } to) => ToInterval(strict, row =>
                (Int128)long.CreateSaturating(row.Decimal(0) / DecimalMath.PowerOfTen(from.Scale)) * Unit(to)),
            (DecimalType from, AnsiIntervalType to) => ToInterval(strict, row =>
                DecimalMath.TryRescale(
                    row.Decimal(0), from.Scale, new(26, to.End == IntervalField.Second ? 6 : 0), out var count)
                    ? count * Unit(to)
                    : Int128.MaxValue),
            (_, var to) => ToInterval(strict, row => (Int128)row.Long(0) * ((AnsiIntervalType)to).End.Size()),
        };
    }

    public static long Parse(ReadOnlySpan<byte> text, AnsiIntervalType type) =>
        IntervalText.TryParse(text, type, out var value)
            ? value
            : throw new FramesException(
                "INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING",
                $"'{Utf8Text.Decode(text)}' is not in the form of an {type.Sql}, or is out of its range.");

    /// <summary>The step between the values of a type.</summary>
    private static long Unit(AnsiIntervalType type) => type.End == IntervalField.Second ? 1 : type.End.Size();

    private static Kernel ToInterval(Conversion cast, Func<Row, Int128> value) =>
        cast.To is YearMonthIntervalType ? Fitting<int>(cast, value) : Fitting<long>(cast, value);

    private static Kernel Fitting<T>(Conversion cast, Func<Row, Int128> value)
        where T : unmanaged, IBinaryInteger<T> => call => call.MapValues<T>(row =>
        {
            var wide = value(row);
            var result = T.CreateTruncating(wide);
            return Int128.CreateTruncating(result) == wide || cast.Overflows(row[0]!) ? result : null;
        });
}
