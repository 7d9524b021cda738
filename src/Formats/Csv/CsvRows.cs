using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// Sorts a batch of records into rows of the table, malformed rows, and empty lines that are neither.
/// </summary>
/// <param name="Dialect">How fields are written.</param>
/// <param name="Width">How many fields a row has.</param>
/// <param name="SkipsBlanks">Whether a row of only empty fields is a spreadsheet's spacing, and no row.</param>
internal sealed record CsvRows(CsvDialect Dialect, int Width, bool SkipsBlanks)
{
    /// <summary>The records that are rows. Those among them that are malformed are also added to the list.</summary>
    [MethodImpl(Hot.Loop)]
    public unsafe Selection Find(RecordReader records, Arena arena, List<int> malformed)
    {
        var rows = Selection.Allocate(records.Count, arena);
        var (count, anyMisquoted) = (0, records.Misquoted.Count > 0);
        for (var record = 0; record < records.Count; record++)
        {
            // A row that starts with a letter or a digit is not blank, which settles nearly all.
            if ((*records.Field(record, 0, out var length) < '0' || length == 0) && IsBlank(records, record))
            {
                continue;
            }

            rows.Rows[count++] = record;
            if (records.FieldCount(record) != Width || (anyMisquoted && records.Misquoted.Contains(record)))
            {
                malformed.Add(record);
            }
        }

        return rows.Slice(0, count);
    }

    public MalformedTextException Explain(RecordReader records, int record) => new(
        records.OffsetOf(record),
        (records.Misquoted.Contains(record)
            ? "A quote is never closed, or text follows a closing quote. If backslashes escape quotes, "
            + "set the option escape. "
            : $"The row has {records.FieldCount(record)} field(s), but the table has {Width}. ")
        + BadRecords.Advice);

    private unsafe bool IsBlank(RecordReader records, int record)
    {
        // In a table of one column, an empty line is the only way to write null.
        if (!SkipsBlanks)
        {
            return Width > 1 && records.FieldCount(record) == 1 && ValueParser.Trim(records.Record(record)).IsEmpty;
        }

        for (var i = 0; i < records.FieldCount(record); i++)
        {
            // Old tools end a file with Ctrl-Z.
            var field = new ReadOnlySpan<byte>(records.Field(record, i, out var length), length).Trim(" \t\x1A"u8);
            if (!field.IsEmpty && !(Dialect.QuotesAll && field.SequenceEqual("\"\""u8)))
            {
                return false;
            }
        }

        return true;
    }
}
