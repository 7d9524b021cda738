using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Types;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>
/// Appends parsed values to vectors of one type. What does not fit becomes null. Files and functions share the walk and
/// the plain cases, and each says how the other scalars are spelled. A string with no escapes is not copied, so the
/// text must live as long as the vectors.
/// </summary>
internal abstract unsafe class JsonConverter(DataType type)
{
    private readonly Node _root = new(type, "");
    private readonly JsonKeys _mapKeys = new();
    private VariantJson? _variants;

    private enum Form
    {
        Text,
        Long,
        Integer,
        Double,
        Boolean,
        Struct,
        Array,
        Map,
        Variant,
        Other,
    }

    /// <summary>How many slots have been filled, those of nulls too, since the caller last set it.</summary>
    public long Slots { get; set; }

    protected Utf8Builder Scratch { get; } = new();

    /// <summary>Whether an element that does not fit makes its whole array or map null.</summary>
    protected abstract bool SpoilsCollections { get; }

    /// <summary>Appends a value that is not null and is no plain case, or returns false.</summary>
    protected abstract bool TryAppendScalar(VectorBuilder column, JsonValue value);

    /// <summary>Is told of each value, or key of a map, that does not fit the type under a field's name.</summary>
    protected abstract void OnMisfit(string name, DataType type, JsonValue value);

    [MethodImpl(Hot.Inline)]
    protected void Append(VectorBuilder column, JsonValue value)
    {
        Slots += _root.Width;
        Append(_root, column, value);
    }

    /// <summary>Appends a struct that is null in all fields but those of one name.</summary>
    protected void AppendAsField(VectorBuilder column, string name, JsonValue value)
    {
        Slots += _root.Width;
        for (var i = 0; i < _root.Children.Length; i++)
        {
            Append(_root.Children[i], column.Children[i], _root.Children[i].Name == name ? value : default);
        }

        column.EndRow();
    }

    /// <summary>Appends an array of one element.</summary>
    protected void AppendAsElement(VectorBuilder column, JsonValue value)
    {
        Append(_root.Children[0], column.Children[0], value);
        column.EndRow();
    }

    /// <summary>False if the value has become null by not fitting.</summary>
    [MethodImpl(Hot.Inline)]
    private bool Append(Node node, VectorBuilder column, JsonValue value)
    {
        if (node.Form != Form.Text || value.Kind != JsonKind.String || value.IsIrregular)
        {
            return AppendPlain(node, column, value);
        }

        column.Append(StringView.Over(value.Start, value.Length));
        return true;
    }

    [MethodImpl(Hot.Loop)]
    private bool AppendPlain(Node node, VectorBuilder column, JsonValue value)
    {
        var kind = value.Kind;
        switch (node.Form)
        {
            case Form.Long when value.TryGetInt64(out var wide):
                column.Append(wide);
                return true;
            case Form.Integer when value.TryGetInt64(out var narrow) && narrow == (int)narrow:
                column.Append((int)narrow);
                return true;
            case Form.Double when value.IsNumber:
                column.Append(value.GetDouble());
                return true;
            case Form.Boolean when kind is JsonKind.True or JsonKind.False:
                column.Append(kind == JsonKind.True);
                return true;
            case Form.Struct when kind == JsonKind.Object:
                AppendStruct(node, column, value);
                return true;
            case Form.Array when kind == JsonKind.Array:
                return AppendArray(node, column, value);
            default:
                return AppendOther(node, column, value);
        }
    }

    [MethodImpl(Hot.Loop)]
    private bool AppendOther(Node node, VectorBuilder column, JsonValue value)
    {
        switch (node.Form, value.Kind)
        {
            case (Form.Variant, not JsonKind.Missing):
                column.AppendBytes((_variants ??= new()).Encode(value));
                return true;
            case (_, JsonKind.Missing or JsonKind.Null):
                column.AppendNull();
                return true;
            case (Form.Text, JsonKind.String):
                column.AppendBytes(value.Unescaped(Scratch));
                return true;
            case (Form.Map, JsonKind.Object):
                return AppendMap(node, column, value);
            case var _ when TryAppendScalar(column, value):
                return true;
            default:
                OnMisfit(node.Name, column.Type, value);
                column.AppendNull();
                return false;
        }
    }

