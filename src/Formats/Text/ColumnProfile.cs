using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;

namespace Frames.Formats.Text;

/// <summary>The ways in which text can be read as something else.</summary>
[Flags]
internal enum Readings
{
    Text = 0,
    Boolean = 1,
    DecimalPoint = 2,
    DecimalComma = 4,
    DayFirst = 8,
    MonthFirst = 16,
    Number = DecimalPoint | DecimalComma,
    Date = DayFirst | MonthFirst,
    All = Boolean | Number | Date,
}

/// <summary>
/// What all of a column's values have in common, from which its type follows. Each value rules out the readings that do
/// not fit it. Profiles of a column's parts merge in any order.
/// </summary>
internal sealed unsafe class ColumnProfile(ValueStyle style, Readings allowed = Readings.All)
{
    private NumberRange _withPoint;
    private NumberRange _withComma;
    private bool _hasTime;
    private bool _hasZone;

    /// <summary>The readings that fit every value so far.</summary>
    public Readings Possible { get; private set; } = allowed & ~(
        (style.DecimalMark == ',' ? Readings.DecimalPoint
            : style.DecimalMark == '.' || !style.IsLenient ? Readings.DecimalComma
            : 0)
        | (style.DayFirst switch { true => Readings.MonthFirst, false => Readings.DayFirst, null => 0 }));

    public bool HasValues { get; private set; }

    /// <summary>A value whose meaning depends on the decimal mark or on the order of day and month.</summary>
    public string? Sensitive { get; private set; }

    /// <summary>Whether two readings remain that give different values.</summary>
    public bool IsAmbiguous => Sensitive is not null && Possible is Readings.Number or Readings.Date;

    /// <summary>Adds a value that lies in a padded buffer, if it has one of the commonest spellings.</summary>
    [MethodImpl(Hot.Inline)]
    public bool TryAddPlain(byte* text, int length)
    {
        if ((Possible & Readings.Number) == 0)
        {
            return HasValues && (Possible & Readings.Date) != 0 && (length == 10
                ? style is { DatePattern: null, PrefersDate: true } && PlainValues.TryDate(text, length, out _)
                : IsKnownTimestamp(text, length));
        }

        // Only what changes nothing is let through: a number that is no longer, and no more fractional, than those so
        // far.
        var sign = *text == '-' ? 1 : 0;
        text += sign;
        length -= sign;
        var others = PlainValues.NonDigits(text, length);
        var whole = BitOperations.TrailingZeroCount(others | (1u << length));
        ref var range = ref Possible == Readings.DecimalComma ? ref _withComma : ref _withPoint;
        if ((uint)(length - 1) >= PlainValues.MaxDigits || (uint)(whole - 1) >= range.SafeDigits
            || (*text == '0' & whole > 1))
        {
            return false;
        }

        // While both marks are possible, a fraction is news.
        var mark = Possible switch { Readings.DecimalPoint => '.', Readings.DecimalComma => ',', _ => -1 };
        var scale = length - whole - 1;
        return others == 0
            || (others == 1u << whole && text[whole] == mark && range.IsFractional && scale <= range.Scale);
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        text = ValueParser.Trim(text);
        if (text.IsEmpty)
        {
            return;
        }

        HasValues = true;
        var fitting = ValueParser.TryParseBoolean(text, out _) ? Readings.Boolean : Readings.Text;
        fitting |= (Possible & Readings.Date) == 0 ? 0 : AddDate(text);
        fitting |= (Possible & Readings.Number) == 0 || fitting != 0 ? 0 : AddNumber(text);
        Possible &= fitting;
    }

    public void Merge(ColumnProfile other)
    {
        Possible &= other.Possible;
        HasValues |= other.HasValues;
        Sensitive ??= other.Sensitive;
        _hasTime |= other._hasTime;
        _hasZone |= other._hasZone;
        _withPoint = _withPoint.Merge(other._withPoint);
        _withComma = _withComma.Merge(other._withComma);
    }

    /// <summary>Keeps only these of the readings that remain, if that leaves any.</summary>
    public void Prefer(Readings readings) => Possible = (Possible & readings) == 0 ? Possible : Possible & readings;

    /// <summary>The column's type, and the style in which to read it.</summary>
    public (DataType Type, ValueStyle Style) Conclude() => (HasValues ? Possible : Readings.Text) switch
    {
        Readings.Boolean => (DataTypes.Boolean, style),
        Readings.DecimalComma => (_withComma.Type, style with { DecimalMark = ',' }),
        Readings.DecimalPoint or Readings.Number => (_withPoint.Type, style),
        Readings.Text => (DataTypes.String, style),
        var order => (
            !_hasTime ? DataTypes.Date : style.PrefersNtz && !_hasZone ? DataTypes.TimestampNtz : DataTypes.Timestamp,
            Sensitive is null ? style : style with { DayFirst = order != Readings.MonthFirst }),
    };

    [MethodImpl(Hot.Loop)]
    private bool IsKnownTimestamp(byte* text, int length) =>
        _hasTime && style is { DatePattern: null, TimestampPattern: null, NtzPattern: null }
        && PlainValues.TryTimestamp(text, length, out _, out _, out var isUtc) && (_hasZone || !isUtc);

