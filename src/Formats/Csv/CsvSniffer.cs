using System.Text;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>One file of a CSV table, as its start describes it.</summary>
/// <param name="Text">The file.</param>
/// <param name="Dialect">How its fields are written.</param>
/// <param name="Header">Its column names, or null if it has no header.</param>
/// <param name="Width">How many fields its first record has.</param>
/// <param name="Start">The offset of its first row of data.</param>
/// <param name="TitleRows">How many rows above the header were passed over.</param>
internal sealed record CsvFile(
    TextFile Text, CsvDialect Dialect, string[]? Header, int Width, long Start, int TitleRows)
{
    public string Details => string.Join(", ", new[]
    {
        Text.Details,
        Dialect.Syntax.Separator is []
            ? "one column"
            : $"separator '{Encoding.UTF8.GetString(Dialect.Syntax.Separator).Replace("\t", @"\t")}'",
        Header is null ? "no header" : "header",
        TitleRows > 0 ? $"{TitleRows} title row(s) skipped" : null,
    }.OfType<string>());
}

/// <summary>
/// Reads the start of a file, and finds what the options leave open: separator, escapes, title and header.
/// </summary>
internal sealed class CsvSniffer(TextFile file, ReadRequest request)
{
    private const int MaxRows = 200;
    private const int MaxTitleRows = 30;

    // A later one may well occur inside the values of an earlier one's file, as a decimal comma does.
    private static readonly string[] Separators = ["\t", ";", "|", ","];

    private readonly FormatOptions _options = request.Options;
    private readonly ValueStyle _style = new(request.Options, detects: true);

    public CsvFile Sniff()
    {
        var dialect = new CsvDialect(_options);
        var start = 0;
        if (request.Detects && _options.Text("sep", "delimiter") is null)
        {
            // Excel's way to name the separator is a first line such as sep=;
            var sample = file.Sample();
            var hinted = sample is [_, _, _, _, _, (byte)'\n' or (byte)'\r', ..] && sample.StartsWith("sep="u8);
            start = hinted ? 6 : 0;
            dialect = With(dialect, hinted ? [sample[4]] : ChooseSeparator(dialect));
        }

        var rows = ReadRows(dialect, start);
        if (_options.Text("escape") is null && rows.Exists(row => row.IsMisquoted)
            && dialect with { Syntax = dialect.Syntax with { Escape = (byte)'\\' } } is var escaped
            && ReadRows(escaped, start) is var again && !again.Exists(row => row.IsMisquoted))
        {
            (dialect, rows) = (escaped, again);
        }

        var filled = rows.FindAll(row => request.Detects ? row.Filled > 0 : !row.IsEmptyLine);
        var titles = request.Detects ? CountTitleRows(filled) : 0;
        if (filled.Count == 0)
        {
            return new CsvFile(file, dialect, null, 0, start, 0);
        }

        var first = filled[titles];
        var hasHeader = _options.Flag("header") ?? (request.Detects && IsHeader(first, filled[(titles + 1)..]));
        if (request.Detects)
        {
            dialect = dialect with
            {
                TrimsStart = _options.Flag("ignoreLeadingWhiteSpace")
                    ?? (first.Cells.Length > 1 && first.Raw.Skip(1).All(raw => raw.StartsWith(' '))),
                TrimsEnd = _options.Flag("ignoreTrailingWhiteSpace")
                    ?? (first.Cells.Length > 1 && first.Raw.SkipLast(1).All(raw => raw.EndsWith(' '))),
                QuotesAll = filled.Skip(titles).All(row => row.Raw.All(raw => raw.StartsWith('"'))),
            };
        }

        return hasHeader
            ? new CsvFile(
                file,
                dialect,
                [.. first.Cells.Select(name => request.Detects ? name.Trim() : name)],
                first.Cells.Length,
                first.End,
                titles)
            : new CsvFile(file, dialect, null, first.Cells.Length, request.Detects ? first.Start : start, titles);
    }

    private static CsvDialect With(CsvDialect dialect, byte[] separator) =>
        dialect with { Syntax = dialect.Syntax with { Separator = separator } };

    /// <summary>
    /// The separator under which the most rows are as wide as the header, or none if no header is wider than one.
    /// </summary>
    private byte[] ChooseSeparator(CsvDialect dialect) => Separators
        .Select(text => Encoding.ASCII.GetBytes(text))
        .Select(separator =>
            (Separator: separator, Score: Score(ReadRows(With(dialect, separator), 0).FindAll(row => row.Filled > 0))))
        .Where(candidate => candidate.Score > 0)
        .OrderByDescending(candidate => candidate.Score)
        .Select(candidate => candidate.Separator)
        .FirstOrDefault([]);

