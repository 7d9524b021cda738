using System.Buffers;
using System.Text;
using Frames.Columnar.Values;
using Frames.Core.Configuration;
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
                AppendStandIn(_settings.Dialect.NullValue);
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

        if (value.IsEmpty && _settings.Dialect.EmptyValue is { } empty)
        {
            AppendStandIn(empty);
            return;
        }

        // A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
        var guard = _settings.ForExcel && isText && value.TrimStart((byte)' ') is [var first, ..]
            && "=+-@\t\r"u8.Contains(first) ? "'"u8 : [];
        var isSafe = value is [> (byte)' ', ..] and [.., > (byte)' '] && !value.ContainsAny(_settings.Special)
            && value[0] != _syntax.Comment && value[0] != _syntax.Quote && !value.StartsWith("\uFEFF"u8);
        if (_settings.Dialect.IsNamedNull(value))
        {
            _settings.Warnings.Once("Some values are the same as the option nullValue, and will be read as null.");
        }

        Append(value, guard, inQuotes: !isSafe || _settings.QuotesAll);
    }

    /// <summary>Writes the text that an option has for null or for the empty string.</summary>
    private void AppendStandIn(ReadOnlySpan<byte> text) => Append(
        text,
        [],
        inQuotes: !text.IsEmpty && !text.SequenceEqual("\"\""u8)
            && (_settings.QuotesAll || text.ContainsAny(_settings.Special)));

    private void Append(ReadOnlySpan<byte> value, ReadOnlySpan<byte> guard, bool inQuotes)
    {
        if (_syntax.Quote is not { } quote || !inQuotes)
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
        public static readonly Option<bool?> Excel = Option.Flag("excel");

        public Settings(FormatOptions options)
        {
            Dialect = new CsvDialect(options);
            Style = new ValueStyle(options, detects: false, forWriting: true);
            ForExcel = options.Get(Excel) ?? false;
            HasHeader = options.Get(CsvOptions.Header) ?? ForExcel;
            QuotesAll = options.Get(CsvOptions.QuoteAll) ?? false;
            Output = new Output(options, withMark: ForExcel);
            Warnings = options.Conf.Warnings;
            var quote = options.Get(CsvOptions.EscapeQuotes) == false ? null : Dialect.Syntax.Quote;
            Special = SearchValues.Create([.. "\r\n"u8, .. Dialect.Syntax.Separator, .. Output.LineEnd, quote ?? 0]);
        }

        public Warnings Warnings { get; }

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
