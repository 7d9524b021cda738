using System.Xml;
using System.Xml.Linq;
using Frames.Columnar.Options;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// Maps an XML element to a struct and back. A child element is a field, and repeated ones are an array. An attribute
/// is a field whose name has a prefix, and the text beside those is the field <c>_VALUE</c>.
/// </summary>
internal sealed class XmlRecords(DocumentOptions options, XmlStyle style)
{
    private const int MaxDepth = 256;

    private bool _isMalformed;

    /// <summary>The root element of a text, or null if that is malformed, has a DTD or is nested too deeply.</summary>
    public static XElement? Parse(string text)
    {
        try
        {
            using (var scanner = XmlReader.Create(new StringReader(text)))
            {
                while (scanner.Read())
                {
                    if (scanner.Depth > MaxDepth)
                    {
                        return null;
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text));
            return XDocument.Load(reader).Root;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public object? Read(string text, StructType type)
    {
        var value = Parse(text) is { } root ? Convert([root], type) : null;
        return value is null || _isMalformed ? options.Malformed(value, type, text) : value;
    }

    public StructType Infer(XElement element) =>
        InferredTypes.Struct(Members(element).Select(InferField), DataTypes.String);

    public string Write(object?[] fields, DataType type) =>
        string.Concat(Write(style.RowTag, fields, type, style.Indent is "" ? "" : "\n")).TrimStart('\n');

    private static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;");

    /// <summary>An element's attributes, children and text, by the names of their fields.</summary>
    private ILookup<string, XObject> Members(XElement element) => element.Nodes()
        .Where(node => node is XElement || (node is XText text && !string.IsNullOrWhiteSpace(text.Value)))
        .Concat<XObject>(style.HasAttributes ? element.Attributes() : [])
        .ToLookup(style.NameOf);

    private StructField InferField(IGrouping<string, XObject> named)
    {
        // Where some of the elements have members, the text of the others is their value field.
        var types = named.Select(InferMember).ToList();
        var type = InferredTypes.Merge(
            types.Exists(each => each is StructType) ? types.Select(AsStruct) : types, DataTypes.String);
        return new(named.Key, types.Count > 1 ? new ArrayType(type) : type);

        DataType AsStruct(DataType each) =>
            each is StructType or NullType ? each : new StructType(new StructField(style.ValueTag, each));
    }

    private DataType InferMember(XObject node) =>
        node is XElement element && Members(element).Any(named => named.Key != style.ValueTag) ? Infer(element)
            : InferText(style.TextOf(node));

    private DataType InferText(string text) => text == "" || text == style.NullValue ? DataTypes.Null
        : options.Given.Get(RecordOptions.InferSchema) == false ? DataTypes.String
        : options.Infer(
            text,
            DataTypes.Long,
            options.Given.Get(RecordOptions.PrefersDecimal) == true ? InferredTypes.Decimal(text) : null);

    private object? Convert(List<XObject> nodes, DataType type)
    {
        switch (nodes, type)
        {
            case ([], _):
                return null;
            case (_, ArrayType array):
                return nodes.Select(node => Convert([node], array.ElementType)).ToArray();
            case ([.., XElement element], StructType row) when Members(element) is var members:
                return row.Fields.Select(field => Convert([.. members[field.Name]], field.DataType)).ToArray();
            case ([.., XElement element], MapType { KeyType: StringType } map) when Members(element) is var members:
                return new MapValue(
                    [.. members.Select(named => named.Key)],
                    [.. members.Select(named => Convert([.. named], map.ValueType))]);
            case ([.., XElement { HasElements: true } element], StringType):
                return string.Concat(element.Nodes().Select(node => node.ToString(SaveOptions.DisableFormatting)));
            default:
                var text = style.TextOf(nodes[^1]);
                var isNull = text == style.NullValue || (text == "" && type is not StringType);
                var value = isNull ? null : options.Parse(text, type);
                _isMalformed |= !isNull && value is null;
                return value;
        }
    }

    /// <summary>
    /// The elements for a value, each after <paramref name="lead"/>, which is a new line and its indent.
    /// </summary>
    private IEnumerable<string> Write(string name, object? value, DataType type, string lead)
    {
        if (value is null)
        {
            return style.NullValue is null ? [] : Write(name, style.NullValue, DataTypes.String, lead);
        }

        if (type is ArrayType(var element, _))
        {
            // An array in an array has no name of its own to repeat.
            var wrapper = element is ArrayType ? new StructType(new StructField(style.ItemTag, element)) : null;
            return ((object?[])value).SelectMany(item => wrapper is null || item is null
                ? Write(name, item, element, lead)
                : Write(name, new[] { item }, wrapper, lead));
        }

        List<(string Name, object? Value, DataType Type)> members = (value, type) switch
        {
            (object?[] items, StructType row) =>
                [.. row.Fields.Select((field, i) => (field.Name, items[i], field.DataType))],
            (MapValue map, MapType entries) =>
                [.. map.Keys.Select((key, i) =>
                    (options.Format(key!, entries.KeyType), map.Values[i], entries.ValueType))],
            _ => [(style.ValueTag, value, type)],
        };
        var (prefix, attributes, text, children) = (style.AttributePrefix, "", "", "");
        foreach (var member in members.Where(member => (member.Value ?? style.NullValue) is not null))
        {
            if (member.Name == style.ValueTag)
            {
                text += Spell(member.Value, member.Type).Replace(">", "&gt;");
            }
            else if (member.Name.StartsWith(prefix, StringComparison.Ordinal) && prefix != "")
            {
                var quoted = Spell(member.Value, member.Type).Replace("\"", "&quot;");
                attributes += $" {Tag(member.Name[prefix.Length..])}=\"{quoted}\"";
            }
            else
            {
                children += string.Concat(Write(member.Name, member.Value, member.Type, lead + style.Indent));
            }
        }

        return
        [
            $"{lead}<{Tag(name)}{attributes}"
                + (text + children == "" ? "/>" : $">{text}{children}{(children == "" ? "" : lead)}</{Tag(name)}>")
        ];

        string Spell(object? item, DataType itemType) =>
            Escape(item is null ? style.NullValue! : options.Format(item, itemType));

        // A name comes from data, and must not be able to close its tag.
        static string Tag(string name) => XmlConvert.EncodeName(name);
    }
}
