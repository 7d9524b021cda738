using System.Numerics;
using Frames.Catalyst.Casts;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;

namespace Frames.Catalyst.Functions.Temporal;

/// <summary>Dates and times to and from text, other zones, and counts since 1970.</summary>
internal static class DateConversionFunctions
{
    private const string Source = "expr string|date|timestamp|timestamp_ntz";
    private const string Usual = "'yyyy-MM-dd HH:mm:ss'";

    public static Function[] Declare() =>
    [
        new($"to_date try_to_date({Source}, format string?) -> date",
            "Reads a date, by a pattern or as a cast does.",
            example: "to_date('9.2.2024', 'd.M.y')", result: "2024-02-09",
            Read),

        new($"to_timestamp try_to_timestamp({Source}|numeric, format string?) -> session_timestamp",
            "Reads a timestamp, by a pattern or as a cast does.",
            example: "to_timestamp('6:05 PM', 'h:mm a')", result: "1970-01-01 18:05:00",
            Read),

        new($"to_timestamp_ltz({Source}|numeric, format string?) -> timestamp",
            "Reads an instant.",
            example: "to_timestamp_ltz('2024-02-09 18:05:00+02:00')", result: "2024-02-09 16:05:00",
            Read),

        new($"to_timestamp_ntz({Source}, format string?) -> timestamp_ntz",
            "Reads a wall-clock time.",
            example: "to_timestamp_ntz('2024-02-09 18:05:00+02:00')", result: "2024-02-09 18:05:00",
            Read),

        new("to_time try_to_time(expr string!, format string!?) -> time",
            "Reads a time of day.",
            example: "to_time('1805', 'HHmm')", result: "18:05:00",
            ReadTime),

        new("date_format(expr timestamp|timestamp_ntz|time, format string) -> string",
            "Writes a date or time by a pattern.",
            example: "date_format('2024-02-09', 'EEEE, d MMM y')", result: "Friday, 9 Feb 2024",
            Format),

        new($"from_unixtime(seconds bigint, format string = {Usual}) -> string",
            "Writes the instant so many seconds after 1970.",
            example: "from_unixtime(86400)", result: "1970-01-02 00:00:00",
            call => Write(call, call.Context.Zone, row => unchecked(row.Long(0) * Micros.PerSecond))),

        new($"unix_timestamp to_unix_timestamp({Source}!, format string! = {Usual}) -> bigint",
            "The seconds since 1970 of a date, time or text.",
            example: "unix_timestamp('1970-01-02', 'yyyy-MM-dd')", result: "86400",
            UnixSeconds),

        new("unix_timestamp() -> bigint",
            "The seconds from 1970 to the start of the query.",
            example: "unix_timestamp() > 1e9", result: "true",
            call => call.Returns(call.Context.Now / Micros.PerSecond)),

        new("unix_date(date date!) -> int",
            "The days since 1970.",
            example: "unix_date(DATE '1970-02-01')", result: "31",
            Reinterpret),

        new("date_from_unix_date(days int) -> date",
            "The date so many days after 1970.",
            example: "date_from_unix_date(31)", result: "1970-02-01",
            Reinterpret),

        .. Epoch("seconds", Micros.PerSecond, "1", "numeric"),
        .. Epoch("millis", Micros.PerMillisecond, "1000", "integral"),
        .. Epoch("micros", 1, "1000000", "integral"),

        new("time_to_seconds(value time)",
            "The seconds since midnight, with their fraction.",
            example: "time_to_seconds(TIME '00:00:01.5')", result: "1.500000",
            call => call.Returning(new DecimalType(14, 6)).Value(row => row.Long(0) / 1000)),

        new("time_to_millis(value time) -> bigint",
            "The milliseconds since midnight.",
            example: "time_to_millis(TIME '00:00:01.5')", result: "1500",
            call => Count(call, 1_000_000)),

        new("time_to_micros(value time) -> bigint",
            "The microseconds since midnight.",
            example: "time_to_micros(TIME '00:00:01.5')", result: "1500000",
            call => Count(call, 1000)),

        new("from_utc_timestamp(expr timestamp, timezone string) -> timestamp",
            "Moves a timestamp from UTC's clock to a zone's.",
            example: "from_utc_timestamp('2024-07-01', 'Europe/Paris')", result: "2024-07-01 02:00:00",
            call => InZone(call, ToLocal)),

        new("to_utc_timestamp(expr timestamp, timezone string) -> timestamp",
            "Moves a timestamp from a zone's clock to UTC's.",
            example: "to_utc_timestamp('2024-07-01', 'Europe/Paris')", result: "2024-06-30 22:00:00",
            call => InZone(call, (zone, time) => zone.ToInstant(time))),

        new("convert_timezone(source string, target string, expr timestamp_ntz) -> timestamp_ntz",
            "Moves a wall-clock time from one zone to another.",
            example: "convert_timezone('+01:00', 'Asia/Tokyo', '2024-07-01')", result: "2024-07-01 08:00:00",
            Convert),

        new("convert_timezone(target string, expr timestamp_ntz) -> timestamp_ntz",
            "Moves a wall-clock time from the session's zone to another.",
            example: "convert_timezone('Asia/Tokyo', '2024-07-01')", result: "2024-07-01 09:00:00",
            call => Convert(call.With([call.Context.Call("current_timezone"), .. call.Arguments]))),
    ];

