using Frames.Columnar.Json;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>Writes an object on each line.</summary>
internal sealed class JsonLines(Stream stream, LineWriter.Output output, JsonWriter writer) : LineWriter(stream, output)
{
    protected override void AppendRow(ColumnVector[] columns, int row) => writer.Append(Text, columns, row);
}
