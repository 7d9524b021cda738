using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Values;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// What has been seen at one place of some JSON values, from which its type follows. Where kinds conflict the type is
/// text, which holds the JSON itself, so nothing is lost.
/// </summary>
internal sealed class JsonShape(ValueStyle style, bool infersDates)
{
    private const int MaxFields = 20_480;

    private readonly ColumnProfile _strings = new(style, infersDates ? Readings.Date : Readings.Text);
    private readonly List<(string Name, byte[] Utf8, JsonShape Shape)> _fields = [];
    private readonly Dictionary<string, int> _positions = [];
    private JsonShape? _element;
    private NumberRange _numbers;
    private Kinds _kinds;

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

    public void Add(JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.True or JsonValueKind.False:
                _kinds |= Kinds.Boolean;
                break;
            case JsonValueKind.Number:
                _kinds |= Kinds.Number;
                _numbers = _numbers.Merge(RangeOf(value));
                break;
            case JsonValueKind.String:
                var text = JsonMarshal.GetRawUtf8Value(value)[1..^1];
                _kinds |= text.SequenceEqual("NaN"u8) || text.TrimStart((byte)'-').SequenceEqual("Infinity"u8)
                    ? Kinds.NotFinite
                    : Kinds.Text;
                if (_strings.Possible != Readings.Text)
                {
                    // An empty string is a value here, and no date.
                    _strings.Add(ValueParser.Trim(text).IsEmpty ? "-"u8 : text);
                }

                break;
            case JsonValueKind.Array:
                _kinds |= Kinds.Array;
                foreach (var element in value.EnumerateArray())
                {
                    (_element ??= new JsonShape(style, infersDates)).Add(element);
                }

                break;
            case JsonValueKind.Object:
                _kinds |= Kinds.Object;
                var expected = 0;
                foreach (var property in value.EnumerateObject())
                {
                    // Records mostly have their keys in the same order, which saves making a string of each.
                    var isExpected = expected < _fields.Count
                        && JsonMarshal.GetRawUtf8PropertyName(property).SequenceEqual(_fields[expected].Utf8);
                    expected = isExpected ? expected : PositionOf(JsonText.NameOf(property));
                    _fields[expected++].Shape.Add(property.Value);
                }

                break;
        }
    }

    /// <summary>The orders of day and month that some place leaves no doubt of.</summary>
    public Readings DateOrders() => _fields.Select(field => field.Shape).Append(_element).OfType<JsonShape>().Aggregate(
        _strings is { Sensitive: not null, IsAmbiguous: false } ? _strings.Possible : Readings.Text,
        (orders, inner) => orders | inner.DateOrders());

    public JsonShape Field(string name) => _fields[PositionOf(name)].Shape;

    public void Merge(JsonShape other)
    {
        _kinds |= other._kinds;
        _numbers = _numbers.Merge(other._numbers);
        _strings.Merge(other._strings);
        other._fields.ForEach(field => Field(field.Name).Merge(field.Shape));
        if (other._element is not null)
        {
            (_element ??= new JsonShape(style, infersDates)).Merge(other._element);
        }
    }

    /// <summary>The fields, as they first appeared or, as Spark has them, by name.</summary>
    public StructType ToStruct(JsonTyping typing) => new(
        (typing.SortsFields ? _fields.OrderBy(field => field.Name, StringComparer.Ordinal) : _fields.AsEnumerable())
            .Select(field => new StructField(field.Name, field.Shape.ToType(typing))));

    private static NumberRange RangeOf(JsonElement number)
    {
        var text = JsonMarshal.GetRawUtf8Value(number).TrimStart((byte)'-');
        var whole = text.IndexOfAny(".eE"u8);
        return whole < 0
            ? new NumberRange(text.Length, 0, text.Length < 19 || number.TryGetInt64(out _) ? 64 : 128, false, false)
            : new NumberRange(whole, text.Length - whole - 1, 64, IsFractional: true, text.ContainsAny("eE"u8));
    }

    private DataType ToType(JsonTyping typing) => _kinds switch
    {
        Kinds.Object when _fields.Count > 0 => ToStruct(typing),
        Kinds.Array => new ArrayType(_element?.ToType(typing) ?? DataTypes.String),
        _ when typing.PrimitivesAsString => DataTypes.String,
        Kinds.Boolean => DataTypes.Boolean,
        Kinds.Number => _numbers.Type,
        Kinds.Number | Kinds.NotFinite => DataTypes.Double,

        Kinds.Text when _strings.Sensitive is null || (_strings.Possible & typing.DateOrder) != 0 =>
            _strings.Conclude().Type,
        _ => DataTypes.String,
    };

    private int PositionOf(string name)
    {
        if (_positions.TryAdd(name, _fields.Count))
        {
            _fields.Add(_fields.Count < MaxFields
                ? (name, Utf8Text.Encode(name), new JsonShape(style, infersDates))
                : throw new InvalidDataException(
                    $"Its objects have more than {MaxFields} keys. Give a schema that reads them as a map."));
        }

        return _positions[name];
    }
}

/// <summary>How a schema is inferred. A date that could be read two ways is one only in the given order.</summary>
internal sealed record JsonTyping(bool SortsFields, bool PrimitivesAsString, Readings DateOrder);
