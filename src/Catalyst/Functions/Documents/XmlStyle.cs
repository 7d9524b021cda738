using System.Xml.Linq;
using Frames.Columnar.Options;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>How the options say that XML stands for fields and values.</summary>
internal sealed class XmlStyle
{
    private readonly bool _trims;
    private readonly bool _dropsPrefixes;

    public XmlStyle(FormatOptions options)
    {
        _trims = options.Get(XmlOptions.IgnoreSurroundingSpaces) ?? true;
        _dropsPrefixes = options.Get(XmlOptions.IgnoreNamespace) ?? false;
        RowTag = options.Get(XmlOptions.RowTag) ?? "ROW";
        ItemTag = options.Get(XmlOptions.ArrayElementName) ?? "item";
        ValueTag = options.Get(XmlOptions.ValueTag) ?? "_VALUE";
        AttributePrefix = options.Get(XmlOptions.AttributePrefix) ?? "_";
        Indent = options.Get(XmlOptions.Indent) ?? "    ";
        NullValue = options.Get(RecordOptions.NullValue);
        HasAttributes = options.Get(XmlOptions.ExcludeAttribute) != true;
        if (ValueTag == AttributePrefix)
        {
            throw options.Invalid(XmlOptions.ValueTag, "other than attributePrefix");
        }
    }

    public string RowTag { get; }

    public string ItemTag { get; }

    public string ValueTag { get; }

    public string AttributePrefix { get; }

    public string Indent { get; }

    public string? NullValue { get; }

    public bool HasAttributes { get; }

    /// <summary>The field that an attribute, an element or some text belongs to.</summary>
    public string NameOf(XObject node) => node switch
    {
        XAttribute attribute => AttributePrefix + Spell(attribute.Name, attribute.Parent!),
        XElement element => Spell(element.Name, element),
        _ => ValueTag,
    };

    public string TextOf(XObject node)
    {
        var text = node is XAttribute attribute ? attribute.Value : (node as XText)?.Value ?? ((XElement)node).Value;
        return _trims ? text.Trim() : text;
    }

    private string Spell(XName name, XElement scope) => !_dropsPrefixes && name.Namespace != XNamespace.None
        && name.Namespace != scope.GetDefaultNamespace() && scope.GetPrefixOfNamespace(name.Namespace) is { } prefix
            ? $"{prefix}:{name.LocalName}"
            : name.LocalName;
}
