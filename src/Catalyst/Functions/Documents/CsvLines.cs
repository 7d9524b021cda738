using System.Text;
using Frames.Columnar.Options;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Cuts one line of CSV into cells, and joins cells to one, with Spark's defaults.</summary>
internal sealed class CsvLines(FormatOptions options, bool forParsing)
{
    private const char None = '\0';

    private readonly string _separator = options.Get(CsvOptions.Separator) ?? ",";
    private readonly char _quote = options.Get(CsvOptions.Quote) ?? '"';
    private readonly char _escape = options.Get(CsvOptions.Escape) ?? '\\';
    private readonly char _comment = options.Get(CsvOptions.Comment) ?? None;
    private readonly string? _empty = options.Get(CsvOptions.EmptyValue);
    private readonly bool _trimsStart = options.Get(CsvOptions.TrimStart) ?? !forParsing;
    private readonly bool _trimsEnd = options.Get(CsvOptions.TrimEnd) ?? !forParsing;
    private readonly bool _quotesAll = options.Get(CsvOptions.QuoteAll) ?? false;
    private readonly bool _quotesQuotes = options.Get(CsvOptions.EscapeQuotes) ?? true;
    private readonly long _maxColumns = options.Get(CsvOptions.MaxColumns) ?? CsvOptions.DefaultMaxColumns;

    public string NullValue { get; } = options.Get(RecordOptions.NullValue) ?? "";

    /// <summary>The cells of a line. A comment has none.</summary>
    public List<string?> Split(ReadOnlySpan<char> line)
    {
        List<string?> cells = [];
        for (var more = !Starts(line, _comment); more; line = more ? line[_separator.Length..] : [])
        {
            while (_trimsStart && line is [<= ' ', ..] && !line.StartsWith(_separator))
            {
                line = line[1..];
            }

            var cell = Starts(line, _quote) ? TakeQuoted(ref line) : TakeBare(ref line) is [_, ..] bare ? bare : null;
            cells.Add(cell == NullValue ? null : cell);
            more = !line.IsEmpty;
        }

        return cells.Count <= _maxColumns ? cells : throw new FramesException(
            "MALFORMED_CSV_RECORD", $"A line has {cells.Count} columns. Raise the option maxColumns if that is right.");
    }

    public string Join(IEnumerable<string?> cells) => string.Join(_separator, cells.Select(Spell));

    private static bool Starts(ReadOnlySpan<char> text, char mark) => mark != None && text.StartsWith(mark);

    private string Spell(string? cell, int place)
    {
        cell = _trimsStart ? cell?.TrimStart(' ', '\t', '\r', '\n') : cell;
        cell = _trimsEnd ? cell?.TrimEnd(' ', '\t', '\r', '\n') : cell;
        var text = cell is null ? NullValue : cell.Length == 0 ? _empty ?? "" : cell;
        var needsQuotes = _quotesAll || (cell is "" && _empty is null) || text.Contains(_separator)
            || text.AsSpan().ContainsAny('\n', '\r') || (place == 0 && Starts(text, _comment))
            || (cell is not "" && (_quotesQuotes ? text.Contains(_quote) : text.StartsWith(_quote)));
        return needsQuotes && _quote != None ? $"{_quote}{string.Concat(text.Select(Escaped))}{_quote}" : text;
    }

    private string Escaped(char next) =>
        _escape != None && (next == _quote || next == _escape) ? $"{_escape}{next}" : $"{next}";

    /// <summary>Takes all up to the next separator.</summary>
    private string TakeBare(ref ReadOnlySpan<char> line)
    {
        var text = line[..(line.IndexOf(_separator) is >= 0 and var end ? end : line.Length)];
        line = line[text.Length..];
        return (_trimsEnd ? text.TrimEnd() : text).ToString();
    }

    /// <summary>As in Spark, a value that goes on after its closing quote keeps its quotes.</summary>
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
                if (TakeBare(ref line) is var rest && !string.IsNullOrWhiteSpace(rest))
                {
                    return $"{_quote}{text}{_quote}{rest}";
                }

                break;
            }

            text.Append(line[0]);
        }

        return text.Length > 0 ? text.ToString() : _empty ?? "";
    }
}
