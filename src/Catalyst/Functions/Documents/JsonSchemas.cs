using Frames.Catalyst.Casts;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Json;
using Frames.Columnar.Memory;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Reads a type in the JSON form in which Spark prints and stores schemas.</summary>
internal static class JsonSchemas
{
    /// <summary>The type, or null if the text is not JSON for one.</summary>
    public static DataType? Read(string text, SqlReader sql)
    {
        using var arena = new Arena();
        var parser = new JsonParser(JsonForms.None, Variant.MaxDepth, arena);
        var type = Read(parser.ParseWhole(parser.Padded(Utf8Text.Encode(text))), sql);
        return type is null || type == Cast.Plain(type) ? type : throw new FramesException(
            "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING", "A schema in JSON cannot have CHAR or VARCHAR. Use STRING.");
    }

    private static DataType? Read(JsonValue json, SqlReader sql)
    {
        return Word(json, "type") switch
        {
            _ when json.Kind == JsonKind.String => sql.ReadType(json.ToString()),
            "array" when Inner("elementType") is { } element => new ArrayType(element),
            "map" when Inner("keyType") is { } key && Inner("valueType") is { } value => new MapType(key, value),
            "struct" when Member(json, "fields") is { Kind: JsonKind.Array } array
                && array.Elements.ToList().Select(Field).ToList() is var fields && !fields.Contains(null) =>
                new StructType(fields.OfType<StructField>()),
            _ => null,
        };

        DataType? Inner(string name) => Read(Member(json, name), sql);

        StructField? Field(JsonValue field) =>
            Word(field, "name") is { } name && Read(Member(field, "type"), sql) is { } type
                ? new StructField(name, type)
                : null;
    }

    private static string? Word(JsonValue json, string name) =>
        Member(json, name) is { Kind: JsonKind.String } word ? word.ToString() : null;

    private static JsonValue Member(JsonValue json, string name) =>
        json.Kind == JsonKind.Object ? json.Member(Utf8Text.Encode(name), new()) : default;
}
