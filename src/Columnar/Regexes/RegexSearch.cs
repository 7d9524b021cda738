using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Regexes;

/// <summary>
/// Goes through the matches of a pattern in a text, with positions in bytes. It starts on the quickest engine that is
/// right for both. If that takes too long, the next engine starts again and skips the matches that were seen.
/// </summary>
internal ref struct RegexSearch
{
    private readonly JavaRegex _pattern;
    private readonly bool _wantsGroups;
    private ByteRegex? _plain;
    private int _seen;

    // The state of .NET's engine, which is null before it starts.
    private JavaRegex? _translation;
    private ReadOnlySpan<char> _chars;
    private Regex.ValueMatchEnumerator _matches;
    private Match? _match;
    private int _charIndex;
    private (int Chars, int Bytes) _place;

    [MethodImpl(Hot.Inline)]
    public RegexSearch(JavaRegex pattern, ReadOnlySpan<byte> text, bool wantsGroups = false)
    {
        (_pattern, _wantsGroups, _plain) = (pattern, wantsGroups, pattern.PlainFor(text));
        Text = text;
    }

    public ReadOnlySpan<byte> Text { get; }

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>The start of the match in UTF-16 units, as Java counts.</summary>
    public readonly int CharIndex => _plain is null ? _charIndex : Characters.CountChars(Text[..Start]);

    /// <summary>Whether the match starts between the two UTF-16 units of one character.</summary>
    public readonly bool SplitsCharacter =>
        _plain is null && _charIndex > 0 && char.IsHighSurrogate(_chars[_charIndex - 1]);

    /// <summary>The bytes of a group, if groups were wanted. Group 0 is the match.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Group(int number) => number == 0 ? Text[Start..End]
        : _plain is null ? GroupOfMatch(number)
        : _plain.Groups[2 * number] is >= 0 and var start ? Text[start.._plain.Groups[2 * number + 1]]
        : [];

    /// <exception cref="RegexMatchTimeoutException">Every engine ran out of time.</exception>
    [MethodImpl(Hot.Inline)]
    public bool Next()
    {
        if (_plain is not null)
        {
            var start = _plain.Find(Text, _seen > 0 && Start == End ? End + 1 : End);
            if (start != ByteRegex.GaveUp)
            {
                (Start, End, _seen) = (start, _plain.Groups[1], _seen + 1);
                return start >= 0;
            }

            _plain = null;
        }

        return NextOfDotNet();
    }

    private bool NextOfDotNet()
    {
        while (true)
        {
            try
            {
                for (var skipped = _translation is null ? Restart() : _seen; skipped < _seen; skipped++)
                {
                    Step();
                }

                var found = Step();
                _seen++;
                return found;
            }
            catch (RegexMatchTimeoutException)
            {
                if (!_translation!.TrySlowEngine())
                {
                    throw;
                }

                _translation = null;
            }
        }
    }

    private int Restart()
    {
        _translation = _pattern.For(Text);
        _translation.CountUse();
        _match = null;
        _chars = _wantsGroups ? default : _pattern.Decode(Text);
        _matches = _translation.Regex.EnumerateMatches(_chars);
        return 0;
    }

    private bool Step()
    {
        if (!_wantsGroups)
        {
            return _matches.MoveNext() && Found(_matches.Current.Index, _matches.Current.Length);
        }

        if (_match is null)
        {
            var text = Utf8Text.Decode(Text);
            _chars = text;
            _match = _translation!.Regex.Match(text);
        }
        else
        {
            _match = _match.NextMatch();
        }

        return _match.Success && Found(_match.Index, _match.Length);
    }

    private bool Found(int index, int length)
    {
        (_charIndex, Start, End) = (index, ToBytes(index), ToBytes(index + length));
        return true;
    }

    private ReadOnlySpan<byte> GroupOfMatch(int number) => _match!.Groups[number] is { Success: true } group
        ? Text[ToBytes(group.Index)..ToBytes(group.Index + group.Length)]
        : [];

    /// <summary>The position in bytes of a UTF-16 index. It is counted from the last one asked for.</summary>
    private int ToBytes(int index)
    {
        if (_chars.Length == Text.Length)
        {
            return index;
        }

        while (_place.Chars != index)
        {
            _place = _place.Chars < index
                ? (_place.Chars + 1, _place.Bytes + Width(_place.Chars))
                : (_place.Chars - 1, _place.Bytes - Width(_place.Chars - 1));
        }

        return _place.Bytes;
    }

    // A low surrogate alone stands for a byte that is not UTF-8.
    private readonly int Width(int index) => _chars[index] switch
    {
        < '\u0080' => 1,
        < '\u0800' => 2,
        >= '\uD800' and < '\uDC00' => 0,
        >= '\uDC00' and < '\uE000' => index > 0 && char.IsHighSurrogate(_chars[index - 1]) ? 4 : 1,
        _ => 3,
    };
}
