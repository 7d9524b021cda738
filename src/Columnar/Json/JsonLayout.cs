using Frames.Columnar.Memory;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Json;

/// <summary>How written JSON looks, where the options ask for more than the compact form.</summary>
/// <param name="IsPretty">Whether each field has a line of its own.</param>
/// <param name="SortsKeys">Whether fields are in the order of their names.</param>
/// <param name="IsAscii">Whether all other characters are written as escapes.</param>
internal readonly record struct JsonLayout(bool IsPretty, bool SortsKeys, bool IsAscii)
{
    /// <summary>Lays out the compact value with which a text ends.</summary>
    public Utf8Builder Apply(Utf8Builder text, int start)
    {
        if (this == default)
        {
            return text;
        }

        using var arena = new Arena();
        var parser = new JsonParser(JsonForms.None, int.MaxValue, arena);
        var json = parser.ParseWhole(parser.Padded(text.Written[start..]));
        text.Length = start;
        return Append(text, json, depth: 0);
    }

    private Utf8Builder Append(Utf8Builder text, JsonValue json, int depth)
    {
        var space = IsPretty ? 1 : 0;
        if (json.Kind == JsonKind.Array)
        {
            var first = text.Append('[').Length;
            foreach (var item in json.Elements)
            {
                Append(text.Separate(first).Append(' ', space), item, depth);
            }

            return text.Append(' ', space).Append(']');
        }

        if (json.Kind != JsonKind.Object)
        {
            return AppendRaw(text, json.Written);
        }

        var fields = json.Members.ToList().AsEnumerable();
        var start = text.Append('{').Length;
        foreach (var field in SortsKeys ? fields.OrderBy(one => one.Key.ToString(), StringComparer.Ordinal) : fields)
        {
            NewLine(text.Separate(start), depth + 1).Append('"');
            AppendRaw(text, field.Key.Content).Append(IsPretty ? "\" : " : "\":");
            Append(text, field, depth + 1);
        }

        return (text.Length > start ? NewLine(text, depth) : text.Append(' ', space)).Append('}');
    }

    private Utf8Builder NewLine(Utf8Builder text, int depth) =>
        IsPretty ? text.Append('\n').Append(' ', 2 * depth) : text;

    private Utf8Builder AppendRaw(Utf8Builder text, ReadOnlySpan<byte> raw) => IsAscii
        ? text.Append(string.Concat(Utf8Text.Decode(raw).Select(c => char.IsAscii(c) ? $"{c}" : $@"\u{(int)c:X4}")))
        : text.Append(raw);
}
