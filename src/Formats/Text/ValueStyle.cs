using Frames.Columnar.Values;

namespace Frames.Formats.Text;

/// <summary>How values are spelled in a file: what the options say and, for one column, what was detected.</summary>
internal sealed record ValueStyle
{
    private readonly FormatOptions _options;

    public ValueStyle(FormatOptions options, bool detects, bool forWriting = false)
    {
        (_options, IsLenient) = (options, detects);
        var dialect = PatternDialect.OfDocuments(options.Conf);
        DatePattern = Pattern("dateFormat", dialect);
        TimestampPattern = Pattern("timestampFormat", dialect);
        NtzPattern = Pattern("timestampNTZFormat", default);
        DayFirst = options.Flag("dayFirst");
        DecimalMark = options.Text("decimal") switch
        {
            null => null,
            "." or "," => options.Text("decimal")![0],
            _ => throw options.Invalid("decimal", "a point or a comma"),
        };
        NaN = options.Text("nanValue") ?? "NaN";
        PositiveInfinity = options.Text("positiveInf") ?? "Inf";
        NegativeInfinity = options.Text("negativeInf") ?? "-Inf";

        DateTimePattern? Pattern(string key, PatternDialect rules) => options.Text(key) is not { } text ? null
            : forWriting ? DateTimePattern.ForFormatting(text, rules)
            : DateTimePattern.ForParsing(text, rules);
    }

    /// <summary>Whether numbers and dates may be spelled as people do, and not just as Spark does.</summary>
    public bool IsLenient { get; }

    public char? DecimalMark { get; init; }

    public bool? DayFirst { get; init; }

    public DateTimePattern? DatePattern { get; }

    public DateTimePattern? TimestampPattern { get; }

    public DateTimePattern? NtzPattern { get; }

    public string NaN { get; }

    public string PositiveInfinity { get; }

    public string NegativeInfinity { get; }

    /// <summary>
    /// Found when first needed: a region's rules are slow to load, and most files have no timestamps.
    /// </summary>
    public Zone Zone => field ??= _options.Text("timeZone") is { } id ? Zone.Of(id) : SessionZone.Of(_options.Conf);

    public bool SpellsNumbers => IsLenient || DecimalMark is not null;

    public bool SpellsDates => IsLenient || DayFirst is not null;

    /// <summary>Spark's spellings, with no options.</summary>
    public static ValueStyle Plain(FramesConf conf) =>
        new(new FormatOptions(new Dictionary<string, string>(), conf), detects: false);
}
