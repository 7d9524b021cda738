using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Values;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// Appends JSON values to vectors. What does not fit becomes null, and the first such problem is kept.
/// </summary>
internal sealed class JsonConverter(ValueStyle style, JsonForms forms, bool hasValueColumn)
{
    private static readonly ValueStyle PlainNumbers = ValueStyle.Plain(new FramesConf());

    private readonly Dictionary<DataType, Members> _members = new(ReferenceEqualityComparer.Instance);
    private readonly Utf8Builder _text = new();
    private string? _problem;

    /// <summary>Appends one row, and returns what is wrong with its record, if anything.</summary>
    public string? AppendRecord(VectorBuilder rows, JsonRecord record)
    {
        _problem = record.Problem;
        if (record.Value.ValueKind is JsonValueKind.Object)
        {
            AppendObject(rows, record.Value);
            return _problem;
        }

        var isValue = record.Value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);
        foreach (var (field, column) in ((StructType)rows.Type).Fields.Zip(rows.Children))
        {
            Append(column, isValue && field.Name == JsonReader.ValueColumn ? record.Value : default, field.Name);
        }

        rows.EndRow();
        return _problem ?? (isValue && !hasValueColumn ? "The record is not a JSON object." : null);
    }

    private void Append(VectorBuilder column, JsonElement value, string name)
    {
        switch (value.ValueKind, column.Type)
        {
            case (JsonValueKind.Undefined or JsonValueKind.Null, _):
                column.AppendNull();
                break;
            case (JsonValueKind.Object, StructType):
                AppendObject(column, value);
                break;
            case (JsonValueKind.Array, ArrayType):
                foreach (var element in value.EnumerateArray())
                {
                    Append(column.Children[0], element, name);
                }

                column.EndRow();
                break;
            case (JsonValueKind.Object, MapType):
                AppendMap(column, value, name);
                break;
            case (JsonValueKind.Object or JsonValueKind.Array, StringType):
                column.AppendBytes(_text.Clear().AppendJson(value).Written);
                break;
            case (JsonValueKind.String, _) when IsAllowed(value, column.Type) && column.TryAppend(TextOf(value), style):
            case (not JsonValueKind.String, NumericType or BooleanType
                or StringType) when column.TryAppend(JsonMarshal.GetRawUtf8Value(value), PlainNumbers):
                break;
            case (JsonValueKind.Number, TimestampType)
                when value.TryGetInt64(out var seconds) && seconds is < 1L << 43 and > -(1L << 43):
                column.Append(seconds * Micros.PerSecond);
                break;
            default:
                var shown = BadRecords.Show(JsonMarshal.GetRawUtf8Value(value));
                _problem ??= $"The key {name} is {column.Type}, and {shown} is not one.";
                column.AppendNull();
                break;
        }
    }

    private static ReadOnlySpan<byte> TextOf(JsonElement value) =>
        JsonMarshal.GetRawUtf8Value(value)[1..^1] is var raw && !raw.Contains((byte)'\\')
            ? raw
            : Utf8Text.Encode(JsonText.StringOf(value));

    private bool IsAllowed(JsonElement text, DataType type) => forms.HasFlag(JsonForms.NonFinite)
        || type is not (FloatType or DoubleType) || TextOf(text).ContainsAnyInRange((byte)'0', (byte)'9');

    // Of a key that is repeated, the last value counts.
    private void AppendObject(VectorBuilder column, JsonElement value)
    {
        if (!_members.TryGetValue(column.Type, out var members))
        {
            _members[column.Type] = members = new Members((StructType)column.Type);
        }

        var values = members.Match(value);
        for (var i = 0; i < values.Length; i++)
        {
            Append(column.Children[i], values[i], members.Fields[i].Name);
        }

        column.EndRow();
    }

    private void AppendMap(VectorBuilder column, JsonElement value, string name)
    {
        foreach (var (key, entry) in value.EnumerateObject()
            .GroupBy(JsonText.NameOf, (key, entries) => (key, entries.Last().Value)))
        {
            if (column.Children[0].TryAppend(Utf8Text.Encode(key), style))
            {
                Append(column.Children[1], entry, name);
            }
            else
            {
                _problem ??= $"The keys of {name} are {column.Children[0].Type}, and '{key}' is not one.";
            }
        }

        column.EndRow();
    }

    /// <summary>
    /// Finds the properties of an object that are a struct's fields. A type never contains itself, so one array serves.
    /// </summary>
    private sealed class Members(StructType type)
    {
        private readonly JsonElement[] _values = new JsonElement[type.Fields.Count];
        private readonly List<(byte[] Key, int Field)> _lastOrder = [];
        private readonly Dictionary<string, int> _positions =
            type.Fields.Index().DistinctBy(field => field.Item.Name)
                .ToDictionary(field => field.Item.Name, field => field.Index);

        public IReadOnlyList<StructField> Fields => type.Fields;

        public JsonElement[] Match(JsonElement value)
        {
            Array.Clear(_values);
            var position = 0;
            foreach (var property in value.EnumerateObject())
            {
                // Records mostly have their keys in the same order, which saves making a string of each.
                var key = JsonMarshal.GetRawUtf8PropertyName(property);
                if (position == _lastOrder.Count || !key.SequenceEqual(_lastOrder[position].Key))
                {
                    _lastOrder.RemoveRange(position, _lastOrder.Count - position);
                    _lastOrder.Add((key.ToArray(), _positions.GetValueOrDefault(JsonText.NameOf(property), -1)));
                }

                if (_lastOrder[position++].Field is >= 0 and var field)
                {
                    _values[field] = property.Value;
                }
            }

            return _values;
        }
    }
}
