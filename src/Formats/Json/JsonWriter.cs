using Frames.Columnar.Values;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>Writes an object on each line.</summary>
internal sealed class JsonWriter(
    Stream stream, LineWriter.Output output, StructType schema, ValueStyle style, bool skipsNulls, JsonLayout layout)
    : LineWriter(stream, output)
{
    private readonly Utf8Builder _value = new();
    private readonly Dictionary<StructType, byte[][]> _names = new(ReferenceEqualityComparer.Instance);

    protected override void AppendRow(ColumnVector[] columns, int row)
    {
        var start = Text.Length;
        AppendObject(schema, columns, row);
        layout.Apply(Text, start);
    }

    private void AppendObject(StructType type, ColumnVector[] fields, int row)
    {
        if (!_names.TryGetValue(type, out var names))
        {
            _names[type] = names =
            [
                .. type.Fields.Select(field =>
                    _value.Clear().AppendJsonString(Utf8Text.Encode(field.Name)).Written.ToArray())
            ];
        }

        var start = Text.Append('{').Length;
        for (var i = 0; i < fields.Length; i++)
        {
            if (!skipsNulls || !fields[i].IsNull(row))
            {
                Text.Append(Text.Length > start ? ","u8 : []).Append(names[i]).Append(':');
                Append(type.ChildTypes[i], fields[i], row);
            }
        }

        Text.Append('}');
    }

    private void Append(DataType type, ColumnVector column, int row)
    {
        if (column.IsNull(row))
        {
            Text.Append("null"u8);
        }
        else if (type is StructType fields)
        {
            AppendObject(fields, column.Storage.Children, column.StorageRow(row));
        }
        else if (type is ArrayType or MapType)
        {
            AppendEntries(type, column.Storage.Children, column.Get<ListView>(row));
        }
        else
        {
            // NaN and the infinities, which end in a letter, are no JSON numbers.
            var value = _value.Clear().AppendValue(column, row, style).Written;
            if (type is BooleanType || (type is NumericType && value[^1] <= '9'))
            {
                Text.Append(value);
            }
            else
            {
                Text.AppendJsonString(value);
            }
        }
    }

    private void AppendEntries(DataType type, ColumnVector[] children, ListView entries)
    {
        Text.Append(type is MapType ? '{' : '[');
        for (var entry = entries.Offset; entry < entries.End; entry++)
        {
            Text.Append(entry > entries.Offset ? ","u8 : []);
            if (type is MapType)
            {
                Text.AppendJsonString(_value.Clear().AppendValue(children[0], entry, style).Written).Append(':');
            }

            Append(type.ChildTypes[^1], children[^1], entry);
        }

        Text.Append(type is MapType ? '}' : ']');
    }
}
