using System.Text;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>One line of CSV to and from a struct.</summary>
internal static class CsvFunctions
{
    public static Function[] Declare() =>
    [
        new("from_csv(csv string!, schema any, options any?)",
            "Reads a line of CSV as a struct. What does not fit the schema is null.",
            example: "from_csv('1;x', 'a INT, b INT', map('sep', ';'))", result: """{"a":1,"b":null}""",
            FromCsv),

        new("to_csv(expr struct, options any?) -> string",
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
        var options = new DocumentOptions(call, 2, forParsing: true);
        if (type.Fields.FirstOrDefault(field => field.DataType.Physical.IsNested()) is { } nested)
        {
            throw call.Error("UNSUPPORTED_DATATYPE", $"cannot read the type {nested.DataType.Sql}");
        }

        var (dialect, columns) = (new Dialect(options), type.Fields.Count(field => !options.IsCorruptColumn(field)));
        return call.Returning(type).Written(parts => $"from_csv({parts[0]})").Boxed(row =>
        {
            var cells = new Queue<string?>(dialect.Split(row.String(0)));
            var isMalformed = cells.Count != columns;
            var values = type.Fields.Select(field =>
            {
                var cell = options.IsCorruptColumn(field) || cells.Count == 0 ? null : cells.Dequeue();
                var value = cell is null ? null : options.Parse(cell, field.DataType);
                isMalformed |= cell is not null && value is null;
                return value;
            }).ToArray();
            return isMalformed ? options.Malformed(values, type, row.String(0)) : values;
        });
    }

    private static Call ToCsv(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, forParsing: false);
        var (dialect, types) = (new Dialect(options), call[0].Type.ChildTypes);
        return call.Written(parts => $"to_csv({parts[0]})").Boxed(row =>
            dialect.Join(row.Items(0).Select((value, i) => value is null ? null : options.Format(value, types[i]))));
    }

    private static Call SchemaOf(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, forParsing: true);
        var fields = new Dialect(options).Split(DocumentOptions.Sample(call)).Select((cell, i) =>
            new StructField(
                $"_c{i}", cell is null ? DataTypes.String : options.Infer(cell, DataTypes.Integer, DataTypes.Long)));
        return call.With(call[0]).Returns(InferredTypes.Describe(new StructType(fields)));
    }

    private sealed class Dialect(DocumentOptions options)
    {
        private readonly string _separator = (options["sep"] ?? options["delimiter"]) switch
        {
            null or "" => ",",
            @"\t" => "\t",
            var text => text,
        };

        private readonly char _quote = (options["quote"] ?? "\"").FirstOrDefault();
        private readonly char _escape = (options["escape"] ?? "\\").FirstOrDefault();
        private readonly string _null = options["nullValue"] ?? "";
        private readonly bool _trimsStart = options.Flag("ignoreLeadingWhiteSpace");
        private readonly bool _trimsEnd = options.Flag("ignoreTrailingWhiteSpace");
        private readonly bool _quotesAll = options.Flag("quoteAll");

        public List<string?> Split(ReadOnlySpan<char> line)
        {
            var cells = new List<string?>();
            for (var end = 0; end >= 0; line = line[(end < 0 ? 0 : end + _separator.Length)..])
            {
                line = _trimsStart ? line.TrimStart(' ') : line;
                var quoted = line.StartsWith(_quote) ? TakeQuoted(ref line) : null;
                end = line.IndexOf(_separator);
                var rest = end < 0 ? line : line[..end];
                var cell = quoted + (_trimsEnd ? rest.TrimEnd() : rest).ToString();
                cells.Add(cell == _null || (cell == "" && quoted is null) ? null : cell);
            }

            return cells;
        }

        public string Join(IEnumerable<string?> cells) => string.Join(_separator, cells.Select(cell =>
            cell is null ? _null
            : _quotesAll || cell == "" || cell.Contains(_separator) || cell.AsSpan().ContainsAny(_quote, '\n', '\r')
                ? _quote + string.Concat(
                    cell.Select(next => next == _quote || next == _escape ? $"{_escape}{next}" : $"{next}")) + _quote
                : cell));

        private string TakeQuoted(ref ReadOnlySpan<char> line)
        {
            var text = new StringBuilder();
            for (line = line[1..]; !line.IsEmpty; line = line[1..])
            {
                if (line is [var first, var second, ..] && first == _escape && (second == _quote || second == _escape))
                {
                    line = line[1..];
                }
                else if (line[0] == _quote)
                {
                    line = line[1..];
                    break;
                }

                text.Append(line[0]);
            }

            return text.ToString();
        }
    }
}
