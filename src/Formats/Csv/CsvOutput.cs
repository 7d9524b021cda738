using System.Buffers;
using Frames.Core.Configuration;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>The options of a write, checked once.</summary>
internal sealed class CsvOutput
{
    public static readonly Option<bool?> Excel = Option.Flag("excel");

    public CsvOutput(FormatOptions options)
    {
        Dialect = new CsvDialect(options);
        Style = new ValueStyle(options, detects: false, forWriting: true);
        ForExcel = options.Get(Excel) ?? false;
        HasHeader = options.Get(CsvOptions.Header) ?? ForExcel;
        QuotesAll = options.Get(CsvOptions.QuoteAll) ?? false;
        QuotesQuotes = options.Get(CsvOptions.EscapeQuotes) ?? true;
        Lines = new LineWriter.Output(options, withMark: ForExcel);
        Warnings = options.Conf.Warnings;
        var quote = QuotesQuotes ? Dialect.Syntax.Quote : null;
        Special = SearchValues.Create([.. "\r\n"u8, .. Dialect.Syntax.Separator, .. Lines.LineEnd, quote ?? 0]);
    }

    public Warnings Warnings { get; }

    public CsvDialect Dialect { get; }

    public ValueStyle Style { get; }

    public LineWriter.Output Lines { get; }

    public bool ForExcel { get; }

    public bool HasHeader { get; }

    public bool QuotesAll { get; }

    /// <summary>Whether a quote inside a value is reason enough to put the value in quotes.</summary>
    public bool QuotesQuotes { get; }

    /// <summary>The bytes that a field may hold only inside quotes.</summary>
    public SearchValues<byte> Special { get; }
}
