using System.Text;
using Frames.Catalyst.Casts;
using Frames.Columnar.Json;
using Frames.Columnar.Text;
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

    private static void Csv(DataFrame result, TextWriter output) =>
        CsvResult.Write(Text(result).Prepend([.. result.Schema.Fields.Select(field => field.Name)]), output);

    /// <summary>One object on each line, with numbers, booleans and nested values as JSON has them.</summary>
    private static void Json(DataFrame result, TextWriter output)
    {
        var (spelling, text) = (new ValueText(TextStyle.Console, result.Binding), new Utf8Builder());
        var names = result.Schema.Fields.Select(field => JsonString.Quote(field.Name)).ToList();
        Dictionary<DataType, JsonWriter> writers = [];
        foreach (var row in ResultStream.Cells(result, Value))
        {
            output.Write($"{{{string.Join(',', names.Zip(row, (name, value) => $"{name}:{value}"))}}}\n");
        }

        string Value(ColumnVector column, int row)
        {
            if (!writers.TryGetValue(column.Type, out var writer))
            {
                writers[column.Type] = writer = new(column.Type, skipsNulls: false, layout: default, spelling.Append);
            }

            return Encoding.UTF8.GetString(writer.Append(text.Clear(), column, row).Written);
        }
    }
}
