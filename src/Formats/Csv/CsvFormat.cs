using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>Comma-separated values, and their kin with other separators.</summary>
internal sealed class CsvFormat : FileFormat
{
    public override string Name => "csv";

    public override IReadOnlyList<string> Extensions => [".csv", ".tsv", ".tab", ".psv"];

    public override FileReader Open(ReadRequest request)
    {
        ValueFormatter.RequireSupported(request.Schema ?? new StructType(), "CSV", type => type.Physical.IsNested());
        return TextChunks.WithEncodings(request, files => new CsvReader(request, files));
    }

    public override FileWriterFactory PrepareWrite(StructType schema, FormatOptions options)
    {
        ValueFormatter.RequireSupported(schema, "CSV", type => type.Physical.IsNested());
        var settings = new CsvWriter.Settings(options);
        return new FileWriterFactory(".csv" + settings.Output.Suffix, stream =>
            new CsvWriter(stream, schema, settings));
    }
}
