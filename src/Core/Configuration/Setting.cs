using System.Globalization;

namespace Frames.Core.Configuration;

/// <summary>
/// The declaration of one setting. Each is a static field beside the code that reads it, through
/// <see cref="FramesConf.Get{T}"/>.
/// </summary>
internal abstract class Setting(string key, string defaultText, string expected, string description)
{
    public string Key { get; } = key;

    public string DefaultText { get; } = defaultText;

    /// <summary>What a valid value looks like, for errors and the reference page.</summary>
    public string Expected { get; } = expected;

    public string Description { get; } = description;

    /// <summary>Throws <c>INVALID_CONF_VALUE</c> unless the text is a valid value.</summary>
    public abstract void Validate(string text);

    public static Setting<string> Text(string key, string defaultText, string description) =>
        new(key, defaultText, "text", description, text => text);

    public static Setting<bool> Boolean(string key, bool defaultValue, string description) =>
        new(key, defaultValue ? "true" : "false", "true or false", description, bool.Parse);

    public static Setting<int> Integer(string key, int defaultValue, string description, int min = 0) =>
        new(key, Invariant(defaultValue), $"a whole number from {Invariant(min)}", description, text =>
            int.Parse(text, CultureInfo.InvariantCulture) is var n && n >= min ? n : throw new FormatException());

    public static Setting<double> Fraction(string key, double defaultValue, string description) =>
        new(key, Invariant(defaultValue), "a number from 0 to 1", description, text =>
            double.Parse(text, CultureInfo.InvariantCulture) is >= 0 and <= 1 and var n
                ? n
                : throw new FormatException());

    public static Setting<long> Bytes(string key, string defaultText, string description) =>
        new(key, defaultText, "a size such as 512k, 64m or 2g", description, ParseBytes);

    public static Setting<TimeSpan> Duration(string key, string defaultText, string description) =>
        new(key, defaultText, "a time such as 500ms, 30s, 5min or 7d", description, text =>
            double.Parse(text.AsSpan().TrimEnd("smindh"), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture)
            * text.AsSpan().TrimStart("0123456789.") switch
            {
                "ms" => TimeSpan.FromMilliseconds(1),
                "" or "s" => TimeSpan.FromSeconds(1),
                "m" or "min" => TimeSpan.FromMinutes(1),
                "h" => TimeSpan.FromHours(1),
                "d" => TimeSpan.FromDays(1),
                _ => throw new FormatException(),
            });

    /// <summary>One of an enum's members. Case, hyphens and underscores in the text do not matter.</summary>
    public static Setting<T> Choice<T>(string key, string defaultText, string description)
        where T : struct, Enum =>
        new(key, defaultText, "one of " + string.Join(", ", Enum.GetNames<T>()), description, text =>
            text is [var first, ..] && char.IsLetter(first) && !text.Contains(',')
            && Enum.TryParse(string.Concat(text.Where(c => c is not ('_' or '-'))), ignoreCase: true, out T value)
                ? value
                : throw new FormatException());

    /// <summary>
    /// Reads a size in Spark's spelling: a whole number, then <c>k</c>, <c>mb</c>, <c>GiB</c> or the like.
    /// </summary>
    public static long ParseBytes(string text)
    {
        var digits = text.AsSpan().TrimEnd("bBiI");
        var power = digits is [.., var unit] ? "kmgtp".IndexOf(char.ToLowerInvariant(unit)) + 1 : 0;
        return checked(long.Parse(power > 0 ? digits[..^1] : digits, CultureInfo.InvariantCulture)
            * (1L << 10 * power));
    }

    private static string Invariant(IFormattable value) => value.ToString(null, CultureInfo.InvariantCulture);
}

/// <summary>A setting whose parser throws <see cref="FormatException"/> for a bad value.</summary>
internal sealed class Setting<T>(
    string key, string defaultText, string expected, string description, Func<string, T> parse)
    : Setting(key, defaultText, expected, description)
{
    public T Parse(string text)
    {
        try
        {
            return parse(text.Trim());
        }
        catch (Exception cause) when (cause is FormatException or OverflowException)
        {
            throw new FramesException("INVALID_CONF_VALUE", $"The value '{text}' of {Key} is not {Expected}.", cause);
        }
    }

    public override void Validate(string text) => Parse(text);
}
