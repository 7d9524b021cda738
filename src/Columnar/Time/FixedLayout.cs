using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;

namespace Frames.Columnar.Time;

/// <summary>
/// A datetime pattern whose fields are digits at fixed places, such as <c>dd/MM/yyyy HH:mm</c>. It reads and writes the
/// years from 0 to 9999 without looking at the pattern's parts, and declines all else. Safe to share.
/// </summary>
internal sealed class FixedLayout
{
    private const string Letters = "yMdHmsS";

    // The text with a zero for each digit, and the places of the other bytes.
    private readonly byte[] _template;
    private readonly int[] _plain;

    // Where each field starts, or -1.
    private readonly int _year, _month, _day, _hour, _minute, _second, _fraction;
    private readonly int _fractionDigits;

    private FixedLayout(PatternPart[] parts)
    {
        var (template, plain) = (new List<byte>(), new List<int>());
        int[] starts = [.. Letters.Select(_ => -1)];
        foreach (var (letter, count, text) in parts)
        {
            if (text is null)
            {
                starts[Letters.IndexOf(letter)] = template.Count;
                _fractionDigits = letter == 'S' ? count : _fractionDigits;
            }

            plain.AddRange(Enumerable.Range(template.Count, text?.Length ?? 0));
            template.AddRange(text ?? Enumerable.Repeat((byte)'0', count));
        }

        (_template, _plain) = ([.. template], [.. plain]);
        (_year, _month, _day, _hour) = (starts[0], starts[1], starts[2], starts[3]);
        (_minute, _second, _fraction) = (starts[4], starts[5], starts[6]);
    }

    public int Length => _template.Length;

    /// <summary>The layout of a pattern, if it has one.</summary>
    public static FixedLayout? Of(PatternPart[] parts)
    {
        var fields = Array.FindAll(parts, part => part.Text is null);
        return fields.DistinctBy(part => part.Letter).Count() == fields.Length && Array.TrueForAll(fields, part =>
            part is ('y', 4, _) or ('M' or 'd' or 'H' or 'm' or 's', 2, _) or ('S', <= 6, _))
            ? new(parts)
            : null;
    }

    /// <summary>Reads a valid date and time. Fields that the layout lacks are those of 1970-01-01 00:00:00.</summary>
    public bool TryParse(ReadOnlySpan<byte> text, out int days, out long timeOfDay)
    {
        (days, timeOfDay) = (0, 0);
        if (text.Length != _template.Length)
        {
            return false;
        }

        foreach (var index in _plain)
        {
            if (text[index] != _template[index])
            {
                return false;
            }
        }

        var (century, year) = _year < 0 ? (19, 70) : (Pair(text, _year, 0), Pair(text, _year + 2, 0));
        var (hour, minute, second) = (Pair(text, _hour, 0), Pair(text, _minute, 0), Pair(text, _second, 0));
        var fraction = 0L;
        for (var i = 0; i < _fractionDigits; i++)
        {
            var digit = text[_fraction + i] - '0';
            fraction = (uint)digit <= 9 && fraction >= 0 ? fraction * 10 + digit : -1;
        }

        timeOfDay = (hour * 3600 + minute * 60 + second) * Micros.PerSecond
            + fraction * (long)Digits.PowersOfTen[6 - _fractionDigits];
        return century < 100 && year < 100 && hour < 24 && minute < 60 && second < 60 && fraction >= 0
            && Gregorian.TryToDays(century * 100 + year, Pair(text, _month, 1), Pair(text, _day, 1), out days);
    }

    public bool TryFormat(Utf8Builder text, int days, long timeOfDay)
    {
        var (year, month, day) = Gregorian.Split(days);
        if ((uint)year > 9999)
        {
            return false;
        }

        var room = text.Extend(_template.Length);
        _template.CopyTo(room);
        if (_year >= 0)
        {
            Digits.WritePair(room, _year, (uint)year / 100);
            Digits.WritePair(room, _year + 2, (uint)year % 100);
        }

        var (seconds, micros) = Math.DivRem((ulong)timeOfDay, Micros.PerSecond);
        Write(room, _month, (uint)month);
        Write(room, _day, (uint)day);
        Write(room, _hour, (uint)seconds / 3600);
        Write(room, _minute, (uint)seconds / 60 % 60);
        Write(room, _second, (uint)seconds % 60);
        if (_fraction >= 0)
        {
            Digits.Write(room.Slice(_fraction, _fractionDigits), micros / Digits.PowersOfTen[6 - _fractionDigits]);
        }

        return true;
    }

    /// <summary>The two digits at an index, or 100 if they are not digits.</summary>
    [MethodImpl(Hot.Inline)]
    private static int Pair(ReadOnlySpan<byte> text, int index, int absent)
    {
        if (index < 0)
        {
            return absent;
        }

        var (tens, ones) = (text[index] - '0', text[index + 1] - '0');
        return (uint)tens <= 9 && (uint)ones <= 9 ? 10 * tens + ones : 100;
    }

    [MethodImpl(Hot.Inline)]
    private static void Write(Span<byte> room, int index, uint pair)
    {
        if (index >= 0)
        {
            Digits.WritePair(room, index, pair);
        }
    }
}
