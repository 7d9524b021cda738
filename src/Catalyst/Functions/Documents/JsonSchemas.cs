using System.Text.Json;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Values;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Reads a type in the JSON form in which Spark prints and stores schemas.</summary>
internal static class JsonSchemas
{
    /// <summary>The type, or null if the text is not JSON for one.</summary>
    public static DataType? Read(string text, SqlReader sql)
    {
        using var document = text.AsSpan().TrimStart() is ['{' or '"', ..]
            ? JsonText.ParseStrictly(System.Text.Encoding.UTF8.GetBytes(text))
            : null;
        var type = document is null ? null : Read(document.RootElement, sql);
        return type is null || type == Cast.Plain(type) ? type : throw new FramesException(
            "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING", "A schema in JSON cannot have CHAR or VARCHAR. Use STRING.");
    }

    private static DataType? Read(JsonElement json, SqlReader sql)
    {
        return Word(json, "type") switch
        {
            _ when json.ValueKind == JsonValueKind.String => sql.ReadType(JsonText.StringOf(json)),
            "array" when Inner("elementType") is { } element => new ArrayType(element),
            "map" when Inner("keyType") is { } key && Inner("valueType") is { } value => new MapType(key, value),
            "struct" when JsonText.FieldOf(json, "fields") is { ValueKind: JsonValueKind.Array } array
                && array.EnumerateArray().Select(Field).ToList() is var fields && !fields.Contains(null) =>
                new StructType(fields.OfType<StructField>()),
            _ => null,
        };

        DataType? Inner(string name) => Read(JsonText.FieldOf(json, name), sql);

        StructField? Field(JsonElement field) =>
            Word(field, "name") is { } name && Read(JsonText.FieldOf(field, "type"), sql) is { } type
                ? new StructField(name, type)
                : null;
    }

    private static string? Word(JsonElement json, string name) => json.ValueKind == JsonValueKind.Object
        && JsonText.FieldOf(json, name) is { ValueKind: JsonValueKind.String } word
            ? JsonText.StringOf(word)
            : null;
}
