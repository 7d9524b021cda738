using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// Writes rows as fields. Null is an empty field, and every value that could be taken for anything else is quoted.
/// </summary>
internal sealed class CsvFileWriter : FileWriter
{
    private readonly CsvOutput _output;
    private readonly CsvDialect _dialect;
    private readonly Stream _stream;
    private readonly CsvFields _fields;
    private readonly Utf8Builder _value = new();

    public CsvFileWriter(Stream stream, StructType schema, CsvOutput output)
    {
        (_output, _dialect, _stream) = (output, output.Dialect, output.Lines.Wrap(stream));
        _fields = CsvFields.For(_stream, output, schema.Fields.Count);
        if (output.HasHeader)
        {
            LineWriter.Output.Guard(() =>
            {
                schema.Fields.ToList().ForEach(field => WriteText(Encoding.UTF8.GetBytes(field.Name)));
                _fields.EndRecord();
            });
        }
    }

    public override void Write(Batch batch) => LineWriter.Output.Guard(() => Write(batch.Columns(), batch.RowCount));

    public override void Finish()
    {
        LineWriter.Output.Guard(_fields.Finish);
        _stream.Dispose();
    }

    [MethodImpl(Hot.Loop)]
    private void Write(ColumnVector[] columns, int rows)
    {
        for (var row = 0; row < rows; row++)
        {
            foreach (var column in columns)
            {
                if (column.IsNull(row))
                {
                    WriteStandIn(_dialect.NullValue);
                }
                else if (column.Type is StringType)
                {
                    WriteText(column.Get<StringView>(row).Span);
                }
                else
                {
                    var value = _value.Clear().AppendValue(column, row, _output.Style).Written;
                    if (_output.Style.DecimalMark == ',' && column.Type is NumericType)
                    {
                        value.Replace((byte)'.', (byte)',');
                    }

                    WriteValue(Trim(value));
                }
            }

            _fields.EndRecord();
        }
    }

    [MethodImpl(Hot.Inline)]
    private ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> value)
    {
        value = _dialect.TrimsStart ? value.TrimStart(" \t"u8) : value;
        return _dialect.TrimsEnd ? value.TrimEnd(" \t"u8) : value;
    }

    [MethodImpl(Hot.Loop)]
    private void WriteText(ReadOnlySpan<byte> value)
    {
        // A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
        value = Trim(value);
        var isFormula = _output.ForExcel && value.TrimStart((byte)' ') is [var first, ..]
            && "=+-@\t\r"u8.Contains(first);
        WriteValue(isFormula ? _value.Clear().Append('\'').Append(value).Written : value);
    }

    [MethodImpl(Hot.Loop)]
    private void WriteValue(ReadOnlySpan<byte> value)
    {
        if (value.IsEmpty && _dialect.EmptyValue is { } empty)
        {
            WriteStandIn(empty);
            return;
        }

        if (_dialect.IsNamedNull(value))
        {
            _output.Warnings.Once("Some values are the same as the option nullValue, and will be read as null.");
        }

        var isSafe = value is [> (byte)' ' and var first, ..] and [.., > (byte)' '] && first != _dialect.Syntax.Comment
            && first != _dialect.Syntax.Quote && !value.StartsWith("\uFEFF"u8);
        _fields.Write(value, inQuotes: !isSafe || _output.QuotesAll);
    }

    /// <summary>Writes the text that an option has for null or for the empty string.</summary>
    private void WriteStandIn(ReadOnlySpan<byte> text) =>
        _fields.Write(text, inQuotes: _output.QuotesAll && !text.IsEmpty && !text.SequenceEqual("\"\""u8));
}
