using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Frames.Formats.Text;

/// <summary>Tells the forms of Unicode apart. Encodings are known by their code pages.</summary>
internal static class Encodings
{
    public const string NotUtf8 = "It is not UTF-8 there, and its encoding is not certain. "
        + "Set the option encoding, to windows-1252, windows-1251, gb18030 or shift_jis for example.";

    /// <summary>An encoding that throws on what does not fit it.</summary>
    public static Encoding Strict(int codePage) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
        ?? Encoding.GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);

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
    public static int FirstInvalid(ReadOnlySpan<byte> bytes, bool isWhole = true)
    {
        if (Utf8.IsValid(bytes))
        {
            return -1;
        }

        var status = Utf8.ToUtf16(bytes, new char[bytes.Length], out var read, out _, false, isWhole);
        return status == OperationStatus.InvalidData ? read : -1;
    }
}
