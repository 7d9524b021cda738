using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Converts between a column's bytes and .NET strings. A SQL string may hold bytes that are not UTF-8, so each such
/// byte becomes a lone surrogate from U+DC80 to U+DCFF and comes back unchanged.
/// </summary>
internal static class Utf8Text
{
    private const char Escape = '\uDC00';

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var chars = new char[bytes.Length];
        var length = 0;
        while (true)
        {
            Utf8.ToUtf16(bytes, chars.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            length += written;
            if (read == bytes.Length)
            {
                return new(chars, 0, length);
            }

            chars[length++] = (char)(Escape + bytes[read]);
            bytes = bytes[(read + 1)..];
        }
    }

    public static byte[] Encode(ReadOnlySpan<char> text)
    {
        var bytes = new byte[Encoding.UTF8.GetByteCount(text)];
        var length = 0;
        while (true)
        {
            var status = Utf8.FromUtf16(text, bytes.AsSpan(length), out var read, out var written, false);
            length += written;
            if (status == OperationStatus.Done)
            {
                return length == bytes.Length ? bytes : bytes[..length];
            }

            bytes[length++] = text[read] - Escape is >= 0x80 and <= 0xFF ? (byte)text[read] : (byte)'?';
            text = text[(read + 1)..];
        }
    }
}
