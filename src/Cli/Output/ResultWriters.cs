using Frames.Catalyst.Casts;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Sql;

namespace Frames.Cli.Output;

/// <summary>The forms in which <c>frames sql</c> prints a result.</summary>
internal static class ResultWriters
{
    private const int MeasuredCharacters = 4 << 20;

    public static Action<DataFrame, TextWriter> Named(string format) =>
        format switch { "csv" => Csv, "json" => Json, _ => Table };

    private static IEnumerable<string?[]> Text(DataFrame result) =>
        ResultStream.Cells(result, new ValueText(TextStyle.Console, result.Binding).Format);

    private static void Table(DataFrame result, TextWriter output)
    {
        var rows = Text(result);
        if (result.Kind == ResultKind.Document)
        {
            output.Write(rows.Single()[0]);
        }
        else
        {
            TextTable.Write(output, result.Schema, rows, cellLimit: null, MeasuredCharacters);
        }
    }

    /// <summary>A header and then the rows. A null is an empty field, and empty text is in quotes.</summary>
    private static void Csv(DataFrame result, TextWriter output)
    {
        foreach (var row in Text(result).Prepend([.. result.Schema.Fields.Select(field => field.Name)]))
        {
            output.Write(string.Join(',', row.Select(Field)));
            output.Write('\n');
        }

        static string? Field(string? text) =>
            text is not null && (text.Length == 0 || text.AsSpan().ContainsAny(",\"\r\n"))
                ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : text;
    }

    /// <summary>One object on each line, with numbers, booleans and nested values as JSON has them.</summary>
    private static void Json(DataFrame result, TextWriter output)
    {
        var text = new ValueText(TextStyle.Console, result.Binding);
        var schema = result.Schema;
        foreach (var row in ResultStream.Cells(result, BoxedValues.GetValue))
        {
            output.Write(Value(row, schema));
            output.Write('\n');
        }

        string Value(object? value, DataType type) => (value, type) switch
        {
            (null, _) => "null",
            (object?[] fields, StructType row) =>
                Members(row.Fields.Select((field, i) => (field.Name, Value(fields[i], field.DataType)))),
            (object?[] items, ArrayType array) =>
                $"[{string.Join(',', items.Select(item => Value(item, array.ElementType)))}]",
            (MapValue map, MapType entries) =>
                Members(map.Keys.Zip(map.Values, (key, item) =>
                    (text.Format(key, entries.KeyType)!, Value(item, entries.ValueType)))),
            (byte[] bytes, BinaryType) => JsonString.Quote(Convert.ToBase64String(bytes)),
            (_, NumericType or BooleanType or VariantType)
                when text.Format(value, type) is not ("NaN" or "Infinity" or "-Infinity") and { } bare => bare,
            _ => JsonString.Quote(text.Format(value, type)),
        };

        static string Members(IEnumerable<(string Name, string Json)> members) =>
            $"{{{string.Join(',', members.Select(member => $"{JsonString.Quote(member.Name)}:{member.Json}"))}}}";
    }
}
