using System.Buffers;
using System.Text;
using Frames.Columnar.Values;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// Writes RFC 4180. Null is an empty field, and every value that could be taken for anything else is quoted.
/// </summary>
internal sealed class CsvWriter : LineWriter
{
    private readonly Settings _settings;
    private readonly RecordSyntax _syntax;
    private readonly Utf8Builder _value = new();

    public CsvWriter(Stream stream, StructType schema, Settings settings)
        : base(stream, settings.Output)
    {
        (_settings, _syntax) = (settings, settings.Dialect.Syntax);
        if (settings.HasHeader)
        {
            foreach (var (index, field) in schema.Fields.Index())
            {
                Text.Append(index > 0 ? _syntax.Separator : []);
                AppendField(Encoding.UTF8.GetBytes(field.Name), isText: true);
            }

            EndLine();
        }
    }

    protected override void AppendRow(ColumnVector[] columns, int row)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            Text.Append(i > 0 ? _syntax.Separator : []);
            if (columns[i].IsNull(row))
            {
                Text.Append(_settings.Dialect.NullValue);
            }
            else if (columns[i].Type is StringType)
            {
                AppendField(columns[i].Get<StringView>(row).Span, isText: true);
            }
            else
            {
                var value = _value.Clear().AppendValue(columns[i], row, _settings.Style).Written;
                value.Replace(
                    (byte)'.', columns[i].Type is NumericType ? (byte)(_settings.Style.DecimalMark ?? '.') : (byte)'.');
                AppendField(value, isText: false);
            }
        }
    }

    private void AppendField(ReadOnlySpan<byte> value, bool isText)
    {
        value = _settings.Dialect.TrimsStart ? value.TrimStart(" \t"u8) : value;
        value = _settings.Dialect.TrimsEnd ? value.TrimEnd(" \t"u8) : value;

        // A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
        var guard = _settings.ForExcel && isText && value.TrimStart((byte)' ') is [var first, ..]
            && "=+-@\t\r"u8.Contains(first) ? "'"u8 : [];
        var isSafe = value is [> (byte)' ', ..] and [.., > (byte)' '] && !value.ContainsAny(_settings.Special)
            && value[0] != _syntax.Comment && !value.SequenceEqual(_settings.Dialect.NullValue)
            && !value.StartsWith("\uFEFF"u8);
        if (_syntax.Quote is not { } quote || (isSafe && !_settings.QuotesAll))
        {
            Text.Append(guard).Append(value);
            return;
        }

        var escape = _syntax.Escape ?? quote;
        Text.Append((char)quote).Append(guard);
        for (int at; (at = value.IndexOfAny(quote, escape)) >= 0; value = value[(at + 1)..])
        {
            Text.Append(value[..at]).Append((char)escape).Append((char)value[at]);
        }

        Text.Append(value).Append((char)quote);
    }

    /// <summary>The options of a write, checked once.</summary>
    internal sealed class Settings
    {
        public Settings(FormatOptions options)
        {
            Dialect = new CsvDialect(options);
            Style = new ValueStyle(options, detects: false, forWriting: true);
            ForExcel = options.Flag("excel") ?? false;
            HasHeader = options.Flag("header") ?? ForExcel;
            QuotesAll = options.Flag("quoteAll") ?? false;
            Output = new Output(options, withMark: ForExcel);
            Special = SearchValues.Create(
                [.. "\r\n"u8, .. Dialect.Syntax.Separator, .. Output.LineEnd, Dialect.Syntax.Quote ?? 0]);
        }

        public CsvDialect Dialect { get; }

        public ValueStyle Style { get; }

        public Output Output { get; }

        public bool ForExcel { get; }

        public bool HasHeader { get; }

        public bool QuotesAll { get; }

        /// <summary>The bytes that a field may hold only inside quotes.</summary>
        public SearchValues<byte> Special { get; }
    }
}
