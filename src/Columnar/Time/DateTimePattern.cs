using System.Text;
using Frames.Columnar.Text;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Columnar.Time;

/// <summary>
/// One piece of a datetime pattern: a run of a letter, a bracket of an optional section, or plain text.
/// </summary>
internal readonly record struct PatternPart(char Letter, int Count, byte[]? Text = null)
{
    /// <summary>Whether the part is read as a run of digits.</summary>
    public bool IsNumber => Letter is 'y' or 'd' or 'D' or 'H' or 'h' or 'k' or 'K' or 'm' or 's' or 'S'
        || (Letter is 'M' or 'L' && Count <= 2);

    /// <summary>The number of digits that the part always has, or 0 if it varies.</summary>
    public int FixedDigits => Letter switch
    {
        'D' => Count == 3 ? 3 : 0,
        'S' => Count == 1 ? 1 : 0,
        _ => IsNumber && Count == 2 ? 2 : 0,
    };
}

/// <summary>The rules by which a datetime pattern is taken.</summary>
/// <param name="Policy">The value of <see cref="DateTimePattern.Policy"/>.</param>
/// <param name="InDocument">Whether it is for CSV, JSON or XML, where Spark 2 had other rules than elsewhere.</param>
internal readonly record struct PatternDialect(LegacyPolicy Policy, bool InDocument)
{
    public static PatternDialect OfFunctions(FramesConf conf) => new(conf.Get(DateTimePattern.Policy), false);

    public static PatternDialect OfDocuments(FramesConf conf) => new(conf.Get(DateTimePattern.Policy), true);
}

/// <summary>
/// A checked datetime pattern in Spark's notation, such as <c>yyyy-MM-dd HH:mm:ss</c>. Safe to share.
/// </summary>
internal sealed class DateTimePattern
{
    public static readonly Setting<LegacyPolicy> Policy = Setting.Choice<LegacyPolicy>(
        "spark.sql.legacy.timeParserPolicy",
        "CORRECTED",
        "Whether datetime patterns follow Spark 2's looser rules (LEGACY), or text that only those read is an error.");

    private readonly PatternPart[] _parts;
    private readonly PatternDialect _dialect;

    // The pattern as Spark 2 read it, if the policy needs that and it had a meaning then.
    private readonly PatternPart[]? _legacyParts;

    private readonly FixedLayout? _layout;

    private DateTimePattern(string text, bool forParsing, PatternDialect dialect, bool hasLegacy = true)
    {
        (Text, _dialect) = (text, dialect);
        _parts = [.. Split(text, hasSections: !IsLegacy)];
        foreach (var part in _parts.Where(part => char.IsAsciiLetter(part.Letter)))
        {
            if (IsLegacy ? !WasValid(part) : !IsValid(part) || (forParsing && part.Letter is 'E' or 'F' or 'q' or 'Q'))
            {
                throw Refuse(part, forParsing, hasLegacy);
            }
        }

        _legacyParts = dialect.Policy == LegacyPolicy.Exception && _parts.All(WasValid)
            ? [.. Split(text, hasSections: false)]
            : null;
        _layout = IsLegacy ? null : FixedLayout.Of(_parts);

        // Digits that touch are not always told apart by the general parser, and the layout must not read more.
        var sample = new Utf8Builder();
        if (forParsing && _layout?.TryFormat(sample, 0, 0) == true
            && !PatternParser.TryParse(_parts, sample.Written, out _, out _, out _))
        {
            _layout = null;
        }
    }

    public string Text { get; }

    /// <summary>Whether the pattern has a letter for more than the time of day.</summary>
    public bool HasDateOrZone =>
        _parts.Any(part => char.IsAsciiLetter(part.Letter) && !"HhKkmsSa".Contains(part.Letter));

    private bool IsLegacy => _dialect.Policy == LegacyPolicy.Legacy;

    public static DateTimePattern ForFormatting(string text, PatternDialect dialect = default) =>
        new(text, forParsing: false, dialect);

    public static DateTimePattern ForParsing(string text, PatternDialect dialect = default) =>
        new(text, forParsing: true, dialect);

    /// <summary>The layout of a pattern that has one.</summary>
    public static FixedLayout LayoutOf(string text) => FixedLayout.Of([.. Split(text, hasSections: true)])!;

    /// <summary>A pattern for parsing TIME or TIMESTAMP_NTZ, which older versions of Spark did not have.</summary>
    public static DateTimePattern ForNewTypes(string text) => new(text, forParsing: true, default, hasLegacy: false);

    /// <summary>
    /// Writes an instant as a zone's clock shows it. For a wall-clock time, pass <see cref="Zone.Utc"/>.
    /// </summary>
    public Utf8Builder Format(Utf8Builder text, long instant, Zone zone) =>
        _layout is not null && zone.Split(instant) is var (days, time) && _layout.TryFormat(text, days, time) ? text
            : IsLegacy ? LegacyFormatter.Format(_parts, text, instant, zone, _dialect.InDocument)
            : PatternFormatter.Format(_parts, text, instant, zone);

    /// <summary>Whether a text can be read. This is never an error, and so serves to infer types.</summary>
    public bool Matches(ReadOnlySpan<byte> text) => Read(text, out _, out _, out _);

