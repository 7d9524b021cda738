using System.Xml.XPath;
using Frames.Columnar.Options;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// XML text to and from structs, and XPath 1.0. Documents with a DTD are refused, so none can read a file.
/// </summary>
internal static class XmlFunctions
{
    private const string Sample = "'<a><b>1</b><b>2.5</b></a>'";

    public static Function[] Declare() =>
    [
        new("from_xml(xml string!, schema any, options any?) [boxed]",
            "Reads an element as a struct. What does not fit the schema is null.",
            example: $"from_xml({Sample}, 'b ARRAY<DOUBLE>')", result: """{"b":[1.0,2.5]}""",
            FromXml),

        new("to_xml(expr struct, options any?) -> string [boxed]",
            "Writes a struct as an element.",
            example: "to_xml(struct(1 AS a), map('indent', ''))", result: "<ROW><a>1</a></ROW>",
            ToXml),

        new("schema_of_xml(const xml string!, options any?) -> string",
            "The schema that an element suggests.",
            example: $"schema_of_xml({Sample})", result: "STRUCT<b: ARRAY<DOUBLE>>",
            SchemaOf),

        Path(
            "xpath",
            "array<string>",
            "The values of the nodes that a path selects.",
            "a/b/text()",
            """["1","2.5"]""",
            "{0}",
            nodes => nodes is XPathNodeIterator found
                ? found.Cast<XPathNavigator>()
                    .Select(node => node.NodeType is XPathNodeType.Element or XPathNodeType.Root ? null : node.Value)
                    .ToArray<object?>()
                : throw new XPathException("It gives a value, and not nodes.")),
        Path(
            "xpath_boolean",
            "boolean",
            "Whether a path is true or selects a node.",
            "a/c",
            "false",
            "boolean({0})",
            value => value),
        Path(
            "xpath_string",
            "string",
            "The text of the first node that a path selects.",
            "a/b",
            "1",
            "string({0})",
            value => value),
        Number("xpath_double xpath_number", "double", "3.5", number => number),
        Number("xpath_float", "float", "3.5", number => (float)number),
        Number("xpath_long", "bigint", "3", number => long.CreateSaturating(number)),
        Number("xpath_int", "int", "3", number => int.CreateSaturating(number)),
        Number("xpath_short", "smallint", "3", number => (short)int.CreateSaturating(number)),
    ];

    private static FramesException Malformed(FunctionCall call, string text) =>
        call.Error("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", $"cannot read '{text}' as XML");

    private static Function Number(string names, string type, string result, Func<double, object> convert) =>
        Path(
            names,
            type,
            $"The number that a path gives, as {type.ToUpperInvariant()}.",
            "sum(a/b)",
            result,
            "number({0})",
            value => convert((double)value));

    private static Function Path(
        string names,
        string type,
        string description,
        string path,
        string result,
        string wrapper,
        Func<object, object> convert) => new(
        $"{names}(xml string, const path string) -> {type} [boxed]",
        description,
        $"{names.Split(' ')[0]}({Sample}, '{path}')",
        result,
        call => call.Boxed(row =>
        {
            try
            {
                return row.Bytes(0).IsEmpty || row.Bytes(1).IsEmpty ? null : convert(
                    (XmlRecords.Parse(row.String(0))
                        ?? throw Malformed(call, row.String(0))).Document!.CreateNavigator()
                    .Evaluate(wrapper.Replace("{0}", row.String(1))));
            }
            catch (XPathException cause)
            {
                throw call.InvalidValue(
                    "PATTERN", $"cannot use the path '{row.String(1)}': {cause.Message.TrimEnd('.')}");
            }
        }));

    private static Call FromXml(FunctionCall call)
    {
        var type = (StructType)DocumentOptions.Schema(call);
        var options = new DocumentOptions(call, 2, XmlOptions.All, forParsing: true);
        return call.Returning(type).Written(parts => $"from_xml({parts[0]})").Boxed(options.PerRow(() =>
        {
            options.RequireReadable(type);
            var style = new XmlStyle(options.Given);
            return row => new XmlRecords(options, style).Read(row.String(0), type);
        }));
    }

    private static Call ToXml(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, XmlOptions.All, forParsing: false).Checked();
        var records = new XmlRecords(options, new XmlStyle(options.Given));
        return call.Written(parts => $"to_xml({parts[0]})").Boxed(row => records.Write(row.Items(0), call[0].Type));
    }

    private static Call SchemaOf(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, XmlOptions.All, forParsing: true).Checked();
        options.RequireReadable(DataTypes.String);
        var text = DocumentOptions.Sample(call);
        var type = new XmlRecords(options, new XmlStyle(options.Given))
            .Infer(XmlRecords.Parse(text) ?? throw Malformed(call, text));
        return call.With(call[0]).Returns(InferredTypes.Describe(type));
    }
}
