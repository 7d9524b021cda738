using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Nested;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Making arrays and structs, and taking sizes and elements.</summary>
internal static class CollectionFunctions
{
    public static readonly Setting<bool> LegacySizeOfNull = Setting.Boolean(
        "spark.sql.legacy.sizeOfNull", true, "Whether the size of null is -1 when ANSI mode is off.");

    public static Function[] Declare() =>
    [
        new("array(elements any...)",
            "An array.",
            example: "array(1, 2.5)", result: "[1.0,2.5]",
            MakeArray),

        new("struct(fields any...)",
            "A struct. A field that is not a column or an alias is named by its place.",
            example: "struct(1 AS a, 2)", result: """{"a":1,"col2":2}""",
            call => Struct(
                call.With(call.Arguments.Map(value => value is Alias alias ? alias.Child : value)),
                call.Arguments.Select((value, i) => Extraction.NameOf(value) ?? $"col{i + 1}"))),

        new("named_struct(names_and_values any...)",
            "A struct, from names and values in turn.",
            example: "named_struct('a', 1)", result: """{"a":1}""",
            NamedStruct),

        new("size cardinality(expr array|map) -> int",
            "The number of elements or entries.",
            example: "size(array(7, NULL))", result: "2",
            call => !call.Ansi && call.Context.Conf.Get(LegacySizeOfNull)
                ? call.NeverNull().Kernel(input => ArrayKernels.Sizes(input, keepsNulls: false))
                : Size(call)),

        new("array_size(expr array) -> int",
            "The number of elements.",
            example: "array_size(array())", result: "0",
            Size),

        new("[](collection array|map, key any)",
            "The element at an index, counted from 0, or the value of a key.",
            example: "array(7, 8)[1]", result: "8",
            call => Subscript(call.Written(parts => $"{parts[0]}[{parts[1]}]"))),

        new("get(elements any, index int)",
            "The element at an index, counted from 0, or null if there is none.",
            example: "get(array(7, 8), 2)", result: "NULL",
            call => Element(call.Require(call[0].Type is ArrayType, "needs an array"), countsFromOne: false, null)),

        new("element_at try_element_at(collection array|map, key any)",
            "The element at an index, counted from 1 or from -1 at the end, or the value of a key.",
            example: "element_at(array(7, 8), -1)", result: "8",
            ElementAt),

        new("reverse(expr string|array) -> expr",
            "The characters or elements in the opposite order.",
            example: "reverse('añb')", result: "bña",
            call => call[0].Type is ArrayType
                ? call.Kernel(input => ListShapes.Reverse(input[0], input.Arena))
                : call.Text(ReverseText)),
    ];

    /// <summary>Finishes a call as a struct of its arguments.</summary>
    public static Call Struct(FunctionCall call, IEnumerable<string> names) => call
        .Returning(new StructType(
            names.Zip(call.Arguments, (name, value) => new StructField(name, value.Type, value.Nullable))))
        .NeverNull()
        .Kernel(input => ColumnVector.Allocate(
            input.ResultType,
            input.RowCount,
            input.Arena,
            Array.ConvertAll(input.Arguments, field => field.Flatten(input.Arena))));

    private static Call MakeArray(FunctionCall call)
    {
        var elements = call.Context.Unify(call.Arguments, "array");
        var type = new ArrayType(
            elements.IsEmpty ? DataTypes.Null : elements[0].Type, elements.Any(element => element.Nullable));
        return call.With(elements).Returning(type).NeverNull()
            .Kernel(input => ListShapes.OfValues(type, input.Arguments, input.RowCount, input.Arena));
    }

    private static Call Size(FunctionCall call) =>
        call.Kernel(input => ArrayKernels.Sizes(input, keepsNulls: true), NullRule.Propagates);

    private static Call NamedStruct(FunctionCall call)
    {
        if (call.Count % 2 != 0)
        {
            throw call.Error("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "takes a name and a value for each field");
        }

        var pairs = Enumerable.Range(0, call.Count / 2).ToList();
        var names = pairs.ConvertAll(i => call.Constant(2 * i) as string
            ?? throw call.Mismatch(
                $"needs a string as a name, not {call[2 * i]}", "CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING"));
        return Struct(
            call.With([.. pairs.Select(i => call[2 * i + 1])])
                .Written(values =>
                    $"named_struct({string.Join(", ", names.Zip(values, (name, value) => $"{name}, {value}"))})"),
            names);
    }

    private static Call Subscript(FunctionCall call)
    {
        var key = call[1].Type;
        if (call[0].Type is not MapType map)
        {
            call.Require(key is IntegralType or NullType, $"needs an integer as an array's index, not {key.Sql}");
            return Element(call, countsFromOne: false, "INVALID_ARRAY_INDEX");
        }

        // Unlike element_at, a subscript narrows its key to the type of the map's.
        var converts = key is StringType ? TypeCoercion.IsAtomic(map.KeyType) : CastRules.CanStore(key, map.KeyType);
        return Lookup(converts ? call.Casting(1, map.KeyType) : call);
    }

    private static Call ElementAt(FunctionCall call)
    {
        if (call[0].Type is MapType)
        {
            return Lookup(call);
        }

        call.Require(call[1].Type is ByteType or ShortType or IntegerType or NullType, "needs an INT as an index");
        return Element(
            call.KeepingErrors(), countsFromOne: true, call.IsTry ? null : "INVALID_ARRAY_INDEX_IN_ELEMENT_AT");
    }

    private static Call Element(FunctionCall call, bool countsFromOne, string? errorClass) => call
        .Returning(call[0].Type.ChildTypes[0])
        .Kernel(input => ArrayKernels.Element(input, call, countsFromOne, call.Ansi ? errorClass : null));

    private static Call Lookup(FunctionCall call)
    {
        call = MapFunctions.WithKeyType(call);
        return call.Returning(call[0].Type.ChildTypes[1]).Kernel(new SearchKernels(call[1].Type).Lookup);
    }

    private static Utf8Builder ReverseText(Row row, Utf8Builder result)
    {
        var text = row.Bytes(0);
        if (Characters.IsAscii(text))
        {
            result.Append(text).Written.Reverse();
            return result;
        }

        for (var room = result.Extend(text.Length); !text.IsEmpty; room = room[..text.Length])
        {
            var length = Characters.FirstCharLength(text);
            text[..length].CopyTo(room[^length..]);
            text = text[length..];
        }

        return result;
    }
}
