using System.Text;
using Frames.Core;

namespace Frames.Columnar.Values;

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

/// <summary>
/// A checked datetime pattern in Spark's notation, such as <c>yyyy-MM-dd HH:mm:ss</c>. Safe to share.
/// </summary>
internal sealed class DateTimePattern
{
    private readonly PatternPart[] _parts;

    private DateTimePattern(string text, bool forParsing, bool hasLegacy = true)
    {
        Text = text;
        _parts = [.. Split(text)];
        foreach (var part in _parts.Where(part => char.IsAsciiLetter(part.Letter)))
        {
            if (!IsValid(part) || (forParsing && part.Letter is 'E' or 'F' or 'q' or 'Q'))
            {
                throw Refuse(part, forParsing, hasLegacy);
            }
        }
    }

    public string Text { get; }

    /// <summary>Whether the pattern has a letter for more than the time of day.</summary>
    public bool HasDateOrZone =>
        _parts.Any(part => char.IsAsciiLetter(part.Letter) && !"HhKkmsSa".Contains(part.Letter));

    public static DateTimePattern ForFormatting(string text) => new(text, forParsing: false);

    public static DateTimePattern ForParsing(string text) => new(text, forParsing: true);

    /// <summary>A pattern for parsing TIME or TIMESTAMP_NTZ, which older versions of Spark did not have.</summary>
    public static DateTimePattern ForNewTypes(string text) => new(text, forParsing: true, hasLegacy: false);

    /// <summary>
    /// Writes an instant as a zone's clock shows it. For a wall-clock time, pass <see cref="Zone.Utc"/>.
    /// </summary>
    public Utf8Builder Format(Utf8Builder text, long instant, Zone zone) =>
        PatternFormatter.Format(_parts, text, instant, zone);

    /// <summary>Reads the whole text. Fields that the pattern lacks are those of 1970-01-01 00:00:00.</summary>
    public bool TryParse(ReadOnlySpan<byte> text, out int days, out long timeOfDay, out Zone? zone) =>
        PatternParser.TryParse(_parts, text, out days, out timeOfDay, out zone);

    /// <summary>Reads an instant. A zone in the text wins over the given one.</summary>
    public bool TryParseTimestamp(ReadOnlySpan<byte> text, Zone zone, out long instant)
    {
        instant = 0;
        return TryParse(text, out var days, out var time, out var named)
            && (named ?? zone).TryToInstant(days, time, out instant);
    }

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

    private static List<PatternPart> Split(string pattern)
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
            else if (first is '[' or ']' or '{' or '}' or '#')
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
        var wasValid = hasLegacy && _parts.All(other => !char.IsAsciiLetter(other.Letter)
            || "GyMdkHmsSEDFwWahKzZYuL".Contains(other.Letter) || other is { Letter: 'X', Count: <= 3 });
        return wasValid || "YWwuec".Contains(part.Letter)
            ? new FramesException(
                "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION",
                $"The datetime pattern '{Text}' is of a kind that Spark 3 dropped: {reason}.")
            : Invalid(Text, reason);
    }
}