    // Of a key that is repeated, the last value counts. A type never contains itself, so one array of values serves.
    [MethodImpl(Hot.Loop)]
    private void AppendStruct(Node node, VectorBuilder column, JsonValue value)
    {
        var (keys, found, fields) = (node.Keys!, node.Found, node.Children);
        found.AsSpan().Clear();
        foreach (var member in value.Members)
        {
            // The first place takes the values that nobody wants.
            found[keys.IndexOf(member.Key) + 1] = member;
        }

        for (var i = 0; i < fields.Length; i++)
        {
            Append(fields[i], column.Children[i], found[node.KeyOfField[i] + 1]);
        }

        column.EndRow();
    }

    [MethodImpl(Hot.Loop)]
    private bool AppendArray(Node node, VectorBuilder column, JsonValue value)
    {
        var (element, elements, fits) = (node.Children[0], column.Children[0], true);
        foreach (var item in value.Elements)
        {
            Slots += element.Width;
            fits &= Append(element, elements, item);
        }

        return EndCollection(column, fits);
    }

    [MethodImpl(Hot.Loop)]
    private bool AppendMap(Node node, VectorBuilder column, JsonValue value)
    {
        var (entries, fits) = (node.Entries!, true);
        entries.Clear();
        _mapKeys.Clear();
        foreach (var member in value.Members)
        {
            if (_mapKeys.Add(member.Key) is var place && place < entries.Count)
            {
                entries[place] = member;
            }
            else
            {
                entries.Add(member);
            }
        }

        foreach (var entry in entries)
        {
            Slots += 1 + node.Children[1].Width;
            if (node.Children[0].Form == Form.Text
                ? Append(node.Children[0], column.Children[0], entry.Key)
                : TryAppendKey(node, column.Children[0], entry.Key))
            {
                fits &= Append(node.Children[1], column.Children[1], entry);
            }
        }

        return EndCollection(column, fits);
    }

    private bool TryAppendKey(Node map, VectorBuilder keys, JsonValue key)
    {
        var fits = TryAppendScalar(keys, key);
        if (!fits)
        {
            OnMisfit(map.Name, keys.Type, key);
        }

        return fits;
    }

    [MethodImpl(Hot.Inline)]
    private bool EndCollection(VectorBuilder column, bool fits)
    {
        column.EndRow();
        if (fits || !SpoilsCollections)
        {
            return true;
        }

        column.NullLastRow();
        return false;
    }

    /// <summary>A place in the type, under the name of the nearest field.</summary>
    private sealed class Node
    {
        public Node(DataType type, string name)
        {
            Name = name;
            Form = type switch
            {
                StringType => Form.Text,
                LongType => Form.Long,
                IntegerType => Form.Integer,
                DoubleType => Form.Double,
                BooleanType => Form.Boolean,
                StructType => Form.Struct,
                ArrayType => Form.Array,
                MapType => Form.Map,
                VariantType => Form.Variant,
                _ => Form.Other,
            };
            Entries = type is MapType ? [] : null;
            if (type is not StructType row)
            {
                Children = [.. type.ChildTypes.Select(child => new Node(child, name))];
                return;
            }

            Keys = new();
            Children = [.. row.Fields.Select(field => new Node(field.DataType, field.Name))];
            KeyOfField = [.. row.Fields.Select(field => Keys.Add(Utf8Text.Encode(field.Name)))];
            Found = new JsonValue[Keys.Count + 1];
            Width += Children.Sum(field => field.Width);
        }

        public string Name { get; }

        public Form Form { get; }

        public Node[] Children { get; }

        /// <summary>The slots that a value fills even if it is null.</summary>
        public int Width { get; } = 1;

        public JsonKeys? Keys { get; }

        public int[] KeyOfField { get; } = [];

        public JsonValue[] Found { get; } = [];

        public List<JsonValue>? Entries { get; }
    }
}
