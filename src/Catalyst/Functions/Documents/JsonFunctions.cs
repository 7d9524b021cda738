using System.Runtime.CompilerServices;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Options;
using Frames.Columnar.Text;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>JSON text to and from values.</summary>
internal static class JsonFunctions
{
    public static Function[] Declare() =>
    [
        new("get_json_object(json string!, path string!) -> string",
            "The part of a JSON text at a path, or null.",
            example: """get_json_object('{"a":[1,2]}', '$.a[1]')""", result: "2",
            call => JsonTexts.Reading(call, () => new JsonPaths().Run)),

        new("json_tuple(json string!, first string!, others string!...)",
            "A row of the named fields of a JSON object.",
            example: """c1 FROM json_tuple('{"a":1,"b":2}', 'a', 'b')""", result: "2",
            Fields),

        new("json_array_length(json string!) -> int",
            "The number of elements in a JSON array, or null.",
            example: "json_array_length('[1,[2,3]]')", result: "2",
            call => JsonTexts.Reading(call, () => ArrayLengths)),

        new("json_object_keys(json string!) -> array<string>",
            "The keys of a JSON object, or null.",
            example: """json_object_keys('{"a":1}')""", result: """["a"]""",
            call => JsonTexts.Reading(call, () => ObjectKeys)),

        new("from_json(json string!, schema any, options any?)",
            "Reads JSON as a struct, array or map. What does not fit the schema is null.",
            example: """from_json('{"a":[1]}', 'a ARRAY<INT>, b DATE')""", result: """{"a":[1],"b":null}""",
            FromJson),

        new("to_json(expr struct|array|map|variant, options any?) -> string",
            "Writes a value as JSON.",
            example: "to_json(struct(1 AS a, NULL AS b))", result: """{"a":1}""",
            ToJson),

        new("schema_of_json(const json string!, options any?) -> string",
            "The schema that a JSON text suggests.",
            example: """schema_of_json('{"a":[1,2.5]}')""", result: "STRUCT<a: ARRAY<DOUBLE>>",
            SchemaOf),
    ];

    private static ColumnVector ArrayLengths(KernelCall call)
    {
        var texts = new JsonTexts(call);
        return call.MapValues<int>(row =>
            texts[row.Index] is { Kind: JsonKind.Array } json ? json.Elements.Count() : null);
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector ObjectKeys(KernelCall call)
    {
        var (texts, scratch) = (new JsonTexts(call), new Utf8Builder());
        var lists = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        for (var row = 0; row < call.RowCount; row++)
        {
            if (texts[row] is not { Kind: JsonKind.Object } json)
            {
                lists.AppendNull();
                continue;
            }

            foreach (var member in json.Members)
            {
                lists.Children[0].AppendBytes(member.Key.Unescaped(scratch));
            }

            lists.EndRow();
        }

        return lists.Build();
    }

    private static Generator Fields(FunctionCall call)
    {
        var columns = Enumerable.Range(0, call.Count - 1).Select(i => new StructField($"c{i}", call[0].Type));
        var rows = call.SeeingNulls().Returning(new ArrayType(new StructType(columns))).Written(parts => $"{parts}");
        return call.Request.Arguments.Any(argument => argument.Type is NullType)
            ? throw call.Mismatch("needs strings, and not an untyped NULL", "NON_STRING_TYPE")
            : new(call.Name, rows.Kernel(Tuples), Inlines: true);
    }

    /// <summary>For each row, an array of one struct.</summary>
    [MethodImpl(Hot.Loop)]
    private static ColumnVector Tuples(KernelCall call)
    {
        var (texts, text, scratch) = (new JsonTexts(call), new Utf8Builder(), new Utf8Builder());
        var lists = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        var fields = lists.Children[0].Children;
        for (var row = 0; row < call.RowCount; row++)
        {
            var json = texts[row];
            for (var i = 0; i < fields.Length; i++)
            {
                var value = json.Kind == JsonKind.Object && !call[i + 1].IsNull(row)
                    ? json.Member(call[i + 1].Get<StringView>(row).Span, scratch)
                    : default;
                if (value.IsNullOrMissing)
                {
                    fields[i].AppendNull();
                }
                else
                {
                    fields[i].AppendBytes(value.Kind is JsonKind.String or JsonKind.NonFinite
                        ? value.Unescaped(scratch)
                        : text.Clear().AppendJson(value, scratch).Written);
                }
            }

            lists.Children[0].EndRow();
            lists.EndRow();
        }

        return lists.Build();
    }

    private static Call FromJson(FunctionCall call)
    {
        var type = DocumentOptions.Schema(call, allowsCollections: true);
        var options = new DocumentOptions(call, 2, JsonOptions.All, forParsing: true);
        return call.Returning(type).Written(parts => $"from_json({parts[0]})").KernelPerTask(options.PerTask(() =>
        {
            options.RequireReadable(type);
            var forms = JsonOptions.FormsOf(options.Given);
            return () => new JsonValueReader(type, options, forms).Run;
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
        var (skipsNulls, layout) = (JsonOptions.SkipsNulls(options.Given), JsonOptions.LayoutOf(options.Given));
        return call.Written(parts => $"to_json({parts[0]})").KernelPerTask(() =>
        {
            var writer = new JsonWriter(call[0].Type, skipsNulls, layout, Spell);
            return input => input.MapText((row, text) => writer.Append(text, row.Vector(0), row.Index));
        });

        Utf8Builder Spell(Utf8Builder text, ColumnVector column, int row) => column.Type switch
        {
            _ when column.IsNull(row) => text.Append("null"u8),
            StringType => text.Append(column.Get<StringView>(row).Span),
            DecimalType exact => text.AppendScientificDecimal(column.GetDecimal(row), exact.Scale),
            VariantType => VariantJson.Append(text, Variant.Read(column.Get<StringView>(row).Span), () => options.Zone),
            ArrayType or StructType => SpellKey(text.Append('['), column, row).Append(']'),
            _ => options.Append(text, column, row),
        };

        // The parts of a map's key that is an array or a struct.
        Utf8Builder SpellKey(Utf8Builder text, ColumnVector column, int row)
        {
            var parts = column.Type is ArrayType ? column.Get<ListView>(row) : new(column.StorageRow(row), 1);
            var isFirst = true;
            for (var at = parts.Offset; at < parts.End; at++)
            {
                foreach (var child in column.Storage.Children)
                {
                    Spell(text.Append(',', isFirst ? 0 : 1), child, at);
                    isFirst = false;
                }
            }

            return text;
        }
    }
}