    private int Score(List<Row> rows)
    {
        var table = rows[CountTitleRows(rows)..];
        return table is [{ Cells.Length: > 1 and var width }, ..]
            ? 1 + table.Count(row => row.Cells.Length == width && !row.IsMisquoted)
            : 0;
    }

    /// <summary>
    /// The rows above the first that looks like a whole header. They must look like no part of the table: much
    /// narrower, or set apart by an empty row. Otherwise none is skipped, and a mismatch is reported instead of being
    /// hidden.
    /// </summary>
    private int CountTitleRows(List<Row> rows)
    {
        var width = rows.Select(row => row.Cells.Length).CountBy(length => length)
            .OrderByDescending(entry => entry.Value).ThenByDescending(entry => entry.Key).FirstOrDefault().Key;
        var fullest = rows.Select(row => row.Filled).DefaultIfEmpty().Max();
        var header = rows.FindIndex(row =>
            row.Cells.Length == width && row.Filled > Math.Min(width, fullest) / 2 && !row.Cells.Any(IsValue));
        if (header is <= 0 or > MaxTitleRows || width == 1)
        {
            return 0;
        }

        // A first row of the full width may be the header of a table with an unnamed column, as pandas writes its
        // index.
        var isSetApart = rows[header].Start > rows[header - 1].End;
        var typedBelow = rows.Skip(header + 1).Any(row => row.Cells.Any(IsValue));
        return rows[..header].TrueForAll(row => row.Cells.Length == width
            ? row.Filled <= width / 2 && (isSetApart || (typedBelow && row.Filled < rows[header].Filled))
            : isSetApart || (row.Filled <= width / 2 && (typedBelow || header < rows.Count - 2)))
            ? header
            : 0;
    }

    private bool IsHeader(Row first, List<Row> rest)
    {
        var typed = Enumerable.Range(0, first.Cells.Length).Where(column => IsValue(first.Cells[column])).ToList();

        // Years or dates may head columns too. Then the cells below are of another kind, or another column has a name.
        return typed.Count == 0
            || Enumerable.Range(0, first.Cells.Length)
                .Any(column => first.Cells[column].Length > 0 && !typed.Contains(column) && IsTypedBelow(column))
            || (typed.Count > 1 && typed.Count < first.Cells.Length && typed.Zip(typed.Skip(1))
                .All(pair => Year(pair.First) + 1 == Year(pair.Second) && Year(pair.First) > 0));

        bool IsTypedBelow(int column) => rest.Select(row => row.Cells.ElementAtOrDefault(column) ?? "")
            .Where(cell => cell.Length > 0).ToList() is [_, ..] cells
            && cells.TrueForAll(IsValue);

        int Year(int column) =>
            int.TryParse(first.Cells[column], out var year) && year is >= 1800 and <= 2200 ? year : 0;
    }

    private bool IsValue(string cell)
    {
        var profile = new ColumnProfile(_style);
        profile.Add(Encoding.UTF8.GetBytes(cell));
        return profile.HasValues && profile.Possible != Readings.Text
            && cell.Any(c => char.IsAsciiDigit(c) || profile.Possible == Readings.Boolean);
    }

    private unsafe List<Row> ReadRows(CsvDialect dialect, long start)
    {
        using var arena = new Arena();
        using var records = new RecordReader(file.Open(start), dialect.Syntax, start, TextFile.SampleLength);
        List<Row> rows = [];
        while (rows.Count < MaxRows && records.Read())
        {
            for (var record = 0; record < records.Count && rows.Count < MaxRows; record++)
            {
                var (raw, cells) = (new string[records.FieldCount(record)], new string[records.FieldCount(record)]);
                for (var i = 0; i < raw.Length; i++)
                {
                    var field = new ReadOnlySpan<byte>(records.Field(record, i, out var length), length);
                    raw[i] = Encoding.UTF8.GetString(field);
                    dialect.TryUnwrap(ref field, arena);
                    cells[i] = Encoding.UTF8.GetString(field);
                }

                var end = record + 1 < records.Count ? records.OffsetOf(record + 1) : records.Position;
                rows.Add(new Row(raw, cells, records.OffsetOf(record), end, records.Misquoted.Contains(record)));
            }
        }

        return rows;
    }

    private sealed record Row(string[] Raw, string[] Cells, long Start, long End, bool IsMisquoted)
    {
        public int Filled { get; } = Cells.Count(cell => !string.IsNullOrWhiteSpace(cell));

        public bool IsEmptyLine => Raw is [""];
    }
}
