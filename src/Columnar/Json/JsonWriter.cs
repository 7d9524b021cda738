using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>Appends the text of a row that is not null, with no quotes or escapes.</summary>
internal delegate Utf8Builder ScalarText(Utf8Builder text, ColumnVector column, int row);

/// <summary>The one writer of JSON, from vectors of any shape. It belongs to one task.</summary>
/// <param name="type">The type of the values.</param>
/// <param name="skipsNulls">Whether a struct's null fields are left out.</param>
/// <param name="layout">How the text looks.</param>
/// <param name="spell">Writes decimals, variants, the keys of maps, and what JSON has no type for.</param>
internal sealed class JsonWriter(DataType type, bool skipsNulls, JsonLayout layout, ScalarText spell)
{
    private readonly Node _root = new(type);
    private readonly Utf8Builder _scratch = new();

    public Utf8Builder Append(Utf8Builder text, ColumnVector column, int row)
    {
        var start = text.Length;
        return layout.Apply(Append(text, _root, column, row), start);
    }

    /// <summary>Appends a row of some columns as an object. The writer's type is their struct.</summary>
    public Utf8Builder Append(Utf8Builder text, ColumnVector[] columns, int row)
    {
        var start = text.Length;
        return layout.Apply(AppendObject(text, _root, columns, row), start);
    }

    [MethodImpl(Hot.Loop)]
    private Utf8Builder Append(Utf8Builder text, Node node, ColumnVector column, int row) => node.Type switch
    {
        _ when column.IsNull(row) => text.Append("null"u8),
        StringType => text.AppendJsonString(column.Get<StringView>(row).Span),
        LongType => text.AppendNumber(column.Get<long>(row)),
        IntegerType => text.AppendNumber(column.Get<int>(row)),
        DoubleType => text.AppendJsonFloat(column.Get<double>(row)),
        BooleanType => text.Append(column.Get<bool>(row) ? "true"u8 : "false"u8),
        StructType => AppendObject(text, node, column.Storage.Children, column.StorageRow(row)),
        ArrayType or MapType => AppendEntries(text, node, column.Storage.Children, column.Get<ListView>(row)),
        FloatType => text.AppendJsonFloat(column.Get<float>(row)),
        BinaryType => text.AppendJsonBinary(column.Get<StringView>(row).Span),
        NumericType or VariantType => spell(text, column, row),
        _ => AppendSpelled(text, column, row),
    };

    private Utf8Builder AppendSpelled(Utf8Builder text, ColumnVector column, int row) =>
        text.AppendJsonString(spell(_scratch.Clear(), column, row).Written);

    [MethodImpl(Hot.Loop)]
    private Utf8Builder AppendObject(Utf8Builder text, Node node, ColumnVector[] fields, int row)
    {
        var start = text.Append('{').Length;
        for (var i = 0; i < fields.Length; i++)
        {
            if (!skipsNulls || !fields[i].IsNull(row))
            {
                Append(text.Separate(start).Append(node.Labels[i]), node.Children[i], fields[i], row);
            }
        }

        return text.Append('}');
    }

    [MethodImpl(Hot.Loop)]
    private Utf8Builder AppendEntries(Utf8Builder text, Node node, ColumnVector[] children, ListView entries)
    {
        var isMap = node.Type is MapType;
        var start = text.Append(isMap ? '{' : '[').Length;
        for (var entry = entries.Offset; entry < entries.End; entry++)
        {
            text.Separate(start);
            if (isMap)
            {
                AppendSpelled(text, children[0], entry).Append(':');
            }

            Append(text, node.Children[^1], children[^1], entry);
        }

        return text.Append(isMap ? '}' : ']');
    }

    private sealed class Node(DataType type)
    {
        public DataType Type => type;

        public Node[] Children { get; } = [.. type.ChildTypes.Select(child => new Node(child))];

        /// <summary>Each field's name, in quotes and with its colon.</summary>
        public byte[][] Labels { get; } = type is StructType row ? [.. row.Fields.Select(Label)] : [];

        private static byte[] Label(StructField field) =>
            new Utf8Builder().AppendJsonString(Utf8Text.Encode(field.Name)).Append(':').Written.ToArray();
    }
}