    /// <summary>Writes the first argument, a timestamp or a time, by the pattern in the second.</summary>
    public static Call Format(FunctionCall call) => call[0].Type is TimeType
        ? Write(call, Zone.Utc, row => row.Long(0) / 1000, isTime: true)
        : Write(call, call.Context.ZoneOf(call[0].Type), row => row.Long(0));

    private static Function[] Epoch(string unit, long size, string oneSecond, string type) =>
    [
        new($"unix_{unit}(expr timestamp!) -> bigint",
            $"The whole {unit} since 1970.",
            example: $"unix_{unit}(TIMESTAMP '1970-01-01 00:00:01Z')", result: oneSecond,
            call => Count(call, size)),

        new($"timestamp_{unit}(count {type}) -> timestamp",
            $"The instant so many {unit} after 1970.",
            example: $"timestamp_{unit}({oneSecond})", result: "1970-01-01 00:00:01",
            call => call[0].Type is IntegralType
                ? call.Value(row => checked(row.Long(0) * size))
                : call.Value(row => ToMicros(row, size, call))),

        new($"time_from_{unit}(count {type}) -> time",
            $"The time so many {unit} after midnight.",
            example: $"time_from_{unit}({oneSecond})", result: "00:00:01",
            call => call.Value(row => ToMicros(row, size, call) is >= 0 and < Micros.PerDay and var micros
                ? micros * 1000
                : throw call.Error("DATETIME_FIELD_OUT_OF_BOUNDS", "needs a time within the day"))),
    ];

    private static long? ToMicros(Row row, long size, FunctionCall call)
    {
        switch (row.Vector(0).Type)
        {
            case IntegralType:
                return checked(row.Long(0) * size);
            case DecimalType type:
                var (micros, rest) =
                    BigInteger.DivRem((BigInteger)row.Decimal(0) * size, DecimalMath.PowerOfTen(type.Scale));
                return rest.IsZero
                    ? (long)micros
                    : throw call.InvalidValue("DATETIME_UNIT", "cannot keep less than a microsecond");
            default:
                return double.IsFinite(row.Double(0)) ? long.CreateSaturating(row.Double(0) * size) : null;
        }
    }

    private static Call Reinterpret(FunctionCall call) =>
        call.Kernel(input => input[0].WithType(input.ResultType), NullRule.Propagates);

    private static Call Count(FunctionCall call, long size) => call.Value(row => Micros.Floor(row.Long(0), size));

    // A wall-clock time counts as it stands, whatever the session's zone. A fraction is cut toward zero.
    private static Call UnixSeconds(FunctionCall call)
    {
        var time = Read(call.Returning(call[0].Type is TimestampNtzType ? call[0].Type : DataTypes.Timestamp));
        return call.With(time).Written(read => read[0]).Value(row => row.Long(0) / Micros.PerSecond);
    }

