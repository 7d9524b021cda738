using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Functions that give any number of rows.</summary>
internal static class GeneratorFunctions
{
    public static Function[] Declare() =>
    [
        Exploding("explode", "A row for each element or entry.", "sum(col) FROM explode(array(1, 2))", "3"),
        Exploding(
            "explode_outer",
            "The same as explode, but a row of nulls for nothing.",
            "count(*) FROM explode_outer(array())",
            "1"),
        Exploding(
            "posexplode",
            "A row for each element or entry, with its index.",
            "max(pos) FROM posexplode(array(7, 8))",
            "1"),
        Exploding(
            "posexplode_outer",
            "The same as posexplode, but a row of nulls for nothing.",
            "pos FROM posexplode_outer(array())",
            "NULL"),

        new("inline(input array<struct>!)",
            "A row for each struct.",
            example: "sum(col2) FROM inline(array((1, 2), (3, 4)))", result: "6",
            Generate, Clauses.Names),

        new("inline_outer(input array<struct>!)",
            "The same as inline, but a row of nulls for nothing.",
            example: "count(*) FROM inline_outer(slice(array((1, 2)), 1, 0))", result: "1",
            Generate, Clauses.Names),

        new("stack(const rows int!, first any, others any...)",
            "Deals values into so many rows.",
            example: "sum(col1) FROM stack(2, 1, 2, 3, 4)", result: "6",
            Stack),
    ];

    /// <summary>Finishes a call that gives an array of structs as the generator of those rows.</summary>
    public static Generator Rows(
        FunctionCall call, IEnumerable<StructField> columns, Func<Row, object?> rows, bool isOuter = false) =>
        new(
            call.Name,
            call.Returning(new ArrayType(new StructType(columns))).Written(arguments => $"{arguments}").Boxed(rows),
            Inlines: true, IsOuter: isOuter);

    private static Function Exploding(string name, string description, string example, string result) =>
        new($"{name}(collection array|map)", description, example, result, Generate, Clauses.Names);

    private static Generator Generate(FunctionCall call) => call.Request.Arguments is [{ Type: NullType }]
        ? throw call.Mismatch("needs an array or a map, not an untyped NULL")
        : new(
            call.Name,
            call[0],
            WithPosition: call.Name[0] == 'p',
            Inlines: call.Name[0] == 'i',
            IsOuter: call.Name.Contains('_'));

    private static Generator Stack(FunctionCall call)
    {
        var rows = Lists.CheckLength(call.ConstantWithin(0, 1, int.MaxValue));
        var width = (call.Count - 2) / rows + 1;
        var columns = Enumerable.Range(0, width).Select(column =>
        {
            var types = call.Arguments.Skip(1)
                .Where((_, i) => i % width == column)
                .Select(value => value.Type)
                .Where(type => type is not NullType)
                .ToList();
            return types.TrueForAll(type => TypeCoercion.SameType(type, types[0]))
                ? new StructField($"col{column}", call.Context.CommonType(types)!)
                : throw call.Mismatch(
                    $"needs one type in column {column}, not {string.Join(" and ", types.Distinct())}",
                    "STACK_COLUMN_DIFF_TYPES");
        }).ToList();
        var dealt = call.SeeingNulls().Returning(new ArrayType(new StructType(columns)))
            .Written(arguments => $"{arguments}").Kernel(input => ArrayKernels.Deal(input, rows));
        return new(call.Name, dealt, Inlines: true);
    }
}
