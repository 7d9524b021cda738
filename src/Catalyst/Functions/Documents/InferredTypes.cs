using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Aggregates;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Numbers;

namespace Frames.Catalyst.Functions.Documents;

/// <summary>Merges the types that the values in a document suggest.</summary>
internal static class InferredTypes
{
    /// <summary>
    /// A struct with its fields in the order of their names. The types of fields that share a name are merged.
    /// </summary>
    public static StructType Struct(IEnumerable<StructField> fields, DataType mixed) => new(
        fields.GroupBy(field => field.Name).OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => new StructField(group.Key, Merge(group.Select(field => field.DataType), mixed))));

    /// <summary>
    /// The type that holds all of them, which is <paramref name="mixed"/> where they have nothing in common.
    /// </summary>
    public static DataType Merge(IEnumerable<DataType> types, DataType mixed) => types.Aggregate(
        (DataType)DataTypes.Null,
        (left, right) => (left, right) switch
        {
            _ when left == right || right is NullType => left,
            (NullType, _) => right,
            (StructType a, StructType b) => Struct(a.Fields.Concat(b.Fields), mixed),
            (ArrayType a, ArrayType b) => new ArrayType(Merge([a.ElementType, b.ElementType], mixed)),
            (DoubleType or FloatType, NumericType) or (NumericType, DoubleType or FloatType) => DataTypes.Double,
            (NumericType a, NumericType b) => DecimalRules.Wider(DecimalRules.Holding(a), DecimalRules.Holding(b)),
            _ => TypeCoercion.HasDate(left) && TypeCoercion.HasDate(right) ? DataTypes.Timestamp : mixed,
        });

    /// <summary>The narrowest decimal that holds a number as it is written, or null if none does.</summary>
    public static DecimalType? Decimal(string number) =>
        NumberText.TryMeasureDecimal(System.Text.Encoding.UTF8.GetBytes(number), out var precision, out var scale)
        && precision <= DecimalType.MaxPrecision
            ? new DecimalType((int)precision, (int)scale)
            : null;

    /// <summary>
    /// A type without its empty structs and its fields with no name, and on request without what was only ever null.
    /// Null if nothing is left.
    /// </summary>
    public static DataType? Pruned(DataType type, bool dropsNulls) => type switch
    {
        NullType when dropsNulls => null,
        ArrayType array => Pruned(array.ElementType, dropsNulls) is { } element ? new ArrayType(element) : null,
        StructType row => row.Fields.Where(field => field.Name.Length > 0)
            .Select(field => Pruned(field.DataType, dropsNulls) is { } kept ? new StructField(field.Name, kept) : null)
            .OfType<StructField>().ToList() is [_, ..] fields ? new StructType(fields) : null,
        _ => type,
    };

    /// <summary>A type as SQL text that reads back, with its own words for structs and for the type of null.</summary>
    public static string Describe(DataType type, string structWord = "STRUCT", string nullWord = "STRING")
    {
        return Text(type);

        string Text(DataType inner) => inner switch
        {
            NullType => nullWord,
            ArrayType array => $"ARRAY<{Text(array.ElementType)}>",
            StructType row => $"{structWord}<{string.Join(", ", row.Fields.Select(FieldText))}>",
            _ => inner.Sql,
        };

        string FieldText(StructField field) => $"{Names.QuoteIfNeeded(field.Name)}: {Text(field.DataType)}";
    }
}
