using System.Text.Json;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Plans;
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

    private string Reply(string line)
    {
        try
        {
            var result = session.Sql(StatementOf(line));
            var columns = result.Schema.Fields.Select(field =>
                $$"""{"name":{{JsonString.Quote(field.Name)}},"type":{{JsonString.Quote(field.DataType.SimpleString)}}}""");
            var rows = Cells(result).Select(row => $"[{string.Join(',', row.Select(JsonString.Quote))}]");
            return $$"""{"columns":[{{string.Join(',', columns)}}],"rows":[{{string.Join(',', rows)}}]}""";
        }
        catch (Exception cause)
        {
            var error = ErrorReport.Classify(cause);
            var place = error.Position is { } at ? $",\"line\":{at.Line},\"column\":{at.Column}" : "";
            return $$"""{"error":{{JsonString.Quote(error.ErrorClass)}},"message":{{JsonString.Quote(error.Message)}}{{place}}}""";
        }
    }
}
