using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Values;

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

        using var document = JsonDocument.Parse(text.Written[start..].ToArray(), new() { MaxDepth = int.MaxValue });
        text.Length = start;
        return Append(text, document.RootElement, depth: 0);
    }

    private Utf8Builder Append(Utf8Builder text, JsonElement json, int depth)
    {
        var space = IsPretty ? 1 : 0;
        if (json.ValueKind == JsonValueKind.Array)
        {
            var first = text.Append('[').Length;
            foreach (var item in json.EnumerateArray())
            {
                Append(text.Append(',', text.Length > first ? 1 : 0).Append(' ', space), item, depth);
            }

            return text.Append(' ', space).Append(']');
        }

        if (json.ValueKind != JsonValueKind.Object)
        {
            return AppendRaw(text, JsonMarshal.GetRawUtf8Value(json));
        }

        var fields = json.EnumerateObject().AsEnumerable();
        var start = text.Append('{').Length;
        foreach (var field in SortsKeys ? fields.OrderBy(JsonText.NameOf, StringComparer.Ordinal) : fields)
        {
            NewLine(text.Append(',', text.Length > start ? 1 : 0), depth + 1).Append('"');
            AppendRaw(text, JsonMarshal.GetRawUtf8PropertyName(field)).Append(IsPretty ? "\" : " : "\":");
            Append(text, field.Value, depth + 1);
        }

        return (text.Length > start ? NewLine(text, depth) : text.Append(' ', space)).Append('}');
    }

    private Utf8Builder NewLine(Utf8Builder text, int depth) =>
        IsPretty ? text.Append('\n').Append(' ', 2 * depth) : text;

    private Utf8Builder AppendRaw(Utf8Builder text, ReadOnlySpan<byte> raw) => IsAscii
        ? text.Append(string.Concat(Utf8Text.Decode(raw).Select(c => char.IsAscii(c) ? $"{c}" : $@"\u{(int)c:X4}")))
        : text.Append(raw);
}
