using Frames.Columnar.Time;

namespace Frames.Formats.Text;

/// <summary>How values are spelled in a file: what the options say and, for one column, what was detected.</summary>
internal sealed record ValueStyle
{
    private static readonly Option<bool?> DayFirstOption = Option.Flag("dayFirst");
    private static readonly Option<char?> MarkOption =
        new(["decimal"], given => given.Text is "." or "," ? given.Text[0] : throw given.Invalid("a point or a comma"));

    /// <summary>The options of values that only files have.</summary>
    public static readonly Option[] Options = [DayFirstOption, MarkOption];

    private readonly FormatOptions _options;

    public ValueStyle(FormatOptions options, bool detects, bool forWriting = false)
    {
        (_options, IsLenient) = (options, detects);
        var dialect = PatternDialect.OfDocuments(options.Conf);
        DatePattern = Pattern(RecordOptions.DateFormat, dialect);
        TimestampPattern = Pattern(RecordOptions.TimestampFormat, dialect);
        NtzPattern = Pattern(RecordOptions.NtzFormat, default);
        TimePattern = Pattern(RecordOptions.TimeFormat, default);
        FallsBack = options.Get(RecordOptions.ParsingFallback) ?? false;
        PrefersDate = detects ? options.Get(RecordOptions.PreferDate) ?? true : RecordOptions.PrefersDate(options);
        PrefersNtz = DefaultTimestamp.Of(options.Conf) is TimestampNtzType;
        DayFirst = options.Get(DayFirstOption);
        DecimalMark = options.Get(MarkOption);
        NaN = options.Get(CsvOptions.NaN) ?? "NaN";
        PositiveInfinity = options.Get(CsvOptions.PositiveInfinity) ?? "Inf";
        NegativeInfinity = options.Get(CsvOptions.NegativeInfinity) ?? "-Inf";

        DateTimePattern? Pattern(Option<string?> option, PatternDialect rules) =>
            options.Get(option) is not { } text ? null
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

    public DateTimePattern? TimePattern { get; }

    /// <summary>Whether a value that does not fit its pattern is read as if there were none.</summary>
    public bool FallsBack { get; }

    /// <summary>Whether a column of dates is inferred to be one, and not one of timestamps.</summary>
    public bool PrefersDate { get; init; }

    /// <summary>Whether a column of timestamps that name no zone is inferred to have none.</summary>
    public bool PrefersNtz { get; }

    public string NaN { get; }

    public string PositiveInfinity { get; }

    public string NegativeInfinity { get; }

    /// <summary>
    /// Found when first needed: a region's rules are slow to load, and most files have no timestamps.
    /// </summary>
    public Zone Zone => field ??= SourceOptions.ZoneOf(_options);

    public bool SpellsNumbers => IsLenient || DecimalMark is not null;

    public bool SpellsDates => IsLenient || DayFirst is not null;

    /// <summary>Spark's spellings, with no options.</summary>
    public static ValueStyle Plain(FramesConf conf) =>
        new(new FormatOptions(new Dictionary<string, string>(), conf), detects: false);
}
