using System.Globalization;

namespace Frames.Formats;

/// <summary>
/// The options of one read or write. As in Spark, case does not matter, and unknown keys are ignored.
/// </summary>
internal sealed class FormatOptions
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public FormatOptions(IReadOnlyDictionary<string, string> values, FramesConf conf)
    {
        Conf = conf;
        foreach (var (key, value) in values)
        {
            _values[key] = value;
        }
    }

    public FramesConf Conf { get; }

    /// <summary>The value of the first of these keys that is set.</summary>
    public string? Text(params ReadOnlySpan<string> keys)
    {
        foreach (var key in keys)
        {
            if (_values.TryGetValue(key, out var value))
            {
                return value;
            }
        }

        return null;
    }

    public bool? Flag(string key) => Text(key) is not { } text ? null
        : bool.TryParse(text, out var flag) ? flag
        : throw Invalid(key, "true or false");

    public int? Number(string key) => Text(key) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
        : throw Invalid(key, "a whole number");

    public T? Choice<T>(string key)
        where T : struct, Enum => Text(key) is not { } text ? null
        : text is [var first, ..] && char.IsLetter(first) && Enum.TryParse(text, ignoreCase: true, out T choice)
            ? choice
            : throw Invalid(key, "one of " + string.Join(", ", Enum.GetNames<T>()).ToUpperInvariant());

    public FramesException Invalid(string key, string expected) =>
        new("INVALID_OPTIONS.INVALID_VALUE", $"The option {key} is '{Text(key)}', but it must be {expected}.");
}
