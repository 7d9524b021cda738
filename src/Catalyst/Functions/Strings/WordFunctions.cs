using System.Text;
using System.Text.RegularExpressions;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>Functions on the letters, words and digits of text.</summary>
internal static class WordFunctions
{
    public static Function[] Declare() =>
    [
        new("ascii(str string) -> int",
            "The code point of the first character, or 0.",
            example: "ascii('é')", result: "233",
            call => call.Value(row => row.Bytes(0) switch
            {
                [] => 0,
                [< 0x80 and var first, ..] => first,
                var text => FirstRune(text).Value,
            })),

        new("chr char(code bigint) -> string",
            "The character with a code, modulo 256.",
            example: "chr(233)", result: "é",
            call => call.Text((row, text) => row.Long(0) < 0 ? text : text.Append(new Rune((byte)row.Long(0))))),

        new("initcap(str string) -> str",
            "Text in lower case, with a capital after each space.",
            example: "initcap('new YORK')", result: "New York",
            call => call.Text(Capitalize)),

        new("quote(str string) -> str",
            "Text in single quotes, with a backslash before each one within.",
            example: """quote("it's")""", result: @"'it\'s'",
            call => call.Text(Quote)),

        new("soundex(str string) -> string",
            "The Soundex code of a name.",
            example: "soundex('Tymczak')", result: "T522",
            call => call.Text(Soundex)),

        new("levenshtein(left string, right string, threshold int?) -> int",
            "The number of single-character edits between two strings, or -1 if that is above the threshold.",
            example: "levenshtein('frame', 'flames')", result: "2",
            call => call.Kernel(input => input.MapValues<int>(row => Distance(row, input.Environment.Cancellation)))),

        new("luhn_check(str string) -> boolean",
            "Whether a string of digits passes the Luhn check.",
            example: "luhn_check('18')", result: "true",
            call => call.Value(row => PassesLuhn(row.Bytes(0)))),

        new("sentences(str string, language string = '', country string = '') -> array<array<str>> [boxed]",
            "The words of each sentence. The rules are the same for all languages.",
            example: "sentences('Go on. Why not?')", result: """[["Go","on"],["Why","not"]]""",
            call => call.SeeingNulls().Boxed(row => row.IsNull(0) ? null : Sentences(row.String(0)))),

        new(
            "mask(str string!, const upperChar string! = 'X', const lowerChar string! = 'x', "
            + "const digitChar string! = 'n', "
                + "const otherChar string! = null) -> str",
            "Replaces each kind of character by the given one, unless that is null.",
            example: "mask('Ab-12', digitChar => '#')", result: "Xx-##",
            Mask, Clauses.Names),
    ];

    private static Rune FirstRune(ReadOnlySpan<byte> text)
    {
        Rune.DecodeFromUtf8(text, out var rune, out _);
        return rune;
    }

    private static Utf8Builder Capitalize(Row row, Utf8Builder result)
    {
        var text = row.Bytes(0);
        if (Ascii.IsValid(text))
        {
            var lower = result.AppendLower(text).Written;
            for (var i = 0; i < lower.Length; i++)
            {
                lower[i] -= (byte)((i == 0 || lower[i - 1] == ' ') && char.IsAsciiLetter((char)lower[i]) ? 32 : 0);
            }

            return result;
        }

        foreach (var range in text.Split((byte)' '))
        {
            var word = text[range];
            result.Append(range.Start.Value > 0 ? " " : "");
            if (!word.IsEmpty)
            {
                result.Append(Rune.ToUpperInvariant(FirstRune(word)));
                result.AppendLower(word[Characters.FirstCharLength(word)..]);
            }
        }

        return result;
    }

    private static Utf8Builder Soundex(Row row, Utf8Builder code)
    {
        // A vowel (0) separates equal sounds, and H and W (7) do not.
        static char Sound(byte letter) =>
            char.IsAsciiLetter((char)letter) ? "01230127022455012623017202"[(letter | 32) - 'a'] : '0';
        var name = row.Bytes(0);
        if (name.IsEmpty || !char.IsAsciiLetter((char)name[0]))
        {
            return code.Append(name);
        }

        code.AppendUpper(name[..1]);
        var last = Sound(name[0]);
        for (var i = 1; i < name.Length && code.Length < 4; i++)
        {
            var sound = Sound(name[i]);
            code.Append(sound, sound is '0' or '7' || sound == last ? 0 : 1);
            last = sound == '7' ? last : sound;
        }

        return code.Append('0', 4 - code.Length);
    }

    private static Utf8Builder Quote(Row row, Utf8Builder text)
    {
        var value = row.Bytes(0);
        foreach (var range in value.Split((byte)'\''))
        {
            text.Append(range.Start.Value == 0 ? "'"u8 : @"\'"u8).Append(value[range]);
        }

        return text.Append('\'');
    }

    private static int Distance(Row row, CancellationToken cancellation)
    {
        var distance = EditDistance.Between(row.Bytes(0), row.Bytes(1), cancellation);
        return row.Count == 2 || distance <= row.Int(2) ? distance : -1;
    }

    private static bool PassesLuhn(ReadOnlySpan<byte> digits)
    {
        var sum = 0L;
        for (var place = 1; place <= digits.Length; place++)
        {
            var value = (digits[^place] - '0') * (2 - place % 2);
            sum += value / 10 + value % 10;
        }

        return !digits.IsEmpty && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'9') && sum % 10 == 0;
    }

    private static object?[] Sentences(string text) =>
    [
        .. Regex.Split(text, @"(?<=[!?。！？])(?![!?])|(?<=\.\s)(?=\s?[^\p{Ll}\s])")
            .Where(sentence => sentence.Trim() != "").Select(sentence =>
                Regex.Matches(sentence, @"[\p{L}\p{M}\p{N}]+(?:[-'’._][\p{L}\p{M}\p{N}]+)*")
                    .Select(object (word) => word.Value).ToArray()),
    ];

    private static Call Mask(FunctionCall call)
    {
        var (upper, lower, digit, other) = (Replacement(1), Replacement(2), Replacement(3), Replacement(4));
        return call.SeeingNulls().Text((row, text) => row.IsNull(0) ? null : Append(text, row.Bytes(0)));

        Rune? Replacement(int argument) => call.Constant(argument) switch
        {
            null => null,
            string { Length: 1 } one => one.EnumerateRunes().First(),
            _ => throw call.Mismatch("needs one character as each replacement", "INPUT_SIZE_NOT_ONE"),
        };

        Utf8Builder Append(Utf8Builder text, ReadOnlySpan<byte> value)
        {
            while (!value.IsEmpty)
            {
                var rune = Characters.TakeRune(ref value);
                var masked =
                    Rune.IsUpper(rune) ? upper : Rune.IsLower(rune) ? lower : Rune.IsDigit(rune) ? digit : other;
                text.Append(masked ?? rune);
            }

            return text;
        }
    }
}
