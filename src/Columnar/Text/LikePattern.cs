using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Core;

namespace Frames.Columnar.Text;

/// <summary>
/// A LIKE pattern, as the segments between its percent signs. The first must start the text and the last end it; the
/// others are found from left to right by vectorized search, so a match never backtracks over a segment.
/// </summary>
internal sealed class LikePattern
{
    // Valid UTF-8 never has this byte, so it can stand for an underscore.
    private const byte AnyChar = 0xFF;

    private readonly byte[][] _segments;
    private readonly bool _isPlain;

    public LikePattern(string pattern, char escape = '\\')
    {
        var segments = new List<byte[]>();
        var segment = new Utf8Builder();
        var escaped = false;
        foreach (var rune in pattern.EnumerateRunes())
        {
            if (escaped && rune.Value != escape && rune.Value is not ('%' or '_'))
            {
                throw Invalid("ESC_IN_THE_MIDDLE", $"its escape character is followed by '{rune}'");
            }

            if (!escaped && rune.Value == escape)
            {
                escaped = true;
                continue;
            }

            if (!escaped && rune.Value == '%')
            {
                segments.Add(segment.Written.ToArray());
                segment.Clear();
            }
            else
            {
                segment.Append(!escaped && rune.Value == '_' ? [AnyChar] : Encoding.UTF8.GetBytes(rune.ToString()));
            }

            escaped = false;
        }

        _segments = escaped
            ? throw Invalid("ESC_AT_THE_END", "it ends with its escape character")
            : [.. segments, segment.Written.ToArray()];
        _isPlain = Array.TrueForAll(_segments, bytes => !bytes.Contains(AnyChar));

        FramesException Invalid(string kind, string reason) =>
            new($"INVALID_FORMAT.{kind}", $"The LIKE pattern '{pattern}' is not valid: {reason}.");
    }

    [MethodImpl(Hot.Loop)]
    public bool IsMatch(ReadOnlySpan<byte> text)
    {
        var length = _segments[0].Length == 0 ? 0 : MatchStart(text, _segments[0]);
        if (length < 0 || _segments.Length == 1)
        {
            return length == text.Length;
        }

        text = text[length..];
        for (var i = 1; i < _segments.Length - 1; i++)
        {
            var end = FindEnd(text, _segments[i]);
            if (end < 0)
            {
                return false;
            }

            text = text[end..];
        }

        return _segments[^1] is [] || (_isPlain ? text.EndsWith(_segments[^1]) : MatchesEnd(text, _segments[^1]));
    }

    private static bool MatchesEnd(ReadOnlySpan<byte> text, ReadOnlySpan<byte> segment)
    {
        for (; !segment.IsEmpty; segment = segment[..^1])
        {
            if (text.IsEmpty || (segment[^1] != AnyChar && segment[^1] != text[^1]))
            {
                return false;
            }

            Rune.DecodeLastFromUtf8(text, out _, out var length);
            text = text[..^(segment[^1] == AnyChar ? length : 1)];
        }

        return true;
    }

    /// <summary>The number of bytes that a segment matches at the start of a text, or -1.</summary>
    private int MatchStart(ReadOnlySpan<byte> text, ReadOnlySpan<byte> segment)
    {
        if (_isPlain)
        {
            return text.StartsWith(segment) ? segment.Length : -1;
        }

        var length = 0;
        foreach (var wanted in segment)
        {
            if (length == text.Length || (wanted != AnyChar && wanted != text[length]))
            {
                return -1;
            }

            length += wanted == AnyChar ? Characters.FirstCharLength(text[length..]) : 1;
        }

        return length;
    }

    /// <summary>The index after the first match of a segment, or -1.</summary>
    [MethodImpl(Hot.Loop)]
    private int FindEnd(ReadOnlySpan<byte> text, ReadOnlySpan<byte> segment)
    {
        if (_isPlain || segment.IsEmpty)
        {
            return Characters.IndexOf(text, segment) is var index and >= 0 ? index + segment.Length : -1;
        }

        for (var start = 0; start < text.Length; start += Characters.FirstCharLength(text[start..]))
        {
            if (MatchStart(text[start..], segment) is var length and >= 0)
            {
                return start + length;
            }
        }

        return -1;
    }
}
