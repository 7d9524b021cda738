using Frames.Columnar.Options;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>One line of CSV to and from a struct.</summary>
internal static class CsvFunctions
{
    private static readonly Option[] Options =
    [
        .. CsvOptions.All,
        CsvOptions.StrayQuotes.Unheeded("functions do as STOP_AT_DELIMITER says", way => way is "STOP_AT_DELIMITER"),
    ];

    public static Function[] Declare() =>
    [
        new("from_csv(csv string!, schema any, options any?) [boxed]",
            "Reads a line of CSV as a struct. What does not fit the schema is null.",
            example: "from_csv('1;x', 'a INT, b INT', map('sep', ';'))", result: """{"a":1,"b":null}""",
            FromCsv),

        new("to_csv(expr struct, options any?) -> string [boxed]",
            "Writes a struct as a line of CSV.",
            example: "to_csv(struct(1, 'a,b'))", result: "1,\"a,b\"",
            ToCsv),

        new("schema_of_csv(const csv string!, options any?) -> string",
            "The schema that a line of CSV suggests.",
            example: "schema_of_csv('1,2.5')", result: "STRUCT<_c0: INT, _c1: DOUBLE>",
            SchemaOf),
    ];

    private static Call FromCsv(FunctionCall call)
    {
        var type = (StructType)DocumentOptions.Schema(call);
        var options = new DocumentOptions(call, 2, Options, forParsing: true);
        if (type.Fields.FirstOrDefault(field => field.DataType.Physical.IsNested()) is { } nested)
        {
            throw call.Error("UNSUPPORTED_DATATYPE", $"cannot read the type {nested.DataType.Sql}");
        }

        return call.Returning(type).Written(parts => $"from_csv({parts[0]})")
            .Boxed(options.PerRow(() => Reader(options, type)));
    }

    private static Func<Row, object?> Reader(DocumentOptions options, StructType type)
    {
        options.RequireReadable(type);
        var (lines, words) = (new CsvLines(options.Given, forParsing: true), NonFiniteWords(options.Given));
        var columns = type.Fields.Count(field => !options.IsCorruptColumn(field));
        return row =>
        {
            var cells = new Queue<string?>(lines.Split(row.String(0)));
            var isMalformed = cells.Count != columns;
            var values = type.Fields.Select(field =>
            {
                if (options.IsCorruptColumn(field) || !cells.TryDequeue(out var cell) || cell is null)
                {
                    return null;
                }

                var text = field.DataType is FloatType or DoubleType ? words.GetValueOrDefault(cell, cell) : cell;
                var value = options.Parse(text, field.DataType);
                isMalformed |= value is null;
                return value;
            }).ToArray();
            return isMalformed ? options.Malformed(values, type, row.String(0)) : values;
        };
    }

    /// <summary>The usual spellings of the words that the options have for NaN and the infinities.</summary>
    private static Dictionary<string, string> NonFiniteWords(FormatOptions options) => new()
    {
        [options.Get(CsvOptions.NegativeInfinity) ?? "-Inf"] = "-Infinity",
        [options.Get(CsvOptions.PositiveInfinity) ?? "Inf"] = "Infinity",
        [options.Get(CsvOptions.NaN) ?? "NaN"] = "NaN",
    };

    private static Call ToCsv(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, Options, forParsing: false);
        var types = call[0].Type.ChildTypes;
        return call.Written(parts => $"to_csv({parts[0]})").Boxed(options.PerRow(() =>
        {
            var lines = new CsvLines(options.Given, forParsing: false);
            return row => lines.Join(row.Items(0)
                .Select((value, i) => value is null ? null : Cell(value, types[i], options, lines.NullValue)));
        }));
    }

    /// <summary>The text of a value. A nested one is laid out as by a cast, with the options' spellings.</summary>
    private static string Cell(object? value, DataType type, DocumentOptions options, string nullValue)
    {
        return (value, type) switch
        {
            (null, _) => nullValue,
            (object?[] items, ArrayType array) => $"[{List(items.Select(item => Inner(item, array.ElementType)))}]",
            (object?[] items, _) => $"{{{List(items.Zip(type.ChildTypes, Inner))}}}",
            (MapValue map, MapType entries) => "{" + List(map.Keys.Zip(map.Values, (key, item) =>
                $"{Inner(key, entries.KeyType)} ->{Spaced(Inner(item, entries.ValueType))}")) + "}",
            _ => options.Format(value, type),
        };

        string? Inner(object? item, DataType itemType) =>
            item is null && nullValue.Length == 0 ? null : Cell(item, itemType, options, nullValue);

        static string Spaced(string? text) => text is null ? "" : " " + text;

        static string List(IEnumerable<string?> texts) =>
            string.Join(',', texts.Select((text, i) => i == 0 ? text : Spaced(text)));
    }

    private static Call SchemaOf(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, Options, forParsing: true).Checked();
        var words = NonFiniteWords(options.Given);
        var fields = new CsvLines(options.Given, forParsing: true).Split(DocumentOptions.Sample(call))
            .Select((cell, i) => new StructField($"_c{i}", cell is null ? DataTypes.String : Infer(cell)));
        return call.With(call[0]).Returns(InferredTypes.Describe(new StructType(fields)));

        DataType Infer(string cell) => options.Parse(cell, DataTypes.Long) is null && words.ContainsKey(cell)
            ? DataTypes.Double
            : options.Infer(
                cell,
                DataTypes.Integer,
                DataTypes.Long,
                cell.AsSpan().ContainsAny(".eE") ? null : InferredTypes.Decimal(cell));
    }
}
