using System.Buffers;
using System.Text;
using System.Text.Unicode;
using UtfUnknown;

namespace Frames.Formats.Text;

/// <summary>Finds the encoding of text. Encodings are known by their code pages.</summary>
internal static class Encodings
{
    public const string NotUtf8 = "It is not UTF-8 there, and its encoding is not certain. "
        + "Set the option encoding, to windows-1252, windows-1251, gb18030 or shift_jis for example.";

    private const int Western = 1252;
    private const int CentralEuropean = 1250;
    private const int Cyrillic = 1251;
    private const int Chinese = 54936;
    private const int Japanese = 932;
    private const int Korean = 949;
    private const string CommonSymbols = "€£¥¢°§µ«»–—‘’‚“”„…•©®™±×÷½¼¾²³¿¡·´№‰\u00A0\u00AD";

    /// <summary>An encoding that throws on what does not fit it.</summary>
    public static Encoding Strict(int codePage) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
        ?? Encoding.GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);

    public static int Named(string name)
    {
        try
        {
            var known = name.ToUpperInvariant() switch
            {
                "UTF8" =>
                "utf-8",
                ['C', 'P', '1', ..] => "windows-" + name[2..],
                _ => name
            };
            return (CodePagesEncodingProvider.Instance.GetEncoding(known) ?? Encoding.GetEncoding(known)).CodePage;
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            throw new FramesException(
                "INVALID_PARAMETER_VALUE.CHARSET", $"There is no encoding named '{name}'.", cause);
        }
    }

    public static (int? CodePage, int Length) FromMark(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8.CodePage, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32.CodePage, 4),
        [0, 0, 0xFE, 0xFF, ..] => (Encoding.UTF32.CodePage + 1, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode.CodePage, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode.CodePage, 2),
        _ => (null, 0),
    };

    /// <summary>UTF-16 shows in the zero byte beside each separator and line end, always on the same side.</summary>
    public static int? WideWithoutMark(ReadOnlySpan<byte> start)
    {
        Span<int> zeros = [0, 0];
        start = start[..Math.Min(start.Length, 4096)];
        for (var i = 0; i < start.Length; i++)
        {
            zeros[i & 1] += start[i] == 0 ? 1 : 0;
        }

        return Math.Max(zeros[0], zeros[1]) <= (start.Length / 8) + (8 * Math.Min(zeros[0], zeros[1])) ? null
            : zeros[1] > zeros[0] ? Encoding.Unicode.CodePage
            : Encoding.BigEndianUnicode.CodePage;
    }

    /// <summary>
    /// Where some bytes stop being UTF-8, or -1. Unless they are whole, they may end inside a character.
    /// </summary>
    public static int FirstInvalid(ReadOnlySpan<byte> bytes, bool isWhole = true) =>
        !Utf8.IsValid(bytes)
        && Utf8.ToUtf16(bytes, new char[bytes.Length], out var read, out _, false, isWhole)
            == OperationStatus.InvalidData
            ? read
            : -1;

    /// <summary>
    /// The code page of text that is not UTF-8, or null if it is not certain. A statistical detector needs a good deal
    /// of running text, which tables seldom have, so first each common code page is asked whether it gives likely
    /// words.
    /// </summary>
    public static int? Legacy(byte[] sample)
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
        return likely switch
        {
            [Western, ..] when suggested == CentralEuropean && detected!.Confidence >= 0.8 => CentralEuropean,
            [Western, ..] when HasFourByteCharacter(bytes) && likely.Contains(Chinese) => Chinese,
            [Western, ..] => Western,
            [Cyrillic, _, ..] when foreign >= 10 => Cyrillic,
            [Chinese, Korean] when foreign >= 24 => Korean,
            [var only] when suggested is null || only == Chinese || suggested == only => only,
            _ => suggested == Encoding.UTF8.CodePage ? null : suggested,
        };
    }

    private static bool HasFourByteCharacter(byte[] bytes) =>
        Enumerable.Range(0, Math.Max(0, bytes.Length - 3)).Any(i =>
            bytes[i] >= 0x81 && char.IsAsciiDigit((char)bytes[i + 1]) && bytes[i + 2] >= 0x81
                && char.IsAsciiDigit((char)bytes[i + 3]));

    private static bool IsLikely(byte[] bytes, int codePage)
    {
        var encoding = Strict(codePage);
        string text;
        try
        {
            text = $"  {encoding.GetString(bytes)} ";
        }
        catch (DecoderFallbackException)
        {
            return false;
        }

        var foreign = Enumerable.Range(0, text.Length).Where(i => text[i] >= 0x80).ToList();
        return foreign.Count(i => !Fits(text[i - 2], text[i - 1], text[i], text[i + 1])) <= foreign.Count / 20;

        bool Fits(char earlier, char previous, char c, char next) => codePage switch
        {
            Western when char.IsLetter(c) =>
                (earlier < 0x80 || previous < 0x80) && !(char.IsLower(previous) && char.IsUpper(c)),
            Cyrillic when c is >= 'Ѐ' and <= 'ӿ' =>
                !char.IsAsciiLetter(previous) && !char.IsAsciiLetter(next)
                    && !(char.IsLower(previous) && char.IsUpper(c))
                && !(char.IsUpper(earlier) && char.IsUpper(previous) && char.IsLower(c)),
            Western or Cyrillic => CommonSymbols.Contains(c)
                && (c is '’' or '´' or '–' or '—' or '·' or '\u00A0' or '\u00AD' || !char.IsLetter(previous)
                    || !char.IsLetter(next))
                && (earlier < 0x80 || previous < 0x80 || codePage == Cyrillic),

            // The everyday characters of Chinese and Korean have two high bytes.
            Chinese => char.IsSurrogate(c) || encoding.GetBytes([c]) is [>= 0xA1 and <= 0xF7, >= 0xA1] or [_, _, _, _],
            Korean => encoding.GetBytes([c]) is [(>= 0xB0 and <= 0xC8) or 0xA1, >= 0xA1],
            _ => encoding.GetBytes([c]) is [>= 0x81 and <= 0x9F, _] && !(char.IsAsciiLetter(previous) && next < 0x80),
        };
    }
}
