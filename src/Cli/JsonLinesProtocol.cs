using System.Text.Json;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Plans;
using Frames.Cli.Output;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli;

/// <summary>
/// Serves editors and other tools. Each line of input is a JSON string with one statement, and each reply is one line
/// with columns and rows, or with an error.
/// </summary>
internal sealed class JsonLinesProtocol(FramesSession session, Terminal terminal)
{
    private const int DescriptionWidth = 20;

    public void Serve()
    {
        while (terminal.Input.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                terminal.Output.Write(Reply(line));
                terminal.Output.Write('\n');
                terminal.Output.Flush();
            }
        }
    }

    private static string StatementOf(string line)
    {
        try
        {
            using var json = JsonDocument.Parse(line);
            return json.RootElement.GetString() ?? throw new JsonException("It is null.");
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException)
        {
            throw new FramesException("INVALID_REQUEST", $"Each line must be one JSON string. {cause.Message}", cause);
        }
    }

    /// <summary>The cells as <c>spark-sql</c> prints them, which pads those of DESCRIBE into columns.</summary>
    private static IEnumerable<string?[]> Cells(DataFrame result) =>
        result.Schema.Fields.Count == 0 && result.Query.Plan is LocalRelation { Rows.IsEmpty: true } ? []
        : result.CollectText(TextStyle.Console)
            .Select(row =>
                result.Kind == ResultKind.Description
                    ? Array.ConvertAll(row, cell => (cell ?? "").PadRight(DescriptionWidth))
                    : row);

    private static string Describe(StructField column) =>
        $"{{\"name\":{JsonString.Quote(column.Name)},\"type\":{JsonString.Quote(column.DataType.SimpleString)}}}";

    private static string Describe(FramesException error)
    {
        var (errorClass, message) = (JsonString.Quote(error.ErrorClass), JsonString.Quote(error.Message));
        var place = error.Position is { } at ? $",\"line\":{at.Line},\"column\":{at.Column}" : "";
        return $"{{\"error\":{errorClass},\"message\":{message}{place}}}";
    }

    private static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";

    private string Reply(string line)
    {
        try
        {
            var result = session.Sql(StatementOf(line));
            var rows = List(Cells(result).Select(row => List(row.Select(JsonString.Quote))));
            return $"{{\"columns\":{List(result.Schema.Fields.Select(Describe))},\"rows\":{rows}}}";
        }
        catch (Exception cause)
        {
            return Describe(ErrorReport.Classify(cause));
        }
    }
}
