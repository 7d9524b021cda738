using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>Appends the text of a row that is not null, with no quotes or escapes.</summary>
internal delegate Utf8Builder ScalarText(Utf8Builder text, ColumnVector column, int row);

/// <summary>The one writer of JSON, from vectors of any shape. It belongs to one task.</summary>
/// <param name="type">The type of the values.</param>
/// <param name="skipsNulls">Whether a struct's null fields are left out.</param>
/// <param name="layout">How the text looks.</param>
/// <param name="spell">Writes decimals, variants, the keys of maps, and what JSON has no type for.</param>
internal sealed unsafe class JsonWriter(DataType type, bool skipsNulls, JsonLayout layout, ScalarText spell)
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

    [MethodImpl(Hot.Inline)]
    private static bool IsNull(ColumnVector column, int row) =>
        !Bitmap.IsValid(column.Storage.Validity, column.StorageRow(row));

    [MethodImpl(Hot.Inline)]
    private Utf8Builder Append(Utf8Builder text, Node node, ColumnVector column, int row) =>
        IsNull(column, row) ? text.Append("null"u8)
        : node.IsText ? text.AppendJsonString(in column.Get<StringView>(row))
        : AppendOther(text, node, column, row);

    [MethodImpl(Hot.Loop)]
    private Utf8Builder AppendOther(Utf8Builder text, Node node, ColumnVector column, int row) => node.Physical switch
    {
        PhysicalType.Struct => AppendObject(text, node, column.Storage.Children, column.StorageRow(row)),
        PhysicalType.List => AppendEntries(text, node, column.Storage.Children, column.Get<ListView>(row)),
        PhysicalType.Int64 when node.IsWhole => text.AppendNumber(column.Get<long>(row)),
        PhysicalType.Int32 when node.IsWhole => text.AppendNumber(column.Get<int>(row)),
        PhysicalType.Double => text.AppendJsonFloat(column.Get<double>(row)),
        PhysicalType.Float => text.AppendJsonFloat(column.Get<float>(row)),
        PhysicalType.Boolean when node.Type is BooleanType => text.Append(column.Get<bool>(row) ? "true"u8 : "false"u8),
        _ when node.Type is BinaryType => text.AppendJsonBinary(column.Get<StringView>(row).Span),
        _ when node.Type is NumericType or VariantType => spell(text, column, row),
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
            if (!skipsNulls || !IsNull(fields[i], row))
            {
                Append(text.Separate(start).Append(node.Labels[i]), node.Children[i], fields[i], row);
            }
        }

        return text.Append('}');
    }

    [MethodImpl(Hot.Loop)]
    private Utf8Builder AppendEntries(Utf8Builder text, Node node, ColumnVector[] children, ListView entries)
    {
        var isMap = children.Length == 2;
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
        public DataType Type { get; } = type;

        public PhysicalType Physical { get; } = type.Physical;

        public bool IsText { get; } = type is StringType;

        public bool IsWhole { get; } = type is IntegralType;

        public Node[] Children { get; } = [.. type.ChildTypes.Select(child => new Node(child))];

        /// <summary>Each field's name, in quotes and with its colon.</summary>
        public byte[][] Labels { get; } = type is StructType row ? [.. row.Fields.Select(Label)] : [];

        private static byte[] Label(StructField field) =>
            new Utf8Builder().AppendJsonString(Utf8Text.Encode(field.Name)).Append(':').Written.ToArray();
    }
}
