using Frames.Catalyst.Functions;
using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Coercion;

/// <summary>
/// Binds <c>a.b</c> and <c>a[b]</c>: a field of a struct or of an array's structs, an element, or a map's value.
/// </summary>
internal static class Extraction
{
    /// <summary>
    /// The canonical name of a call that takes a field. Its <see cref="ScalarFunction.Variant"/> is the ordinal.
    /// </summary>
    public const string FieldName = "getfield";

    public static Expression Extract(
        this BindingContext context, Expression source, Expression key, bool caseSensitive = false) =>
        (source.Type, key) switch
        {
            (StructType row, Literal { Value: string name }) => Field(source, Ordinal(row, name, caseSensitive)),
            (ArrayType { ElementType: StructType row }, Literal { Value: string name }) =>
                Field(source, Ordinal(row, name, caseSensitive)),
            (ArrayType or MapType, _) => context.Call("[]", source, key),
            (StructType, _) => throw new FramesException(
                "INVALID_EXTRACT_FIELD_TYPE", $"A field of a struct is chosen by a string literal, not by {key}."),
            _ => throw new FramesException(
                "INVALID_EXTRACT_BASE_FIELD_TYPE",
                $"Nothing can be taken from {source}: it is {source.Type.Sql}, not a struct, array or map."),
        };

    /// <summary>A field of a struct, or an array of that field from an array of structs.</summary>
    public static Call Field(Expression source, int ordinal)
    {
        var isArray = source.Type is ArrayType;
        var field = ((StructType)(isArray ? source.Type.ChildTypes[0] : source.Type)).Fields[ordinal];
        Kernel kernel = isArray ? call => FieldOfElements(call, ordinal) : call => call[0].Field(ordinal, call.Arena);
        return new(
            new(FieldName, isArray ? new ArrayType(field.DataType) : field.DataType, () => kernel)
            {
                Variant = ordinal,
                Notation = arguments => $"{arguments[0]}.{field.Name}",
            },
            [source]);
    }

    /// <summary>The name that an expression gives to a field of a struct that is made of it, if it has one.</summary>
    public static string? NameOf(Expression value) => value switch
    {
        NamedExpression named => named.Name,
        OuterRef outer => outer.Column.Name,
        LambdaVariable variable => variable.Name,
        Call { Function: { Name: FieldName, Variant: int ordinal }, Arguments: [var source] } =>
            ((StructType)(source.Type is ArrayType array ? array.ElementType : source.Type)).Fields[ordinal].Name,
        Call { Function.Name: "[]", Arguments: [_, Literal { Value: string key }] } => key,
        _ => null,
    };

    private static ColumnVector FieldOfElements(KernelCall call, int ordinal)
    {
        var arrays = call[0].Flatten(call.Arena);
        return Lists.WithChildren(
            arrays, call.ResultType, arrays.Children[0].Field(ordinal, call.Arena).Flatten(call.Arena));
    }

    private static int Ordinal(StructType row, string name, bool caseSensitive)
    {
        var comparison = caseSensitive ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return Enumerable.Range(0, row.Fields.Count).Where(i => row.Fields[i].Name.Equals(name, comparison))
            .ToList() switch
        {
            [var only] => only,
            [] => throw new FramesException(
                "FIELD_NOT_FOUND",
                $"There is no field {name} among {string.Join(", ", row.Fields.Select(field => field.Name))}."),
            _ => throw new FramesException(
                "AMBIGUOUS_REFERENCE_TO_FIELDS", $"The struct has more than one field named {name}."),
        };
    }
}
