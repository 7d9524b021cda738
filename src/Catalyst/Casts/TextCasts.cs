using System.Numerics;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Casts;

/// <summary>Casts from strings.</summary>
internal static class TextCasts
{
    private delegate bool Parser<T>(ReadOnlySpan<byte> text, out T value);

    public static Kernel Create(Conversion cast) => cast.To switch
    {
        ByteType => Integer<sbyte>(cast),
        ShortType => Integer<short>(cast),
        IntegerType => Integer<int>(cast),
        LongType => Integer<long>(cast),
        FloatType => Parsing<float>(cast, NumberText.TryParseFloat),
        DoubleType => Parsing<double>(cast, NumberText.TryParseFloat),
        BooleanType => Parsing<bool>(cast, NumberText.TryParseBoolean),
        DateType => Parsing<int>(cast, DateTimeText.TryParseDate),
        TimestampType =>
            Parsing<long>(cast, (text, out value) => DateTimeText.TryParseTimestamp(text, cast.Zone, out value)),
        TimestampNtzType =>
            Parsing<long>(cast, (text, out value) => DateTimeText.TryParseTimestampNtz(text, true, out value)),
        TimeType type => Parsing<long>(cast, (text, out value) =>
        {
            var valid = DateTimeText.TryParseTime(text, out value);
            value = TemporalCasts.Truncate(value, type);
            return valid;
        }),
        DecimalType type => call => call.MapValues(row => ToDecimal(row.Bytes(0), type, row, cast)),
        YearMonthIntervalType type => call => call.MapValues(row => (int?)Interval(row.Bytes(0), type, cast)),
        DayTimeIntervalType type => call => call.MapValues(row => Interval(row.Bytes(0), type, cast)),
        _ => call => call.MapValues<CalendarInterval>(row =>
            IntervalText.TryParseUnits(row.Bytes(0), out var value, out _, out _) ? value : null),
    };

    /// <summary>Reads the text of a row's value as a decimal.</summary>
    public static Int128? ToDecimal(ReadOnlySpan<byte> text, DecimalType type, Row row, Conversion cast)
    {
        var valid = NumberText.ParseDecimal(text, type.Precision, type.Scale, out var value) switch
        {
            DecimalParse.Malformed => cast.Rejects(row[0]!),
            DecimalParse.OutOfRange => cast.HasTooManyDigits(row[0]!),
            _ => true,
        };
        return valid ? value : null;
    }

    private static long? Interval(ReadOnlySpan<byte> text, AnsiIntervalType type, Conversion cast) =>
        cast.Mode != CastMode.Try ? IntervalCasts.Parse(text, type)
            : IntervalText.TryParse(text, type, out var value) ? value
            : null;

    private static Kernel Integer<T>(Conversion cast)
        where T : unmanaged, IBinaryInteger<T> => Parsing<T>(cast, (text, out value) =>
        {
            var valid = NumberText.TryParseInteger(text, allowFraction: cast.Mode == CastMode.Legacy, out var wide);
            value = T.CreateTruncating(wide);
            return valid && long.CreateTruncating(value) == wide;
        });

    private static Kernel Parsing<T>(Conversion cast, Parser<T> parse)
        where T : unmanaged => call => call.Map<StringView, T, Parse<T>>(new(parse, cast));

    private readonly struct Parse<T>(Parser<T> parse, Conversion cast) : IOperation<StringView, T>
    {
        public bool Apply(in StringView value, out T result) =>
            parse(value.Span, out result) || cast.Rejects(value.ToString());
    }
}
