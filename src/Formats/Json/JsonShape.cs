using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// What has been seen at one place of some JSON values, from which its type follows. Where kinds conflict the type is
/// text, which holds the JSON itself, so nothing is lost.
/// </summary>
internal sealed unsafe class JsonShape(JsonTyping typing)
{
    private const int MaxFields = 20_480;

    private readonly ColumnProfile _strings = new(typing.Style, typing.InfersDates ? Readings.Date : Readings.Text);
    private readonly List<(string Name, JsonShape Shape)> _fields = [];
    private JsonKeys? _keys;
    private JsonShape? _element;
    private NumberRange _numbers;
    private Kinds _kinds;
    private bool _hasText;

    // Once there has been plain text, no other string can change the type.
    private bool _isText;

    [Flags]
    private enum Kinds
    {
        None = 0,
        Boolean = 1,
        Number = 2,
        Text = 4,
        NotFinite = 8,
        Object = 16,
        Array = 32,
    }

    [MethodImpl(Hot.Inline)]
    public void Add(JsonValue value)
    {
        switch (value.Kind)
        {
            case JsonKind.String when _isText:
            case JsonKind.Integer or JsonKind.Fraction when IsWithinRange(value):
                break;
            case JsonKind.True or JsonKind.False:
                _kinds |= Kinds.Boolean;
                break;
            case JsonKind.Array:
                AddElements(value);
                break;
            case JsonKind.Object:
                AddMembers(value);
                break;
            default:
                AddScalar(value);
                break;
        }
    }

    /// <summary>The orders of day and month that some place leaves no doubt of.</summary>
    public Readings DateOrders() => _fields.Select(field => field.Shape).Append(_element).OfType<JsonShape>().Aggregate(
        _strings is { Sensitive: not null, IsAmbiguous: false } ? _strings.Possible : Readings.Text,
        (orders, inner) => orders | inner.DateOrders());

    public JsonShape Field(string name) => FieldAt((_keys ??= new()).Add(Utf8Text.Encode(name)));

    /// <summary>Notes text that is no JSON value: that of a bad record.</summary>
    public void AddText() => _hasText = true;

    public void Merge(JsonShape other)
    {
        _kinds |= other._kinds;
        _hasText |= other._hasText;
        _numbers = _numbers.Merge(other._numbers);
        _strings.Merge(other._strings);
        other._fields.ForEach(field => Field(field.Name).Merge(field.Shape));
        if (other._element is not null)
        {
            (_element ??= new JsonShape(typing)).Merge(other._element);
        }
    }

    /// <summary>The fields, as they first appeared or, as Spark has them, by name.</summary>
    /// <param name="dateOrder">The order in which a date that could be read two ways is one.</param>
    public StructType ToStruct(Readings dateOrder) => new(
        (typing.SortsFields ? _fields.OrderBy(field => field.Name, StringComparer.Ordinal) : _fields.AsEnumerable())
            .Where(field => !(typing.DropsNullFields && field.Shape.IsAllNull()))
            .Select(field => new StructField(field.Name, field.Shape.ToType(dateOrder))));

    private static NumberRange? DecimalRange(ReadOnlySpan<byte> text) =>
        NumberText.TryMeasureDecimal(text, out var precision, out var scale) && precision <= DecimalType.MaxPrecision
            ? new NumberRange((int)(precision - scale), (int)scale, 64, IsFractional: true, IsFloating: false)
            : null;