    private Readings AddNumber(ReadOnlySpan<byte> text)
    {
        if (ValueParser.Special(text, style) is not null)
        {
            var endless = new NumberRange(0, 0, 0, IsFractional: true, IsFloating: true);
            (_withPoint, _withComma) = (_withPoint.Merge(endless), _withComma.Merge(endless));
            return Readings.Number;
        }

        var withPoint = (Possible & Readings.DecimalPoint) == 0 ? null : Measure(text, '.');
        var withComma = (Possible & Readings.DecimalComma) == 0 ? null : Measure(text, ',');
        (_withPoint, _withComma) = (_withPoint.Merge(withPoint ?? default), _withComma.Merge(withComma ?? default));
        Sensitive ??= withPoint == withComma ? null : Utf8Text.Decode(text);
        return (withPoint is null ? 0 : Readings.DecimalPoint) | (withComma is null ? 0 : Readings.DecimalComma);
    }

    private NumberRange? Measure(ReadOnlySpan<byte> text, char mark)
    {
        Span<byte> plain = stackalloc byte[NumberSpelling.MaxLength];
        if (NumberSpelling.Normalize(text, mark, plain) is not var (whole, scale, hasExponent, length))
        {
            return null;
        }

        // Leading zeros, a plus before many digits, and digits around an E mark a code or a telephone number.
        var isCode = (whole > 1 && plain[..length].TrimStart((byte)'-')[0] == '0')
            || (text[0] == '+' && whole >= 8 && scale < 0)
            || (hasExponent && scale < 0 && whole > 1 && !text[1..].ContainsAny("+-"u8))
            || (scale == 0 && !hasExponent);
        var isPlain = text.TrimStart((byte)'+').Length == length && text[^1] != '-';
        if ((style.IsLenient && isCode) || !(style.SpellsNumbers || isPlain))
        {
            return null;
        }

        var isFractional = scale >= 0 || hasExponent;
        var bits = isFractional || whole < 10 ? 32
            : !NumberText.TryParseInteger(plain[..length], allowFraction: false, out var value) ? 128
            : value == (int)value ? 32 : 64;
        return new NumberRange(whole, Math.Max(0, scale), bits, isFractional, hasExponent);
    }

    private Readings AddDate(ReadOnlySpan<byte> text)
    {
        if (style.PrefersDate && style.DatePattern?.Matches(text) == true)
        {
            return Readings.Date;
        }

        if (style.PrefersNtz && style.NtzPattern?.Matches(text) == true)
        {
            _hasTime = true;
            return Readings.Date;
        }

        if (style.TimestampPattern?.Matches(text) == true)
        {
            (_hasTime, _hasZone) = (true, true);
            return Readings.Date;
        }

        if (DateSpelling.Parse(text) is not var (dayFirst, monthFirst, time, zone)
            || (time is null && style.PrefersDate ? style.DatePattern : style.TimestampPattern) is not null
            || !(style.SpellsDates || text is [_, _, _, _, (byte)'-', _, _, (byte)'-', ..]))
        {
            return Readings.Text;
        }

        _hasTime |= time is not null || !style.PrefersDate;
        _hasZone |= zone is not null || (time is not null && style.NtzPattern is not null);
        Sensitive ??= dayFirst == monthFirst ? null : Utf8Text.Decode(text);
        return (dayFirst is null ? 0 : Readings.DayFirst) | (monthFirst is null ? 0 : Readings.MonthFirst);
    }
}

/// <summary>How large and how fine some numbers are.</summary>
/// <param name="WholeDigits">The most digits before the decimal mark.</param>
/// <param name="Scale">The most digits after it.</param>
/// <param name="Bits">The width that the integers among them need: 32, 64 or 128.</param>
/// <param name="IsFractional">Whether any is not written as an integer.</param>
/// <param name="IsFloating">Whether any has an exponent or is not finite.</param>
internal readonly record struct NumberRange(int WholeDigits, int Scale, int Bits, bool IsFractional, bool IsFloating)
{
    /// <summary>A number with up to so many digits before its mark needs no wider type than these do.</summary>
    public int SafeDigits { get; } = Math.Min(WholeDigits, Bits > 32 ? PlainValues.MaxDigits : 9);

    /// <summary>The narrowest type that keeps every integer exact. Text is the last resort.</summary>
    public DataType Type =>
        !IsFractional && Bits <= 64 ? (Bits <= 32 ? DataTypes.Integer : DataTypes.Long)
        : IsFractional && (WholeDigits <= PlainValues.MaxDigits || IsFloating) ? DataTypes.Double
        : WholeDigits + Scale <= DecimalType.MaxPrecision ? new DecimalType(DecimalType.MaxPrecision, Scale)
        : DataTypes.String;

    public NumberRange Merge(NumberRange other) => new(
        Math.Max(WholeDigits, other.WholeDigits),
        Math.Max(Scale, other.Scale),
        Math.Max(Bits, other.Bits),
        IsFractional || other.IsFractional,
        IsFloating || other.IsFloating);
}
