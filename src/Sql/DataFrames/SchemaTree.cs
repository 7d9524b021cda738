using Frames.Columnar.Types;

namespace Frames.Sql;

/// <summary>Draws a schema as Spark's <c>printSchema</c> does.</summary>
internal static class SchemaTree
{
    public static string Draw(StructType schema) => "root\n" + string.Concat(Branches(schema, " |"));

    private static IEnumerable<string> Branches(DataType type, string indent)
    {
        IEnumerable<(string Name, DataType Type, string? Flag, bool IsSet)> parts = type switch
        {
            StructType row =>
                row.Fields.Select(field => (field.Name, field.DataType, (string?)"nullable", field.Nullable)),
            ArrayType array => [("element", array.ElementType, "containsNull", array.ContainsNull)],
            MapType map =>
                [
                    ("key", map.KeyType, null, false),
                    ("value", map.ValueType, "valueContainsNull", map.ValueContainsNull)
                ],
            _ => [],
        };
        return parts.SelectMany(part =>
        {
            var flag = part.Flag is null ? "" : $" ({part.Flag} = {(part.IsSet ? "true" : "false")})";
            return Branches(part.Type, indent + "    |")
                .Prepend($"{indent}-- {part.Name}: {TypeName(part.Type)}{flag}\n");
        });
    }

    private static string TypeName(DataType type) => type switch
    {
        ByteType => "byte",
        ShortType => "short",
        IntegerType => "integer",
        LongType => "long",
        StructType or ArrayType or MapType => type.SimpleString[..type.SimpleString.IndexOf('<')],
        _ => type.SimpleString,
    };
}