    /// <summary>Reads a text. Fields that the pattern lacks are those of 1970-01-01 00:00:00.</summary>
    /// <exception cref="FramesException">The policy is EXCEPTION, and only Spark 2 could read it.</exception>
    public bool TryParse(ReadOnlySpan<byte> text, out int days, out long timeOfDay, out Zone? zone) =>
        Read(text, out days, out timeOfDay, out zone)
        || (_legacyParts is { } parts && LegacyParser.TryParse(parts, text, _dialect.InDocument, out _, out _, out _)
            ? throw new FramesException(
                "INCONSISTENT_BEHAVIOR_CROSS_VERSION.PARSE_DATETIME_BY_NEW_PARSER",
                $"Only Spark 2 reads '{Encoding.UTF8.GetString(text)}' as '{Text}'. "
                    + $"Set {Policy.Key} to LEGACY to do so, or to CORRECTED to take it as invalid.")
            : false);

    /// <summary>Reads an instant. A zone in the text wins over the given one.</summary>
    public bool TryParseTimestamp(ReadOnlySpan<byte> text, Zone zone, out long instant)
    {
        instant = 0;
        return TryParse(text, out var days, out var time, out var named)
            && (named ?? zone).TryToInstant(days, time, out instant)
            && TrySettle(ref instant, days, time, named ?? zone);
    }

    /// <summary>
    /// Spark 2 took the later instant of a time that comes twice, and its functions refused one that is skipped.
    /// </summary>
    public bool TrySettle(ref long instant, int days, long timeOfDay, Zone zone)
    {
        if (!IsLegacy)
        {
            return true;
        }

        var later = instant + (zone.OffsetAt(instant) - zone.OffsetAt(instant + Micros.PerDay)) * Micros.PerSecond;
        instant = later > instant && zone.Split(later) == (days, timeOfDay) ? later : instant;
        return _dialect.InDocument || zone.Split(instant) == (days, timeOfDay);
    }

    private bool Read(ReadOnlySpan<byte> text, out int days, out long timeOfDay, out Zone? zone)
    {
        zone = null;
        return IsLegacy
            ? LegacyParser.TryParse(_parts, text, _dialect.InDocument, out days, out timeOfDay, out zone)
            : (_layout is not null && _layout.TryParse(text, out days, out timeOfDay))
                || PatternParser.TryParse(_parts, text, out days, out timeOfDay, out zone);
    }

    private static bool WasValid(PatternPart part) => !char.IsAsciiLetter(part.Letter)
        || "GyMdkHmsSEDFwWahKzZYuL".Contains(part.Letter) || part is { Letter: 'X', Count: <= 3 };

    private static bool IsValid(PatternPart part) => part.Letter switch
    {
        'G' or 'M' or 'L' or 'E' or 'Q' or 'q' or 'z' => part.Count <= 4,
        'd' or 'H' or 'h' or 'k' or 'K' or 'm' or 's' => part.Count <= 2,
        'X' or 'x' or 'Z' => part.Count <= 5,
        'F' or 'a' => part.Count == 1,
        'y' => part.Count <= 6,
        'D' => part.Count <= 3,
        'S' => part.Count <= 9,
        'V' => part.Count == 2,
        'O' => part.Count is 1 or 4,
        _ => false,
    };

    private static List<PatternPart> Split(string pattern, bool hasSections)
    {
        var parts = new List<PatternPart>();
        var depth = 0;
        for (int i = 0, end; i < pattern.Length; i = end)
        {
            var first = pattern[i];
            end = i + 1;
            if (char.IsAsciiLetter(first))
            {
                end = pattern.Length - pattern.AsSpan(i).TrimStart(first).Length;
                parts.Add(new(first, end - i));
            }
            else if (hasSections && first is '[' or ']' or '{' or '}' or '#')
            {
                depth += first == '[' ? 1 : -1;
                parts.Add(first is '[' or ']' && depth is >= 0 and < 32
                    ? new(first, 1)
                    : throw Invalid(pattern, $"'{first}' is out of place"));
            }
            else if (first == '\'')
            {
                end = EndOfQuote(pattern, i);
                parts.Add(Plain(end - i == 2 ? "'" : pattern[(i + 1)..(end - 1)].Replace("''", "'")));
            }
            else
            {
                end += char.IsSurrogatePair(pattern, i) ? 1 : 0;
                parts.Add(Plain(pattern[i..end]));
            }
        }

        parts.AddRange(Enumerable.Repeat(new PatternPart(']', 1), depth));
        return parts;

        static PatternPart Plain(string text) => new('\'', 0, Encoding.UTF8.GetBytes(text));
    }

    private static int EndOfQuote(string pattern, int start)
    {
        for (var i = start + 1; i < pattern.Length; i++)
        {
            if (pattern[i] == '\'' && (++i == pattern.Length || pattern[i] != '\''))
            {
                return i;
            }
        }

        throw Invalid(pattern, "a quote is not closed");
    }

    private static FramesException Invalid(string pattern, string reason) =>
        new("INVALID_DATETIME_PATTERN.WITH_SUGGESTION", $"The datetime pattern '{pattern}' is not valid: {reason}.");

    // Spark has a class of its own for patterns that had a meaning before its version 3.
    private FramesException Refuse(PatternPart part, bool forParsing, bool hasLegacy)
    {
        var reason = $"'{new string(part.Letter, part.Count)}' is not supported{(forParsing ? " in parsing" : "")}";
        return !IsLegacy && ((hasLegacy && _parts.All(WasValid)) || "YWwuec".Contains(part.Letter))
            ? new FramesException(
                "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION",
                $"The datetime pattern '{Text}' is of a kind that Spark 3 dropped: {reason}.")
            : Invalid(Text, reason);
    }
}
