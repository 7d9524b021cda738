using System.Text.Json;
using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Options;
using Frames.Columnar.Values;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>JSON text to and from values.</summary>
internal static class JsonFunctions
{
    public static Function[] Declare() =>
    [
        new("get_json_object(json string!, path string!) -> string [boxed]",
            "The part of a JSON text at a path, or null.",
            example: """get_json_object('{"a":[1,2]}', '$.a[1]')""", result: "2",
            GetObject),

        new("json_tuple(json string!, first string!, others string!...) [boxed]",
            "A row of the named fields of a JSON object.",
            example: """c1 FROM json_tuple('{"a":1,"b":2}', 'a', 'b')""", result: "2",
            Fields),

        new("json_array_length(json string!) -> int [boxed]",
            "The number of elements in a JSON array, or null.",
            example: "json_array_length('[1,[2,3]]')", result: "2",
            call => call.Boxed(row =>
                Read(row, json => json.ValueKind == JsonValueKind.Array ? json.GetArrayLength() : null))),

        new("json_object_keys(json string!) -> array<string> [boxed]",
            "The keys of a JSON object, or null.",
            example: """json_object_keys('{"a":1}')""", result: """["a"]""",
            call => call.Boxed(row => Read(row, json =>
                json.ValueKind == JsonValueKind.Object
                    ? json.EnumerateObject().Select(JsonText.NameOf).ToArray<object?>()
                    : null))),

        new("from_json(json string!, schema any, options any?) [boxed]",
            "Reads JSON as a struct, array or map. What does not fit the schema is null.",
            example: """from_json('{"a":[1]}', 'a ARRAY<INT>, b DATE')""", result: """{"a":[1],"b":null}""",
            FromJson),

        new("to_json(expr struct|array|map|variant, options any?) -> string [boxed]",
            "Writes a value as JSON.",
            example: "to_json(struct(1 AS a, NULL AS b))", result: """{"a":1}""",
            ToJson),

        new("schema_of_json(const json string!, options any?) -> string",
            "The schema that a JSON text suggests.",
            example: """schema_of_json('{"a":[1,2.5]}')""", result: "STRUCT<a: ARRAY<DOUBLE>>",
            SchemaOf),
    ];

    private static object? Read(Row row, Func<JsonElement, object?> function)
    {
        using var document = JsonText.Parse(row.Bytes(0));
        return document is null ? null : function(document.RootElement);
    }

    private static string? Text(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Null or JsonValueKind.Undefined => null,
        JsonValueKind.String => JsonText.StringOf(json),
        _ => new Utf8Builder().AppendJson(json).ToString(),
    };

    private static Call GetObject(FunctionCall call)
    {
        var paths = new Compiled<PathStep[]?>(1, PathStep.ParsePath);
        return call.Boxed(row => paths[row] is { } path ? Read(row, root => JsonPaths.TextAt(root, path)) : null);
    }

    private static Generator Fields(FunctionCall call)
    {
        var columns = Enumerable.Range(0, call.Count - 1).Select(i => new StructField($"c{i}", call[0].Type));
        return call.Request.Arguments.Any(argument => argument.Type is NullType)
            ? throw call.Mismatch("needs strings, and not an untyped NULL", "NON_STRING_TYPE")
            : GeneratorFunctions.Rows(call.SeeingNulls(), columns, row => new object?[] { Tuple(row) });
    }

    private static object?[] Tuple(Row row)
    {
        using var document = row.IsNull(0) ? null : JsonText.Parse(row.Bytes(0));
        return [.. row.Values().Skip(1).Select(name =>
            document?.RootElement is { ValueKind: JsonValueKind.Object } json && name is string field
                ? Text(JsonText.FieldOf(json, field))
                : null)];
    }

    private static Call FromJson(FunctionCall call)
    {
        var type = DocumentOptions.Schema(call, allowsCollections: true);
        var options = new DocumentOptions(call, 2, JsonOptions.All, forParsing: true);
        return call.Returning(type).Written(parts => $"from_json({parts[0]})").Boxed(options.PerRow(() =>
        {
            options.RequireReadable(type);
            var forms = JsonOptions.FormsOf(options.Given);
            return row => new JsonValueReader(options, forms).Read(row.Bytes(0), type);
        }));
    }

    private static Call SchemaOf(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, JsonOptions.All, forParsing: true).Checked();
        options.RequireReadable(DataTypes.String);
        var type = new JsonInference(options).Infer(Utf8Text.Encode(DocumentOptions.Sample(call)))
            ?? throw call.Error("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", $"cannot read {call[0]} as JSON");
        return call.With(call[0]).Returns(InferredTypes.Describe(type));
    }

    private static Call ToJson(FunctionCall call)
    {
        var options = new DocumentOptions(call, 1, JsonOptions.All, forParsing: false).Checked();
        var (keepsNulls, layout) = (!JsonOptions.SkipsNulls(options.Given), JsonOptions.LayoutOf(options.Given));
        return call.Written(parts => $"to_json({parts[0]})").Text((row, text) =>
            layout.Apply(start: text.Length, text: Write(text, row[0], call[0].Type)));

        Utf8Builder Write(Utf8Builder text, object? value, DataType type) => (value, type) switch
        {
            (null, _) => text.Append("null"),
            (float number, _) => text.AppendJsonFloat(number),
            (double number, _) => text.AppendJsonFloat(number),
            (Int128 unscaled, DecimalType exact) => text.AppendScientificDecimal(unscaled, exact.Scale),
            (_, NumericType or BooleanType) => text.Append(options.Format(value, type)),
            (byte[] bytes, VariantType) => VariantJson.Append(text, Variant.Read(bytes), () => options.Zone),
            (byte[] bytes, _) => text.Append($"\"{Convert.ToBase64String(bytes)}\""),
            (object?[] items, ArrayType array) =>
                text.AppendJoined('[', items, item => Write(text, item, array.ElementType), ']'),
            (object?[] items, StructType row) => text.AppendJoined(
                '{', row.Fields.Zip(items).Where(field => keepsNulls || field.Second is not null),
                field => Write(Name(text, field.First.Name), field.Second, field.First.DataType), '}'),
            (MapValue map, MapType entries) => text.AppendJoined(
                '{',
                map.Keys.Zip(map.Values),
                entry => Write(Name(text, Key(entry.First, entries.KeyType)), entry.Second, entries.ValueType),
                '}'),
            _ => text.AppendJsonString(Utf8Text.Encode(options.Format(value, type))),
        };

        string Key(object? key, DataType type) => key is object?[] parts
            ? $"[{string.Join(',', parts.Select((part, i) => Key(part, type.ChildTypes[type is ArrayType ? 0 : i])))}]"
            : key is null ? "null" : options.Format(key, type);

        static Utf8Builder Name(Utf8Builder text, string name) =>
            text.AppendJsonString(Utf8Text.Encode(name)).Append(':');
    }
}
