using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Strings;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Making and reading maps.</summary>
internal static class MapFunctions
{
    public static readonly Setting<DuplicateKeys> KeyPolicy = Setting.Choice<DuplicateKeys>(
        "spark.sql.mapKeyDedupPolicy",
        "EXCEPTION",
        "Whether a key that a function gives twice is an error, or keeps its last value.");

    public enum DuplicateKeys
    {
        Exception,
        LastWin,
    }

    public static Function[] Declare() =>
    [
        new("map(keys_and_values any...)",
            "A map, from keys and values in turn.",
            example: "map('a', 1, 'b', 2)", result: """{"a":1,"b":2}""",
            MakeMap),

        new("map_from_arrays(keys array, values array)",
            "A map, from its keys and its values.",
            example: "map_from_arrays(array(1), array(2))", result: "{1:2}",
            FromArrays),

        new("map_from_entries(entries array<struct>)",
            "A map, from structs of a key and a value.",
            example: "map_from_entries(array((1, 2)))", result: "{1:2}",
            FromEntries),

        new("map_concat(maps map...)",
            "The entries of several maps.",
            example: "map_concat(map(1, 2), map(3, 4))", result: "{1:2,3:4}",
            Concat),

        new("str_to_map(text string, pairDelim string = ',', keyValueDelim string = ':')",
            "A map, from text that two regular expressions split.",
            example: "str_to_map('a=1;b', ';', '=')", result: """{"a":"1","b":null}""",
            Parse),

        new("map_keys(entries map)",
            "The keys.",
            example: "map_keys(map(1, 2))", result: "[1]",
            call => Child(call, 0)),

        new("map_values(entries map)",
            "The values.",
            example: "map_values(map(1, 2))", result: "[2]",
            call => Child(call, 1)),

        new("map_entries(entries map)",
            "The entries, as structs.",
            example: "map_entries(map(1, 2))", result: """[{"key":1,"value":2}]""",
            Entries),

        new("map_contains_key(entries map, key any) -> boolean",
            "Whether a map has a key.",
            example: "map_contains_key(map(1, 2), 2)", result: "false",
            ContainsKey),
    ];

    /// <summary>Casts a map and a key so that the key has the type of the map's.</summary>
    public static FunctionCall WithKeyType(FunctionCall call)
    {
        var map = (MapType)call[0].Type;
        var type = map.KeyType is StringType && call[1].Type is StringType ? map.KeyType
            : call.Context.WiderType(map.KeyType, call[1].Type, promoteStrings: false)
            ?? throw call.Mismatch(
                $"needs a key of the type {map.KeyType.Sql}, not {call[1].Type.Sql}", "MAP_FUNCTION_DIFF_TYPES");
        return call.Casting(0, map with { KeyType = type }).Casting(1, type);
    }

    private static unsafe Call FromArrays(FunctionCall call) =>
        Build(call, call[0].Type.ChildTypes[0], call[1].Type.ChildTypes[0], input =>
        {
            var valid = ListShapes.AllValid(input.Arguments, input.Arena);
            var keys = new Elements(input[0].Flatten(input.Arena).WithValidity(valid), input.Arena);
            var values = new Elements(input[1].Flatten(input.Arena).WithValidity(valid), input.Arena);
            return keys.Ranges.SequenceEqual(values.Ranges)
                ? keys.With(input.ResultType, keys.Items, values.Items)
                : throw call.Error("MAP_KEY_VALUE_DIFF_SIZES", "needs as many keys as values");
        });

    private static unsafe Call FromEntries(FunctionCall call)
    {
        var fields = call[0].Type.ChildTypes[0].ChildTypes;
        call.Require(fields.Count == 2, "needs structs of two fields");
        return Build(call, fields[0], fields[1], input =>
        {
            var entries = input[0].Flatten(input.Arena);
            return Lists.WithChildren(entries, input.ResultType, entries.Children[0].Children)
                .WithValidity(ListShapes.WithoutNullElements(entries, input.Arena));
        });
    }

    private static Expression ContainsKey(FunctionCall call)
    {
        call = WithKeyType(call.Require(call[1].Type is not NullType, "takes no untyped NULL"));
        var keys = call.Context.Call("map_keys", call[0]).Shown(map => map[0]);
        return call.Context.Call("array_contains", keys, call[1]).Shown(parts => $"map_contains_key({parts})");
    }

    private static Call Build(FunctionCall call, DataType key, DataType value, Kernel entries) =>
        MapKeys.Enforce(call.Returning(new MapType(key, value)).Kernel(entries), call.Context);

    private static Call MakeMap(FunctionCall call)
    {
        if (call.Count % 2 != 0)
        {
            throw call.Error("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "takes a key and a value for each entry");
        }

        var keys = call.Context.Unify([.. call.Arguments.Where((_, i) => i % 2 == 0)], "the keys of map");
        var values = call.Context.Unify([.. call.Arguments.Where((_, i) => i % 2 == 1)], "map");
        return Build(
            call.With([.. keys.SelectMany((key, i) => new[] { key, values[i] })]).NeverNull(),
            keys.IsEmpty ? DataTypes.Null : keys[0].Type,
            values.IsEmpty ? DataTypes.Null : values[0].Type,
            input =>
            {
                var names = Side(input, 0);
                return Lists.WithChildren(names, input.ResultType, names.Children[0], Side(input, 1).Children[0]);
            });

        static ColumnVector Side(KernelCall input, int side) => ListShapes.OfValues(
            new ArrayType(input.ResultType.ChildTypes[side]),
            [.. input.Arguments.Where((_, i) => i % 2 == side)],
            input.RowCount,
            input.Arena);
    }

    private static Call Concat(FunctionCall call)
    {
        var maps = call.Context.Unify(call.RequireTyped(call.Count).Arguments, "map_concat");
        var type = maps.IsEmpty ? new MapType(DataTypes.String, DataTypes.String) : (MapType)maps[0].Type;
        return Build(call.With(maps), type.KeyType, type.ValueType, input =>
            ListShapes.Concat(input.ResultType, input.Arguments, input.RowCount, input.Arena));
    }

    private static Call Parse(FunctionCall call)
    {
        SearchFunctions.Searchable(call);
        return MapKeys.Enforce(PatternFunctions.SplitIntoEntries(call), call.Context);
    }

    private static Call Child(FunctionCall call, int child) =>
        call.Returning(new ArrayType(call[0].Type.ChildTypes[child])).Kernel(
            input => Lists.WithChildren(
                input[0].Flatten(input.Arena), input.ResultType, input[0].Storage.Children[child]),
            NullRule.Propagates);

    private static Call Entries(FunctionCall call)
    {
        var entry = new StructType(
            new StructField("key", call[0].Type.ChildTypes[0]), new StructField("value", call[0].Type.ChildTypes[1]));
        return call.Returning(new ArrayType(entry)).Kernel(input =>
        {
            var maps = input[0].Flatten(input.Arena);
            var entries = ColumnVector.Allocate(entry, maps.Children[0].Length, input.Arena, maps.Children);
            return Lists.WithChildren(maps, input.ResultType, entries);
        });
    }
}
