using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Strings;
using Frames.Columnar.Values;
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
        new("map(keys_and_values any...) [boxed]",
            "A map, from keys and values in turn.",
            example: "map('a', 1, 'b', 2)", result: """{"a":1,"b":2}""",
            MakeMap),

        new("map_from_arrays(keys array, values array) [boxed]",
            "A map, from its keys and its values.",
            example: "map_from_arrays(array(1), array(2))", result: "{1:2}",
            FromArrays),

        new("map_from_entries(entries array<struct>) [boxed]",
            "A map, from structs of a key and a value.",
            example: "map_from_entries(array((1, 2)))", result: "{1:2}",
            FromEntries),

        new("map_concat(maps map...) [boxed]",
            "The entries of several maps.",
            example: "map_concat(map(1, 2), map(3, 4))", result: "{1:2,3:4}",
            Concat),

        new("str_to_map(text string, pairDelim string = ',', keyValueDelim string = ':') [boxed]",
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

    /// <summary>Checks a type of keys, and gives the function that makes a map of entries, checking the keys.</summary>
    public static Func<IEnumerable<(object? Key, object? Value)>, MapValue> Builder(
        DataType keyType, BindingContext context)
    {
        if (keyType.Contains(type => type is MapType or VariantType))
        {
            throw new FramesException(
                "DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE", $"The keys of a map cannot be of the type {keyType.Sql}.");
        }

        var (equality, lastWins) = (SqlComparer.For(keyType), context.Conf.Get(KeyPolicy) == DuplicateKeys.LastWin);
        return entries =>
        {
            var map = new OrderedDictionary<object, object?>(equality);
            foreach (var (key, value) in entries)
            {
                var known = key switch
                {
                    null => throw new FramesException("NULL_MAP_KEY", "The key of a map cannot be null."),
                    double zero and 0 => Math.Abs(zero),
                    float zero and 0 => Math.Abs(zero),
                    _ => key,
                };
                map[known] = lastWins || !map.ContainsKey(known) ? value : throw new FramesException(
                    "DUPLICATED_MAP_KEY",
                    $"A map has the key {new ValueText(TextStyle.Cast, context).Format(key, keyType)} twice. "
                    + $"Set {KeyPolicy.Key} to LAST_WIN to keep the last value.");
            }

            return new([.. map.Keys], [.. map.Values]);
        };
    }

    private static Call FromArrays(FunctionCall call) =>
        Build(call, call[0].Type.ChildTypes[0], call[1].Type.ChildTypes[0], row =>
        {
            var (keys, values) = (row.Items(0), row.Items(1));
            return keys.Length == values.Length
                ? keys.Zip(values)
                : throw call.Error("MAP_KEY_VALUE_DIFF_SIZES", "needs as many keys as values");
        });

    private static Call FromEntries(FunctionCall call)
    {
        var fields = call[0].Type.ChildTypes[0].ChildTypes;
        call.Require(fields.Count == 2, "needs structs of two fields");
        return Build(call, fields[0], fields[1], row =>
        {
            var entries = row.Items(0);
            return entries.Contains(null) ? null : entries.Cast<object?[]>().Select(entry => (entry[0], entry[1]));
        });
    }

    private static Expression ContainsKey(FunctionCall call)
    {
        call = WithKeyType(call.Require(call[1].Type is not NullType, "takes no untyped NULL"));
        var keys = call.Context.Call("map_keys", call[0]).Shown(map => map[0]);
        return call.Context.Call("array_contains", keys, call[1]).Shown(parts => $"map_contains_key({parts})");
    }

    private static Call Build(
        FunctionCall call, DataType key, DataType value, Func<Row, IEnumerable<(object?, object?)>?> entries)
    {
        var build = Builder(key, call.Context);
        return call.Returning(new MapType(key, value)).Boxed(row => entries(row) is { } pairs ? build(pairs) : null);
    }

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
            row => row.Values().Chunk(2).Select(entry => (entry[0], entry[1])));
    }

    private static Call Concat(FunctionCall call)
    {
        var maps = call.Context.Unify(call.RequireTyped(call.Count).Arguments, "map_concat");
        var type = maps.IsEmpty ? new MapType(DataTypes.String, DataTypes.String) : (MapType)maps[0].Type;
        return Build(call.With(maps), type.KeyType, type.ValueType, row =>
            row.Values().Cast<MapValue>().SelectMany(map => map.Keys.Zip(map.Values)));
    }

    private static Call Parse(FunctionCall call)
    {
        SearchFunctions.Searchable(call);
        var build = Builder(call[0].Type, call.Context);
        var separators = new Compiled<JavaRegex>(2, text => PatternFunctions.Compile(text, call));
        return PatternFunctions.Matching(call.Returning(new MapType(call[0].Type, call[0].Type)), (row, regex) => build(
            PatternFunctions.Split(row.String(0), regex, -1)
                .Select(pair => PatternFunctions.Split(pair, separators[row].For(row.Bytes(0)), 2))
                .Select(parts => ((object?)parts[0], (object?)parts.ElementAtOrDefault(1)))));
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
