namespace Frames.Columnar.Options;

/// <summary>The options of XML.</summary>
internal static class XmlOptions
{
    public static readonly Option<string?> RowTag = Markup("rowTag", mayBeEmpty: false);
    public static readonly Option<string?> AttributePrefix = Option.Text("attributePrefix");

    /// <summary>The field for the text of an element that also has attributes or children.</summary>
    public static readonly Option<string?> ValueTag =
        new(["valueTag"], given => given.Text.Length > 0 ? given.Text : throw given.Invalid("a name"));

    /// <summary>The name under which the items of an array inside an array are written.</summary>
    public static readonly Option<string?> ArrayElementName = Option.Text("arrayElementName");

    public static readonly Option<string?> Indent = Option.Text("indent");
    public static readonly Option<bool?> ExcludeAttribute = Option.Flag("excludeAttribute");
    public static readonly Option<bool?> IgnoreSurroundingSpaces = Option.Flag("ignoreSurroundingSpaces");
    public static readonly Option<bool?> IgnoreNamespace = Option.Flag("ignoreNamespace");

    public static readonly Option[] All =
    [
        .. RecordOptions.All, RecordOptions.InferSchema, RecordOptions.PreferDate, RecordOptions.PrefersDecimal,
        RecordOptions.NullValue, RowTag, AttributePrefix, ValueTag, ArrayElementName, Indent, ExcludeAttribute,
        IgnoreSurroundingSpaces, IgnoreNamespace,
        Option.Text("rowValidationXSDPath").Unheeded("records are not checked against an XSD"),
        Option.Text("wildcardColName").Unheeded("elements that the schema lacks are not kept"),
        Option.Flag("validateName").Unheeded("a name that XML does not allow is written with escapes"),

        // They shape a file of records, and not one record.
        Markup("rootTag", mayBeEmpty: true), Markup("declaration", mayBeEmpty: true),
    ];

    private static Option<string?> Markup(string name, bool mayBeEmpty) => new([name], given =>
        given.Text.Trim() is not (['<', ..] or [.., '>']) and var text && (mayBeEmpty || text.Length > 0)
            ? text
            : throw given.Invalid("some text without angle brackets around it"));
}
