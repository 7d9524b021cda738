using System.Text;
using UtfUnknown;

namespace Frames.Formats.Text;

/// <summary>Finds the code page of text that is not Unicode.</summary>
internal static class LegacyEncodings
{
    private const int Western = 1252;
    private const int CentralEuropean = 1250;
    private const int Cyrillic = 1251;
    private const int MacCyrillic = 10007;
    private const int Chinese = 54936;
    private const int Japanese = 932;
    private const int Korean = 949;

    /// <summary>Symbols that are common even between two letters.</summary>
    private const string Joiners = "’´–—·\u00A0\u00AD";

    private const string Symbols = "€£¥¢°§µ«»‘‚“”„…•©®™±×÷½¼¾²³¿¡№‰";

    /// <summary>
    /// The code page of text that is not UTF-8, or null if it is not certain. A statistical detector needs a good deal
    /// of running text, which tables seldom have, so first each common code page is asked whether it gives likely
    /// words.
    /// </summary>
    public static int? Detect(byte[] sample)
    {
        // The sample may start and end inside a character, but not a line.
        var bytes = sample.Length < TextFile.SampleLength || sample.Count((byte)'\n') < 3
            ? sample
            : sample[(sample.IndexOf((byte)'\n') + 1)..sample.LastIndexOf((byte)'\n')];
        var foreign = bytes.Count(value => value >= 0x80);
        if (Encoding.UTF8.GetString(bytes).Count(c => c is >= '\x80' and not '\uFFFD') * 3 > foreign)
        {
            // It is mostly UTF-8, with stray bytes that no one encoding explains.
            return null;
        }

        var detected = foreign < 32 ? null : CharsetDetector.DetectFromBytes(bytes).Detected;
        var suggested = detected?.Confidence >= 0.6 ? detected.Encoding?.CodePage : null;
        int[] likely =
            [.. new[] { Western, Cyrillic, Chinese, Japanese, Korean }.Where(codePage => IsLikely(bytes, codePage))];
        var mayBeIdeographs = likely.Contains(Chinese) || likely.Contains(Korean);
        return likely switch
        {
            [Western, ..] when suggested == CentralEuropean && detected!.Confidence >= 0.8 => CentralEuropean,
            [Western, ..] when HasFourByteCharacter(bytes) && likely.Contains(Chinese) => Chinese,
            [Western, ..] when !mayBeIdeographs || TouchesLatin(bytes) => Western,
            [Cyrillic, _, ..] when foreign >= 10 && HasSmallCyrillicRun(bytes) => Cyrillic,

            // Over half of everyday Chinese lies where the Korean syllables do, so it takes many to tell.
            [Chinese, Korean] when Encodings.Strict(Korean).GetString(bytes).Distinct().Count(c => c > 0x7F) >= 12 =>
                Korean,
            [var only] when suggested is null || only == Chinese || suggested == only => only,
            [Cyrillic] when suggested == MacCyrillic => Cyrillic,

            // The detector grows sure of anything that is repeated often enough.
            _ => suggested == Encoding.UTF8.CodePage || CountDistinctPairs(bytes) < 24 ? null : suggested,
        };
    }

    private static int CountDistinctPairs(byte[] bytes) =>
        bytes.Zip(bytes.Skip(1)).Where(pair => pair.First >= 0x80).Distinct().Count();

    private static bool TouchesLatin(byte[] bytes) => bytes.Zip(bytes.Skip(1)).Any(pair =>
        (pair.First >= 0x80 && char.IsAsciiLetter((char)pair.Second))
        || (pair.Second >= 0x80 && char.IsAsciiLetter((char)pair.First)));

    // Of three bytes of Korean or everyday Chinese, one starts a character, and those lie below the small letters.
    private static bool HasSmallCyrillicRun(byte[] bytes) =>
        Enumerable.Range(0, bytes.Length).Any(i => bytes.AsSpan(i) is [>= 0xE0, >= 0xE0, >= 0xE0, ..]);

    // GB18030 spells accented letters with a high byte, a digit, a high byte and a digit.
    private static bool HasFourByteCharacter(byte[] bytes) => Enumerable.Range(0, bytes.Length).Any(i =>
        bytes.AsSpan(i) is [> 0x80, >= (byte)'0' and <= (byte)'9', > 0x80, >= (byte)'0' and <= (byte)'9', ..]);

    /// <summary>
    /// Whether the bytes decode, and nearly all characters beyond ASCII look natural where they stand.
    /// </summary>
    private static bool IsLikely(byte[] bytes, int codePage)
    {
        var encoding = Encodings.Strict(codePage);
        string text;
        try
        {
            text = $"  {encoding.GetString(bytes)} ";
        }
        catch (DecoderFallbackException)
        {
            return false;
        }

        var foreign = Enumerable.Range(0, text.Length).Where(i => !char.IsAscii(text[i]))
            .Select(i => new Place(text[i - 2], text[i - 1], text[i], text[i + 1]))
            .ToList();
        return foreign.Count(place => !Fits(place, encoding)) <= foreign.Count / 20;
    }

    private static bool Fits(Place place, Encoding encoding) => encoding.CodePage switch
    {
        Western => !place.EndsForeignRun && (char.IsLetter(place.Here) ? !place.HasOddCase : place.IsLikelySymbol),
        Cyrillic when place.Here is >= 'Ѐ' and <= 'ӿ' =>
            !place.TouchesLatin && !place.HasOddCase && !place.EndsCapitals,
        Cyrillic => place.IsLikelySymbol,
        _ when char.IsSurrogate(place.Here) => true,

        // The everyday characters of these scripts lie in a narrow part of their code pages.
        Chinese => encoding.GetBytes([place.Here]) is [>= 0xA1 and <= 0xF7, >= 0xA1] or [_, _, _, _],
        Korean => encoding.GetBytes([place.Here]) is [(>= 0xB0 and <= 0xC8) or 0xA1, >= 0xA1],
        _ => encoding.GetBytes([place.Here]) is [>= 0x81 and <= 0x9F, _] && !place.IsAloneInLatinWord,
    };

    /// <summary>A character beyond ASCII, with its neighbours.</summary>
    private readonly record struct Place(char Earlier, char Previous, char Here, char Next)
    {
        public bool EndsForeignRun => !char.IsAscii(Earlier) && !char.IsAscii(Previous);

        public bool HasOddCase => char.IsLower(Previous) && char.IsUpper(Here);

        public bool EndsCapitals => char.IsUpper(Earlier) && char.IsUpper(Previous) && char.IsLower(Here);

        public bool TouchesLatin => char.IsAsciiLetter(Previous) || char.IsAsciiLetter(Next);

        public bool IsAloneInLatinWord => char.IsAsciiLetter(Previous) && char.IsAscii(Next);

        public bool IsLikelySymbol =>
            Joiners.Contains(Here) || (Symbols.Contains(Here) && !(char.IsLetter(Previous) && char.IsLetter(Next)));
    }
}
