using Frames.Columnar.Json;
using Frames.Core.Files;
using Frames.Formats.Files;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>JSON as a value on each line, as one array, or as one or more documents.</summary>
internal sealed class JsonFormat : FileFormat
{
    public override string Name => "json";

    public override IReadOnlyList<string> Extensions => [".json", ".jsonl", ".ndjson", ".geojson"];

    protected override IReadOnlyList<Option> Options => [.. JsonOptions.All, .. ValueStyle.Options];

    public override void Verify(FileEntry file, ReadRequest request) => TextFile.Verify(file, request);

    public override FileReader Open(ReadRequest request)
    {
        ValueFormatter.RequireSupported(request.Schema ?? new StructType(), "JSON", HasNestedKey);
        return SurveyedTables.Open(this, request, (table, files) => new JsonReader(table, files));
    }

    public override FileWriterFactory PrepareWrite(StructType schema, FormatOptions options)
    {
        ValueFormatter.RequireSupported(schema, "JSON", HasNestedKey);
        var output = new LineWriter.Output(options);
        var style = new ValueStyle(options, detects: false, forWriting: true);
        var (skipsNulls, layout) = (JsonOptions.SkipsNulls(options), JsonOptions.LayoutOf(options));
        return new FileWriterFactory(".json" + output.Suffix, stream => new JsonLines(
            stream,
            output,
            new JsonWriter(schema, skipsNulls, layout, (text, column, row) => text.AppendValue(column, row, style))));
    }

    private static bool HasNestedKey(DataType type) => type is MapType map && map.KeyType.Physical.IsNested();
}
