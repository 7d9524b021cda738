using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>Writes the parts of JSON as Spark does, and undoes the escapes in strings.</summary>
internal static class JsonText
{
    private static readonly SearchValues<byte> Special =
        SearchValues.Create([.. Enumerable.Range(0, ' ').Select(control => (byte)control), (byte)'"', (byte)'\\']);

    [MethodImpl(Hot.Loop)]
    public static Utf8Builder AppendJsonString(this Utf8Builder text, ReadOnlySpan<byte> value)
    {
        if (!value.ContainsAny(Special))
        {
            var quoted = text.Extend(value.Length + 2L);
            quoted[0] = quoted[^1] = (byte)'"';
            value.CopyTo(quoted[1..]);
            return text;
        }

        text.Append('"');
        for (int at; (at = value.IndexOfAny(Special)) >= 0; value = value[(at + 1)..])
        {
            text.Append(value[..at]).Append('\\');
            _ = "\"\\\b\f\n\r\t"u8.IndexOf(value[at]) is >= 0 and var known
                ? text.Append("\"\\bfnrt"[known])
                : text.Append("u00"u8).Append("01"[value[at] >> 4]).Append("0123456789ABCDEF"[value[at] & 15]);
        }

        return text.Append(value).Append('"');
    }

    /// <summary>The same for a vector's string, whose padding lets it be checked as it is copied.</summary>
    [MethodImpl(Hot.Inline)]
    public static Utf8Builder AppendJsonString(this Utf8Builder text, in StringView value)
    {
        const int Step = 16;
        var (start, length) = (text.Length, value.Length);
        ref var source = ref MemoryMarshal.GetReference(value.Span);
        var room = text.Extend(length + 2L + Step);
        for (var at = 0; at < length; at += Step)
        {
            var bytes = Vector128.LoadUnsafe(ref source, (nuint)at);
            var marks = (Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                | Vector128.Equals(bytes, Vector128.Create((byte)'\\'))
                | Vector128.LessThan(bytes, Vector128.Create((byte)' '))).ExtractMostSignificantBits();
            if (BitOperations.TrailingZeroCount(marks) < Math.Min(Step, length - at))
            {
                text.Length = start;
                return text.AppendJsonString(value.Span);
            }

            bytes.CopyTo(room[(1 + at)..]);
        }

        room[0] = room[length + 1] = (byte)'"';
        text.Length = start + length + 2;
        return text;
    }

    /// <summary>Writes a number, or a string for NaN and the infinities.</summary>
    public static Utf8Builder AppendJsonFloat<T>(this Utf8Builder text, T value)
        where T : struct, IFloatingPointIeee754<T> =>
        T.IsFinite(value) ? text.AppendFloat(value) : text.Append('"').AppendFloat(value).Append('"');

    /// <summary>Writes bytes as a string of Base64.</summary>
    public static Utf8Builder AppendJsonBinary(this Utf8Builder text, ReadOnlySpan<byte> bytes)
    {
        var room = text.Append('"').Extend(Base64.GetMaxEncodedToUtf8Length(bytes.Length));
        Base64.EncodeToUtf8(bytes, room, out _, out _);
        return text.Append('"');
    }

    /// <summary>Writes a value as strict JSON, without white space.</summary>
    [MethodImpl(Hot.Loop)]
    public static Utf8Builder AppendJson(this Utf8Builder text, JsonValue json, Utf8Builder scratch)
    {
        switch (json.Kind)
        {
            case var _ when json.IsCompact:
                return text.Append(json.Written);
            case JsonKind.Array or JsonKind.Object:
                var isObject = json.Kind == JsonKind.Object;
                var start = text.Append(isObject ? '{' : '[').Length;
                foreach (var part in isObject ? json.Members : json.Elements)
                {
                    text.Separate(start);
                    (isObject ? text.AppendJson(part.Key, scratch).Append(':') : text).AppendJson(part, scratch);
                }

                return text.Append(isObject ? '}' : ']');
            case JsonKind.String:
                return text.AppendJsonString(json.Unescaped(scratch));
            case JsonKind.Fraction or JsonKind.Scientific or JsonKind.NonFinite:
                return text.AppendJsonFloat(json.GetDouble());
            default:
                return text.AppendBare(json);
        }
    }

    /// <summary>Writes a value as it is written, but a number without leading zeros.</summary>
    public static Utf8Builder AppendBare(this Utf8Builder text, JsonValue json)
    {
        var digits = json.Content;
        if (json.IsIrregular)
        {
            text.Append('-', digits[0] == '-' ? 1 : 0);
            digits = digits.TrimStart("-0"u8);
            text.Append('0', digits is [>= (byte)'1' and <= (byte)'9', ..] ? 0 : 1);
        }

        return text.Append(digits);
    }

    /// <summary>Writes a comma, unless nothing has been written since a list's start.</summary>
    [MethodImpl(Hot.Inline)]
    public static Utf8Builder Separate(this Utf8Builder text, int start) =>
        text.Length > start ? text.Append(',') : text;

    /// <summary>
    /// Writes the value of a string that a parser has checked. One with an escape for half a character is given as it
    /// is written.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static Utf8Builder AppendUnescaped(this Utf8Builder text, ReadOnlySpan<byte> content)
    {
        var start = text.Length;
        var rest = content;
        for (int at; (at = rest.IndexOf((byte)'\\')) >= 0;)
        {
            text.Append(rest[..at]);
            rest = rest[at..];
            if (rest[1] != 'u')
            {
                text.Append("bfnrt"u8.IndexOf(rest[1]) is >= 0 and var known ? "\b\f\n\r\t"[known] : (char)rest[1]);
                rest = rest[2..];
            }
            else if (Rune.TryCreate(CodeUnit(rest), out var rune)
                || (rest[6..].StartsWith(@"\u"u8) && Rune.TryCreate(CodeUnit(rest), CodeUnit(rest[6..]), out rune)))
            {
                text.Append(rune);
                rest = rest[(6 * rune.Utf16SequenceLength)..];
            }
            else
            {
                text.Length = start;
                return text.Append(content);
            }
        }

        return text.Append(rest);
    }

    private static char CodeUnit(ReadOnlySpan<byte> escape) =>
        (char)ushort.Parse(escape[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
}
