using System.Globalization;
using CsvHelper;

namespace Frames.Cli.Output;

/// <summary>Prints rows as RFC 4180. A null is an empty field, and empty text is in quotes.</summary>
internal static class CsvResult
{
    public static void Write(IEnumerable<string?[]> rows, TextWriter output)
    {
        // The library flushes its destination with each line, and this one takes that at no cost.
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        using var csv = CsvWriter.Create(line, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true);
        foreach (var row in rows)
        {
            // The library would write a lone null as empty text.
            if (row is [] or [null])
            {
                output.Write('\n');
                continue;
            }

            foreach (var cell in row)
            {
                csv.WriteField(cell, cell is "" ? CsvQuoting.Always : CsvQuoting.WhenNeeded);
            }

            csv.EndRecord();
            csv.Flush();
            output.Write(line.GetStringBuilder());
            line.GetStringBuilder().Clear();
        }
    }
}
