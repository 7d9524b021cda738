using System.Globalization;
using Frames.Columnar.Numbers;
using Frames.Core;

namespace Frames.Columnar.Options;

/// <summary>
/// The declaration of one option of a format: its names, and the values that it takes. Files and functions read it
/// through <see cref="FormatOptions.Get{T}"/>, and it is null if it is not set.
/// </summary>
internal abstract class Option(string[] names)
{
    /// <summary>Its spellings. Where several are set, the first wins.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Throws if it is set to a bad value, and warns if it is set to one that is not heeded.</summary>
    public abstract void Check(FormatOptions options);

    public static Option<string?> Text(params string[] names) => new(names, given => given.Text);

    public static Option<bool?> Flag(string name) => new([name], given =>
        given.Is("true") || (given.Is("false") ? false : throw given.Invalid("true or false")));

    public static Option<long?> Integer(string name, long min = int.MinValue, long max = int.MaxValue) =>
        new([name], given =>
            long.TryParse(given.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
            && number >= min && number <= max
                ? number
                : throw given.Invalid(FormattableString.Invariant($"a whole number from {min} to {max}")));

    public static Option<double?> Number(string name) => new([name], given =>
        NumberText.TryParseFloat(System.Text.Encoding.UTF8.GetBytes(given.Text), out double number)
            ? number
            : throw given.Invalid("a number"));

    /// <summary>One character. The empty text stands for none, which is read as U+0000.</summary>
    public static Option<char?> Character(string name) => new([name], given => given.Text.Length <= 1
        ? given.Text.FirstOrDefault()
        : throw given.Invalid("one character", "OPTION_VALUE_EXCEEDS_ONE_CHARACTER"));

    /// <summary>One of some words, in any case. It is read as it is spelled here.</summary>
    public static Option<string?> Word(string name, params string[] words) => new([name], given =>
        Array.Find(words, given.Is) ?? throw given.Invalid("one of " + string.Join(", ", words)));

    /// <summary>One of an enum's members, in any case.</summary>
    public static Option<T?> Choice<T>(string name)
        where T : struct, Enum => new([name], given => Enum.Parse<T>(Word(name, Enum.GetNames<T>()).Parse(given)!));
}

/// <inheritdoc cref="Option"/>
internal sealed class Option<T>(string[] names, Func<GivenOption, T> parse) : Option(names)
{
    public T Parse(GivenOption given) => parse(given);

    public override void Check(FormatOptions options) => options.Get(this);

    /// <summary>The same option, for a reader or writer that does not heed it and so warns if it is set.</summary>
    /// <param name="instead">A clause that tells what happens in any case.</param>
    /// <param name="unless">Tells the values that ask for just that.</param>
    public Option Unheeded(string instead, Func<T, bool>? unless = null) => new Ignored(this, instead, unless);

    private sealed class Ignored(Option<T> option, string instead, Func<T, bool>? unless) : Option([.. option.Names])
    {
        public override void Check(FormatOptions options)
        {
            if (options.Find(option) is { } given && option.Parse(given) is var value && unless?.Invoke(value) != true)
            {
                options.Conf.Warnings.Once($"The option {Names[0]} is ignored: {instead}.");
            }
        }
    }
}

/// <summary>An option as the user set it.</summary>
internal readonly record struct GivenOption(string Name, string Text)
{
    public bool Is(string word) => Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    public FramesException Invalid(string expected, string errorClass = "INVALID_OPTIONS.INVALID_VALUE") =>
        new(errorClass, $"The option {Name} is '{Text}', but it must be {expected}.");
}
