using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using CsvHelper;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;

namespace Frames.Formats.Csv;

/// <summary>Lays fields out as records on a stream, which it leaves open.</summary>
internal abstract class CsvFields
{
    /// <summary>
    /// CsvHelper, if it can write as the options say. It has no other quote and no escape inside quotes, and it writes
    /// a record of one null as it does one of the empty string.
    /// </summary>
    public static CsvFields For(Stream stream, CsvOutput output, int columns) => columns > 1 && output is
    {
        Dialect.Syntax: { Separator: [not ((byte)' ' or 0)], Quote: (byte)'"', Escape: null, Comment: null },
        Dialect.EmptyValue: not [(byte)'"', (byte)'"'],
        Dialect.NullValue: not [(byte)'"', (byte)'"'],
        Lines.LineEnd: [(byte)'\n'] or [(byte)'\r'] or [(byte)'\r', (byte)'\n'],
        QuotesQuotes: true,
        QuotesAll: false,
    }
        ? new Rfc4180(stream, output)
        : new OtherDialect(stream, output);

    /// <summary>Writes a field, in quotes if asked or if it has a separator, a quote or a line end.</summary>
    public abstract void Write(ReadOnlySpan<byte> value, bool inQuotes);

    public abstract void EndRecord();

    /// <summary>Writes out what is left.</summary>
    public abstract void Finish();

    private sealed class Rfc4180(Stream stream, CsvOutput output) : CsvFields
    {
        private readonly CsvWriter _writer = CsvWriter.Create(
            stream,
            new CsvWriterOptions
            {
                Separator = (char)output.Dialect.Syntax.Separator[0],
                NewLine = Encoding.ASCII.GetString(output.Lines.LineEnd),
                Quoting = CsvQuoting.WhenNeededOrWhitespace,
            },
            leaveOpen: true);

        [MethodImpl(Hot.Loop)]
        public override void Write(ReadOnlySpan<byte> value, bool inQuotes)
        {
            // Only text in UTF-16 can be given with its own quoting. The library sees the usual reasons itself.
            if (inQuotes && value is not ([(byte)' ' or (byte)'\t', ..] or [.., (byte)' ' or (byte)'\t'])
                && !value.ContainsAny(output.Special) && Utf8.IsValid(value))
            {
                _writer.WriteField(Encoding.UTF8.GetString(value), CsvQuoting.Always);
            }
            else
            {
                _writer.WriteField(value);
            }
        }

        public override void EndRecord() => _writer.EndRecord();

        public override void Finish() => _writer.Dispose();
    }

    private sealed class OtherDialect(Stream stream, CsvOutput output) : CsvFields
    {
        private readonly Utf8Builder _text = new();
        private readonly byte[] _separator = output.Dialect.Syntax.Separator;
        private readonly CsvQuotes _quotes = output.Dialect.Syntax is { Quote: { } quote } syntax
            ? new([quote], [syntax.Escape ?? quote])
            : new([], []);

        private bool _isFirst = true;

        [MethodImpl(Hot.Loop)]
        public override void Write(ReadOnlySpan<byte> value, bool inQuotes)
        {
            _text.Append(_isFirst ? [] : _separator);
            _isFirst = false;

            // As in Spark, a pair of quotes that an option has for null or the empty string is written as it is.
            if (inQuotes || (value.ContainsAny(output.Special) && !value.SequenceEqual("\"\""u8)))
            {
                _quotes.Enclose(_text, value);
            }
            else
            {
                _text.Append(value);
            }
        }

        public override void EndRecord()
        {
            _isFirst = true;
            if (_text.Append(output.Lines.LineEnd).Length >= 64 << 10)
            {
                Finish();
            }
        }

        public override void Finish()
        {
            stream.Write(_text.Written);
            _text.Clear();
        }
    }
}
