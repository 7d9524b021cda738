using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Columnar.Options;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>
/// What the fields in one line of CSV mean, by Spark's rules and defaults, which differ from those of files in quotes
/// and white space. It belongs to one task.
/// </summary>
internal sealed class CsvLines
{
    /// <summary>Bytes that UTF-8 never has. In a line that is read, they stand in for marks of several bytes.</summary>
    private const byte WideQuote = 0xF8, WideEscape = 0xF9;

    private static readonly byte[] Blanks = [.. Enumerable.Range(0, ' ' + 1).Select(blank => (byte)blank)];

    private readonly byte[] _separator, _quote, _escape, _comment, _null;
    private readonly byte[]? _empty;
    private readonly bool _trimsStart, _trimsEnd, _quotesAll, _quotesQuotes;
    private readonly long _maxColumns;
    private readonly CsvQuotes _quotes;
    private readonly Utf8Builder _scratch = new();

    public CsvLines(FormatOptions options, bool forParsing)
    {
        _separator = Encoding.UTF8.GetBytes(options.Get(CsvOptions.Separator) ?? ",");
        _quote = Mark(options.Get(CsvOptions.Quote) ?? '"');
        _escape = Mark(options.Get(CsvOptions.Escape) ?? '\\');
        _comment = Mark(options.Get(CsvOptions.Comment) ?? '\0');
        _null = Encoding.UTF8.GetBytes(options.Get(RecordOptions.NullValue) ?? "");
        _empty = options.Get(CsvOptions.EmptyValue) is { } empty ? Encoding.UTF8.GetBytes(empty) : null;
        _trimsStart = options.Get(CsvOptions.TrimStart) ?? !forParsing;
        _trimsEnd = options.Get(CsvOptions.TrimEnd) ?? !forParsing;
        _quotesAll = options.Get(CsvOptions.QuoteAll) ?? false;
        _quotesQuotes = options.Get(CsvOptions.EscapeQuotes) ?? true;
        _maxColumns = options.Get(CsvOptions.MaxColumns) ?? CsvOptions.DefaultMaxColumns;
        _quotes = forParsing ? new(Narrow(_quote), Narrow(_escape)) : new(_quote, _escape);

        static byte[] Mark(char mark) => mark == '\0' ? [] : Encoding.UTF8.GetBytes([mark]);
    }

    public ReadOnlySpan<byte> NullValue => _null;

    private bool HasWideMarks => _quote.Length > 1 || _escape.Length > 1;

    /// <summary>A reader for <see cref="Cut"/>.</summary>
    public RecordReader OpenReader()
    {
        var doubles = _escape.AsSpan().SequenceEqual(_quote);
        return new(new RecordSyntax(_separator, Byte(_quote), doubles ? null : Byte(_escape))
        {
            LineEnd = [],
            DoublesQuotes = doubles,
            Padding = _trimsStart ? Blanks : [],
        });

        byte? Byte(byte[] mark) => Narrow(mark) is [var only] ? only : null;
    }

    /// <summary>Has a reader find the fields of a line, and gives their number. A comment has none.</summary>
    [MethodImpl(Hot.Loop)]
    public int Cut(RecordReader reader, ReadOnlySpan<byte> line)
    {
        if (Starts(line, _comment))
        {
            return 0;
        }

        reader.Load(HasWideMarks ? Swap(line, narrows: true) : line);
        return reader.FieldCount(0) <= _maxColumns ? reader.FieldCount(0) : throw new FramesException(
            "MALFORMED_CSV_RECORD",
            $"A line has {reader.FieldCount(0)} columns. Raise the option maxColumns if that is right.");
    }

    /// <summary>The value of a field of the line that was cut last, unless it is null.</summary>
    [MethodImpl(Hot.Loop)]
    public unsafe bool TryGetValue(RecordReader reader, int field, out ReadOnlySpan<byte> value)
    {
        value = new(reader.Field(0, field, out var length), length);
        value = _trimsStart ? value.TrimStart(Blanks) : value;
        var isQuoted = _quote.Length > 0 && value is [var first, ..]
            && first == (_quote is [var only] ? only : WideQuote);
        value = isQuoted ? Unwrap(value) : _trimsEnd ? value.TrimEnd(Blanks) : value;
        value = HasWideMarks ? Swap(value, narrows: false) : value;
        value = isQuoted && value.IsEmpty ? _empty : value;
        return (isQuoted || !value.IsEmpty) && !value.SequenceEqual(_null);
    }

    public void AppendNull(Utf8Builder text, int place) => Append(text, _null, place, isEmpty: false);

    /// <summary>Appends a value as the field at a place in its line.</summary>
    [MethodImpl(Hot.Loop)]
    public void Append(Utf8Builder text, ReadOnlySpan<byte> value, int place)
    {
        value = _trimsStart ? value.TrimStart(" \t\r\n"u8) : value;
        value = _trimsEnd ? value.TrimEnd(" \t\r\n"u8) : value;
        Append(text, value.IsEmpty ? _empty : value, place, value.IsEmpty);
    }

    private static bool Starts(ReadOnlySpan<byte> text, byte[] mark) => mark.Length > 0 && text.StartsWith(mark);

    [MethodImpl(Hot.Loop)]
    private void Append(Utf8Builder text, ReadOnlySpan<byte> value, int place, bool isEmpty)
    {
        text.Append(place > 0 ? _separator : []);
        if (_quotesAll || (isEmpty && _empty is null) || value.IndexOf(_separator) >= 0 || value.ContainsAny("\r\n"u8)
            || (place == 0 && Starts(value, _comment))
            || (!isEmpty && (_quotesQuotes ? value.IndexOf(_quote) >= 0 : value.StartsWith(_quote))))
        {
            _quotes.Enclose(text, value);
        }
        else
        {
            text.Append(value);
        }
    }

    /// <summary>As in Spark, a value that goes on after its closing quote keeps its quotes.</summary>
    private Span<byte> Unwrap(ReadOnlySpan<byte> field)
    {
        var rest = _quotes.Unwrap(_scratch.Clear().Append(field[..1]), field[1..]);
        return rest.TrimEnd(Blanks).IsEmpty
            ? _scratch.Written[1..]
            : _scratch.Append(field[..1]).Append(_trimsEnd ? rest.TrimEnd(Blanks) : rest).Written;
    }

    private byte[] Narrow(byte[] mark) =>
        mark.Length <= 1 ? mark : [mark.AsSpan().SequenceEqual(_quote) ? WideQuote : WideEscape];

    private byte[] Swap(ReadOnlySpan<byte> text, bool narrows) => Encoding.Latin1.GetBytes(
        new[] { _quote, _escape }.Where(mark => mark.Length > 1)
            .Select(mark => (Wide: Encoding.Latin1.GetString(mark), Narrow: Encoding.Latin1.GetString(Narrow(mark))))
            .Aggregate(Encoding.Latin1.GetString(text), (bytes, mark) => narrows
                ? bytes.Replace(mark.Wide, mark.Narrow, StringComparison.Ordinal)
                : bytes.Replace(mark.Narrow, mark.Wide, StringComparison.Ordinal)));
}
