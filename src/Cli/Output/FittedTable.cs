using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Sql;

namespace Frames.Cli.Output;

/// <summary>Prints a result for a person: its first rows, with the longest cells cut until the table fits.</summary>
internal static class FittedTable
{
    private const int MostRows = 100;
    private const int NarrowestCell = 6;

    public static void Write(DataFrame result, TextWriter output)
    {
        if (result.Kind == ResultKind.Document)
        {
            ResultWriters.Named("table")(result, output);
            return;
        }

        var rows = result.Limit(MostRows + 1).CollectText(TextStyle.Console).ToList();
        var width = Console.WindowWidth;
        var table = Draw(cellLimit: null);

        // The first line is a rule, so its length is the width of the table.
        for (var limit = width; table.IndexOf('\n') > width && limit >= NarrowestCell; limit -= 1 + (limit / 16))
        {
            table = Draw(limit);
        }

        output.Write(table);
        output.Write(rows.Count > MostRows ? $"These are the first {MostRows} rows.\n" : "");

        string Draw(int? cellLimit)
        {
            using var text = new StringWriter(CultureInfo.InvariantCulture);
            TextTable.Write(text, result.Schema, rows.Take(MostRows), cellLimit);
            return text.ToString();
        }
    }
}
