using Frames.Catalyst.Parsing;
using Frames.Columnar.Types;

namespace Frames.Sql.Catalog;

/// <summary>Writes a type as SQL that reads back as that type under any settings.</summary>
internal static class TypeText
{
    public static string Of(DataType type) => type switch
    {
        ArrayType array => $"ARRAY<{Of(array.ElementType)}>",
        MapType map => $"MAP<{Of(map.KeyType)}, {Of(map.ValueType)}>",
        StructType row =>
            $"STRUCT<{string.Join(", ", row.Fields.Select(Of))}>",
        TimestampType => "TIMESTAMP_LTZ",
        StringType { Collation: not StringType.BinaryCollation } text => $"STRING COLLATE {text.Collation}",
        _ => type.Sql,
    };

    private static string Of(StructField field) => $"{Names.QuoteIfNeeded(field.Name)}: {Of(field.DataType)}";
}