    [MethodImpl(Hot.Loop)]
    private void AddElements(JsonValue array)
    {
        _kinds |= Kinds.Array;
        foreach (var element in array.Elements)
        {
            (_element ??= new JsonShape(typing)).Add(element);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void AddMembers(JsonValue value)
    {
        _kinds |= Kinds.Object;
        var keys = _keys ??= new();
        foreach (var member in value.Members)
        {
            FieldAt(keys.Add(member.Key)).Add(member);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void AddScalar(JsonValue value)
    {
        if (value.IsNumber)
        {
            _kinds |= Kinds.Number;
            _numbers = _numbers.Merge(RangeOf(value));
        }
        else if (value.Kind == JsonKind.NonFinite)
        {
            _kinds |= Kinds.Number | Kinds.NotFinite;
        }
        else if (value.Kind == JsonKind.String
            && (value.Length == 0 || !_strings.TryAddPlain(value.Start, value.Length)))
        {
            AddString(value.Content);
        }
    }

    /// <summary>Whether a short number is sure to be no longer and no finer than those so far.</summary>
    [MethodImpl(Hot.Inline)]
    private bool IsWithinRange(JsonValue number)
    {
        var sign = *number.Start == '-' ? 1 : 0;
        var length = number.Length - sign;
        var whole =
            BitOperations.TrailingZeroCount(PlainValues.NonDigits(number.Start + sign, length) | (1u << length));
        return length <= PlainValues.MaxDigits && whole <= _numbers.WholeDigits && length - whole - 1 <= _numbers.Scale
            && !typing.PrefersDecimal;
    }

    private void AddString(ReadOnlySpan<byte> text)
    {
        if (typing.PrefersDecimal && DecimalRange(text) is { } range)
        {
            _kinds |= Kinds.Number;
            _numbers = _numbers.Merge(range);
        }
        else
        {
            var isNotFinite = text.SequenceEqual("NaN"u8) || text.TrimStart((byte)'-').SequenceEqual("Infinity"u8);
            _kinds |= isNotFinite && typing.AllowsNonFinite ? Kinds.NotFinite : Kinds.Text;
            _hasText |= !text.IsEmpty;
            if (_strings.Possible != Readings.Text)
            {
                // An empty string is a value here, and no date.
                _strings.Add(ValueParser.Trim(text).IsEmpty ? "-"u8 : text);
            }

            _isText = _hasText && _kinds.HasFlag(Kinds.Text) && _strings.Possible == Readings.Text;
        }
    }

    private NumberRange RangeOf(JsonValue number)
    {
        // Beside decimals, an integer counts as wide as any BIGINT.
        const int LongDigits = 20;
        var text = number.Content.TrimStart((byte)'-');
        var whole = text.IndexOfAny(".eE"u8);
        return whole < 0
            ? new NumberRange(
                Math.Max(text.Length, typing.PrefersDecimal ? LongDigits : 0),
                0,
                text.Length < 19 || number.TryGetInt64(out _) ? 64 : 128,
                IsFractional: false,
                IsFloating: false)
            : (typing.PrefersDecimal ? DecimalRange(text) : null)
                ?? new NumberRange(whole, text.Length - whole - 1, 64, IsFractional: true, text.ContainsAny("eE"u8));
    }

    /// <summary>Whether nothing was seen but null and empty strings, arrays and objects.</summary>
    private bool IsAllNull() => (_kinds & (Kinds.Boolean | Kinds.Number)) == 0 && !_hasText
        && _element?.IsAllNull() != false && _fields.TrueForAll(field => field.Shape.IsAllNull());

    private DataType ToType(Readings dateOrder) => _kinds switch
    {
        Kinds.Object when _fields.Count > 0 => ToStruct(dateOrder),
        Kinds.Array => new ArrayType(_element?.ToType(dateOrder) ?? DataTypes.String),
        _ when typing.PrimitivesAsString => DataTypes.String,
        Kinds.Boolean => DataTypes.Boolean,
        Kinds.Number when typing.PrefersDecimal && _numbers is { IsFractional: true, IsFloating: false } =>
            _numbers.WholeDigits + _numbers.Scale is <= DecimalType.MaxPrecision and var precision
                ? new DecimalType(precision, _numbers.Scale)
                : DataTypes.Double,
        Kinds.Number => _numbers.Type,
        Kinds.Number | Kinds.NotFinite => DataTypes.Double,

        Kinds.Text when _strings.Sensitive is null || (_strings.Possible & dateOrder) != 0 =>
            _strings.Conclude().Type,
        _ => DataTypes.String,
    };

    [MethodImpl(Hot.Inline)]
    private JsonShape FieldAt(int position) => position < _fields.Count ? _fields[position].Shape : AddField();

    private JsonShape AddField()
    {
        _fields.Add(_fields.Count < MaxFields
            ? (Utf8Text.Decode(_keys![_fields.Count]), new JsonShape(typing))
            : throw new InvalidDataException(
                $"Its objects have more than {MaxFields} keys. Give a schema that reads them as a map."));
        return _fields[^1].Shape;
    }
}

/// <summary>How the options say that a schema is inferred.</summary>
internal sealed class JsonTyping(ReadRequest request, ValueStyle style)
{
    public ValueStyle Style => style;

    public bool SortsFields { get; } = !request.Detects;

    public bool InfersDates { get; } = request.Options.Get(JsonOptions.InferTimestamp) ?? request.Detects;

    public bool PrimitivesAsString { get; } = request.Options.Get(JsonOptions.PrimitivesAsString) ?? false;

    public bool PrefersDecimal { get; } = request.Options.Get(RecordOptions.PrefersDecimal) ?? false;

    public bool DropsNullFields { get; } = request.Options.Get(JsonOptions.DropFieldIfAllNull) ?? false;

    public bool AllowsNonFinite { get; } = JsonOptions.FormsOf(request.Options).HasFlag(JsonForms.NonFinite);
}
