using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions.Aggregates;
using Frames.Catalyst.Functions.Collections;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Json;
using Frames.Columnar.Kernels;
using Frames.Columnar.Variants;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Making and reading variant values.</summary>
internal static class VariantFunctions
{
    public static Function[] Declare() =>
    [
        new("parse_json try_parse_json(json string!) -> variant",
            "Reads JSON as a variant.",
            example: """parse_json('{"b": 1.50, "a": null}')""", result: """{"a":null,"b":1.5}""",
            call => call.KernelPerTask(() => Parser(call))),

        new("to_variant_object(expr struct|array|map) -> variant [boxed]",
            "A struct, map or array as a variant.",
            example: "to_variant_object(map('a', 1))", result: """{"a":1}""",
            call => call.Require(!call[0].Type.Contains(HasNoVariantForm), $"cannot convert {call[0].Type.Sql}")
                .Boxed(row => Variant.Of(row[0], call[0].Type).ToBytes())),

        new("variant_get try_variant_get(value variant!, path string!, const type string = 'variant')",
            "The part of a variant at a path, cast to a type.",
            example: """variant_get(parse_json('{"a":["7"]}'), '$.a[0]', 'int')""", result: "7",
            Get),

        new("is_variant_null(value variant!) -> boolean",
            "Whether a variant holds JSON's null.",
            example: "is_variant_null(parse_json('null'))", result: "true",
            call => call.NeverNull().Value(row => !row.IsNull(0)
                && new VariantView(row.Bytes(0)).Kind == VariantKind.Null)),

        new("is_valid_variant(value variant!) -> boolean [boxed]",
            "Whether a variant's bytes are well formed.",
            example: "is_valid_variant(parse_json('1'))", result: "true",
            call => call.Value(IsValid)),

        new("schema_of_variant(value variant!) -> string [boxed]",
            "The type of what a variant holds.",
            example: "schema_of_variant(parse_json('[1]'))", result: "ARRAY<BIGINT>",
            call => call.Boxed(row => Describe(TypeOf(Read(row))))),

        Exploding(
            "variant_explode",
            "A row for each element or field of a variant.",
            "max(pos) FROM variant_explode(parse_json('[7,8]'))",
            "1"),
        Exploding("variant_explode_outer", "The same as variant_explode, but a row of nulls for nothing.",
            "count(*) FROM variant_explode_outer(parse_json('7'))", "1"),
    ];

    // The state is one variant of each type that was seen.
    public static Function[] DeclareAggregates() =>
    [
        new("schema_of_variant_agg(value variant!) -> string [boxed]",
            "The type that holds all of a group's variants.",
            example: "schema_of_variant_agg(parse_json(j)) FROM VALUES ('[1]'), ('[2e0]') t(j)",
            result: "ARRAY<DOUBLE>",
            call => call.Aggregate(new ArrayType(DataTypes.Variant), _ =>
                new BoxedAccumulator<Dictionary<DataType, object?>>(new ArrayType(DataTypes.Variant), call.ResultType)
                {
                    Add = (samples, row) => row.IsNull(0) ? samples : Sample(samples, row[0]),
                    Combine = (samples, more) => ((object?[])more).Aggregate(samples, Sample),
                    Export = samples => samples.Values.ToArray(),
                    Result = samples =>
                        Describe(InferredTypes.Merge(samples?.Keys.AsEnumerable() ?? [], DataTypes.Variant)),
                    Size = samples => samples.Count,
                })),
    ];

    private static bool HasNoVariantForm(DataType type) =>
        type is MapType { KeyType: not StringType } or AnsiIntervalType or CalendarIntervalType or TimeType;

    private static Dictionary<DataType, object?>? Sample(Dictionary<DataType, object?>? samples, object? variant)
    {
        (samples ??= []).TryAdd(TypeOf(Variant.Read((byte[])variant!)), variant);
        return samples;
    }

    private static Variant Read(Row row) => Variant.Read(row.Bytes(0));

    private static bool IsValid(Row row)
    {
        try
        {
            return Read(row) is not null;
        }
        catch (FramesException)
        {
            return false;
        }
    }

    private static Kernel Parser(FunctionCall call)
    {
        var variants = new VariantJson();
        return input =>
        {
            var parser = new JsonParser(JsonForms.None, Variant.MaxDepth, input.Arena);
            return input.MapValues(row => parser.ParseWhole(row.Bytes(0)) is { Kind: not JsonKind.Missing } json
                ? input.Arena.Copy(variants.Encode(json))
                : call.Reject<StringView?>(
                    "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", $"cannot read '{row[0]}' as JSON"));
        };
    }

    private static Call Get(FunctionCall call)
    {
        var type = call.Constant(2) is string name
            ? Cast.Plain(new SqlReader(call.Context).ReadType(name))
            : DataTypes.Null;
        if (!CastRules.CanCast(DataTypes.Variant, type, CastMode.Ansi))
        {
            throw call.Mismatch($"cannot cast a variant to {type.Sql}", "CAST_WITHOUT_SUGGESTION");
        }

        var paths = new Compiled<PathStep[]>(1, text => PathStep.ParsePath(text) is { } path && !path.Contains(default)
            ? path
            : throw call.Error("INVALID_VARIANT_GET_PATH", $"needs a path such as $.a[0], not '{text}'"));
        return call.Returning(type)
            .KeepingErrors()
            .Written(parts => $"{call.Name}({parts[0]}, {parts[1]})")
            .Kernel(input => VariantCaster.Cast(
                input, row => input[1].IsNull(row) ? null : paths[new(input.Arguments, row)],
                call.IsTry, call.Context.Zone));
    }

    private static Function Exploding(string name, string description, string example, string result) => new(
        $"{name}(input variant!) [boxed]", description, example, result,
        call => GeneratorFunctions.Rows(
            call,
            [new("pos", DataTypes.Integer), new("key", DataTypes.String), new("value", DataTypes.Variant)],
            row => Read(row) switch
            {
                { Elements: { } elements } =>
                    [.. elements.Select((element, i) => new object?[] { i, null, element.ToBytes() })],
                { Fields: { } fields } =>
                    [.. fields.Select((field, i) => new object?[] { i, field.Key, field.Value.ToBytes() })],
                _ => Array.Empty<object?>(),
            },
            isOuter: name.EndsWith("_outer", StringComparison.Ordinal)),
        Clauses.Names);

    private static DataType TypeOf(Variant variant) => variant switch
    {
        { Elements: { } elements } => new ArrayType(InferredTypes.Merge(elements.Select(TypeOf), DataTypes.Variant)),
        { Fields: { } fields } => InferredTypes.Struct(
            fields.Select(field => new StructField(field.Key, TypeOf(field.Value))), DataTypes.Variant),
        _ => variant.Type,
    };

    private static string Describe(DataType type) => InferredTypes.Describe(type, "OBJECT", "VOID");
}