    private static Call Read(FunctionCall call)
    {
        var type = call.ResultType;
        call = call[0].Type is NumericType && type is TimestampNtzType ? call.Casting(0, DataTypes.String) : call;
        call.Require(call.Count == 1 || call[0].Type is not NumericType, "reads only text by a pattern");
        if (call.Count > 1 && call[0].Type is StringType)
        {
            return ReadByPattern(call.KeepingErrors());
        }

        // A value that is no text needs no pattern, so that is written but never computed.
        var cast = call.Context.ImplicitCast(call[0], type, call.IsTry ? CastMode.Try : null);
        var unused = call.Arguments[1..].Map(format => format is Literal ? format : new Lambda([], format));
        return call.With([cast, .. unused]).SeeingNulls().Kernel(input => input[0]);
    }

    private static Call ReadByPattern(FunctionCall call)
    {
        var isLocal = call.ResultType is TimestampNtzType;
        var dialect = PatternDialect.OfFunctions(call.Context.Conf);
        var patterns = new Compiled<DateTimePattern>(1, text =>
            isLocal ? DateTimePattern.ForNewTypes(text) : DateTimePattern.ForParsing(text, dialect));
        return (call.ResultType is DateType ? call.Value<int>(Date) : call.Value<long>(Timestamp))
            .Tagged((call.Ansi, dialect));

        int? Date(Row row) => !patterns[row].TryParse(row.Bytes(0), out var days, out _, out var zone) ? Fail<int>(row)
            : zone is null ? days
            : Timestamp(row) is { } instant ? call.Context.Zone.Split(instant).Days
            : null;

        long? Timestamp(Row row)
        {
            var pattern = patterns[row];
            if (!pattern.TryParse(row.Bytes(0), out var days, out var time, out var named))
            {
                return Fail<long>(row);
            }

            var zone = isLocal ? Zone.Utc : named ?? call.Context.Zone;
            return zone.TryToInstant(days, time, out var instant)
                ? pattern.TrySettle(ref instant, days, time, zone) ? instant : Fail<long>(row)
                : call.Reject<long?>("DATETIME_OVERFLOW", $"finds '{row[0]}' out of the range of timestamps");
        }

        T? Fail<T>(Row row)
            where T : struct => call.Raises
                ? throw call.Error("CANNOT_PARSE_TIMESTAMP", $"cannot read '{row[0]}' as '{row[1]}'")
                : null;
    }

    private static Call ReadTime(FunctionCall call)
    {
        var patterns = new Compiled<DateTimePattern>(1, DateTimePattern.ForNewTypes);
        return call.Value(row =>
            Parse(row) ?? call.Reject<long?>("CANNOT_PARSE_TIME", $"cannot read '{row[0]}' as a time"));

        long? Parse(Row row) => call.Count == 1
            ? (DateTimeText.TryParseTime(row.Bytes(0), out var nanos) ? nanos : null)
            : (patterns[row].TryParse(row.Bytes(0), out _, out var micros, out _) ? micros * 1000 : null);
    }

    private static Call Write(FunctionCall call, Zone zone, Func<Row, long> instant, bool isTime = false)
    {
        var dialect = isTime ? default : PatternDialect.OfFunctions(call.Context.Conf);
        var patterns = new Compiled<DateTimePattern>(1, text =>
        {
            var pattern = DateTimePattern.ForFormatting(text, dialect);
            return isTime && pattern.HasDateOrZone
                ? throw call.InvalidValue(
                    "PATTERN", $"cannot write a TIME by '{text}', which has more than a time of day")
                : pattern;
        });
        return call.Text((row, text) => patterns[row].Format(text, instant(row), zone)).Tagged(dialect);
    }

    private static Call InZone(FunctionCall call, Func<Zone, long, long> convert)
    {
        if (!call[0].IsFoldable && call[1] is Literal { Value: string id })
        {
            // A wrong name is an error even if no row needs it.
            Zone.Of(id);
        }

        var zones = new Compiled<Zone>(1, Zone.Of);
        return call.Value(row => convert(zones[row], row.Long(0)));
    }

    private static Call Convert(FunctionCall call)
    {
        var (source, target) = (new Compiled<Zone>(0, Zone.Of), new Compiled<Zone>(1, Zone.Of));
        return call.Value(row => ToLocal(target[row], source[row].ToInstant(row.Long(2))));
    }

    private static long ToLocal(Zone zone, long instant) =>
        checked(instant + zone.OffsetAt(instant) * Micros.PerSecond);
}
