using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Columnar.Text;

/// <summary>
/// The rules by which strings compare. Two strings compare as the bytes of their keys do. <c>UNICODE</c> and the
/// languages share one order: by letter, then by accent (Latin letters only), then lower case before upper.
/// </summary>
internal sealed record Collation(
    string Family, bool IgnoresCase = false, bool IgnoresAccents = false, bool TrimsEnd = false)
{
    private const string LowerCaseFamily = "UTF8_LCASE";

    // The letter under each character from U+00C0 to U+017F, or a space where it is a letter of its own.
    private const string BaseLetters =
        "aaaaaa ceeeeiiiidnooooo ouuuuy  aaaaaa ceeeeiiiidnooooo ouuuuy y"
        + "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiii   jjkk lllllll"
        + "lllnnnnnn   oooooo  rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";

    public static Collation Binary { get; } = new(StringType.BinaryCollation);

    public string Name =>
        Family + (IgnoresCase ? "_CI" : "") + (IgnoresAccents ? "_AI" : "") + (TrimsEnd ? "_RTRIM" : "");

    /// <summary>Whether strings match only if their bytes do, trailing spaces aside.</summary>
    public bool MatchesBytes { get; } = Family == StringType.BinaryCollation;

    public static Collation Of(DataType type) =>
        type is StringType { Collation: not StringType.BinaryCollation and var name } && name != "null"
            ? Parse(name)
            : Binary;

    /// <summary>Reads a name such as <c>utf8_lcase</c>, <c>UNICODE_CI_AI</c> or <c>de_RTRIM</c>.</summary>
    public static Collation Parse(string name)
    {
        var match = Regex.Match(
            name.ToUpperInvariant(),
            "^(?:SYSTEM\\.BUILTIN\\.)?(?:(?<family>UTF8_BINARY|UTF8_LCASE)"
            + "|(?:(?<family>UNICODE)|(?<language>[A-Z]{2,3})(?<script>_[A-Z]{4})?(?<country>_[A-Z]{3})?)"
            + "(?:_C[SI](?:_A[SI])?|_A[SI](?:_C[SI])?)?)(?:_RTRIM)?\\z");
        if (!match.Success)
        {
            throw new FramesException(
                "COLLATION_INVALID_NAME", $"'{name}' is not a collation. Try UTF8_BINARY, UTF8_LCASE or UNICODE_CI.");
        }

        var script = Part("script") is ['_', var first, .. var rest] ? $"_{first}{rest.ToLowerInvariant()}" : "";
        var options = match.Value.Split('_');
        return new(
            Part("family") + Part("language").ToLowerInvariant() + script + Part("country"),
            options.Skip(1).Contains("CI"), options.Skip(1).Contains("AI"), options.Contains("RTRIM"));

        string Part(string group) => match.Groups[group].Value;
    }

    /// <summary>The text without the trailing spaces that this collation ignores.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Significant(ReadOnlySpan<byte> text) => TrimsEnd ? text.TrimEnd((byte)' ') : text;

    public Utf8Builder AppendKey(Utf8Builder key, ReadOnlySpan<byte> text) => AppendFullKey(key, Significant(text));

    /// <summary>The length of the shortest start of the text that matches a part, or -1.</summary>
    public int MatchStart(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part)
    {
        if (MatchesBytes || part.IsEmpty)
        {
            return text.StartsWith(part) ? part.Length : -1;
        }

        var (wanted, key) = (AppendFullKey(new(), part), new Utf8Builder());
        for (var length = 0; length < text.Length && key.Length <= wanted.Length;)
        {
            length += Characters.FirstCharLength(text[length..]);
            if (AppendFullKey(key.Clear(), text[..length]).Written.SequenceEqual(wanted.Written))
            {
                return length;
            }
        }

        return -1;
    }

    /// <summary>The index and length of the first match of a part. The index is -1 if there is none.</summary>
    [MethodImpl(Hot.Inline)]
    public (int Index, int Length) Find(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part) =>
        MatchesBytes || part.IsEmpty ? (Characters.IndexOf(text, part), part.Length) : FindByKeys(text, part);

    /// <summary>The index and length of the last match of a part. The index is -1 if there is none.</summary>
    public (int Index, int Length) FindLast(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part)
    {
        if (MatchesBytes || part.IsEmpty)
        {
            return (text.LastIndexOf(part), part.Length);
        }

        for (var index = text.Length - 1; index >= 0; index--)
        {
            if ((text[index] & 0xC0) != 0x80 && MatchStart(text[index..], part) is var length and >= 0)
            {
                return (index, length);
            }
        }

        return (-1, 0);
    }

    private static int BaseLetter(Rune rune) =>
        rune.Value is >= 0xC0 and < 0x180 && BaseLetters[rune.Value - 0xC0] is not ' ' and var letter
            ? letter
            : Rune.ToLowerInvariant(rune).Value;

    private (int Index, int Length) FindByKeys(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part)
    {
        for (var index = 0; index < text.Length; index += Characters.FirstCharLength(text[index..]))
        {
            if (MatchStart(text[index..], part) is var length and >= 0)
            {
                return (index, length);
            }
        }

        return (-1, 0);
    }

    private Utf8Builder AppendFullKey(Utf8Builder key, ReadOnlySpan<byte> text)
    {
        if (MatchesBytes)
        {
            return key.Append(text);
        }

        if (Family == LowerCaseFamily)
        {
            // A sigma is lowered alike wherever it stands in a word.
            return Ascii.IsValid(text)
                ? key.AppendLower(text)
                : key.Append(new Utf8Builder().AppendLower(text).ToString().Replace('ς', 'σ'));
        }

        var (accents, cases) = (new Utf8Builder(), new Utf8Builder());
        foreach (var rune in Encoding.UTF8.GetString(text).Replace("İ", "I\u0307").EnumerateRunes())
        {
            if (Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark)
            {
                accents.Append(rune);
                continue;
            }

            var (letter, lower) = (new Rune(BaseLetter(rune)), Rune.ToLowerInvariant(rune));
            key.Append(Rune.IsLetter(letter) ? '3' : Rune.IsDigit(letter) ? '2' : '1').Append(letter);
            accents.Append(letter == lower ? new Rune('1') : lower);
            cases.Append(Rune.IsUpper(rune) ? '2' : '1');
        }

        return key.Append('\0')
            .Append(IgnoresAccents ? [] : accents.Written)
            .Append('\0')
            .Append(IgnoresCase ? [] : cases.Written);
    }
}
