using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Searching, combining and reordering arrays.</summary>
internal static class ArrayFunctions
{
    public static readonly Setting<bool> LegacyNegativeInsert = Setting.Boolean(
        "spark.sql.legacy.negativeIndexInArrayInsert",
        false,
        "Whether array_insert at -1 goes before the last element, not after it.");

    public static Function[] Declare() =>
    [
        new("array_contains(elements any, value any) -> boolean",
            "Whether an array has a value; null if it has not but has a null.",
            example: "array_contains(array(1, NULL), 2)", result: "NULL",
            call => Search(WithElement(call.RequireTyped(2), 1), (search, input) => search.Contains(input))),

        new("array_position(elements array, value any) -> bigint",
            "The position of a value, from 1, or 0.",
            example: "array_position(array(5, 7), 7)", result: "2",
            call => Search(WithElement(call, 1), (search, input) => search.Position(input))),

        new("array_remove(elements array, value any) -> elements",
            "An array without a value.",
            example: "array_remove(array(1, 2, 1), 1)", result: "[2]",
            call => Search(WithElement(call, 1), (search, input) => search.Remove(input))),

        new("array_append(elements array, value any) -> elements",
            "An array with a value at its end.",
            example: "array_append(array(1), NULL)", result: "[1,null]",
            call => WithElement(call, 1).SeeingNulls().Kernel(input => ArrayKernels.Extend(input, atEnd: true))),

        new("array_prepend(elements array, value any) -> elements",
            "An array with a value at its start.",
            example: "array_prepend(array(1), 0)", result: "[0,1]",
            call => WithElement(call, 1).SeeingNulls().Kernel(input => ArrayKernels.Extend(input, atEnd: false))),

        new("array_insert(elements array, pos int, value any) -> elements",
            "An array with a value at a position, counted from 1 or from -1 at the end. Nulls fill any gap.",
            example: "array_insert(array(1), 3, 9)", result: "[1,null,9]",
            Insert),

        new("array_compact(elements array) -> elements",
            "An array without its nulls.",
            example: "array_compact(array(1, NULL))", result: "[1]",
            call => call.Kernel(input => new Elements(input[0], input.Arena).WithoutNulls())),

        new("array_distinct(elements array) -> elements",
            "An array without repeats.",
            example: "array_distinct(array(2, 1, 2))", result: "[2,1]",
            call => Search(call, (search, input) => search.Distinct(new(input[0], input.Arena)))),

        OfTwo("array_union", "left", "The distinct elements of either array.", "[1,2,3]", (search, input) =>
            search.Union(input)),
        OfTwo("array_intersect", "left", "The distinct elements of both arrays.", "[2]", (search, input) =>
            search.Match(input, isShared: true)),
        OfTwo("array_except", "left", "The distinct elements of the first array alone.", "[1]", (search, input) =>
            search.Match(input, isShared: false)),
        OfTwo(
            "arrays_overlap",
            "boolean",
            "Whether two arrays share a value; null if they do not but one has a null.",
            "true",
            (search, input) => search.Overlap(input)),

        new("array_min(elements array)",
            "The least element that is not null.",
            example: "array_min(array(3, NULL, 2))", result: "2",
            call => Search(call.Returning(ElementOf(call[0])), (search, input) => search.Extreme(input, isMax: false))),

        new("array_max(elements array)",
            "The greatest element.",
            example: "array_max(array(3, NULL, 2))", result: "3",
            call => Search(call.Returning(ElementOf(call[0])), (search, input) => search.Extreme(input, isMax: true))),

        new("sort_array(elements array, const ascending boolean! = true) -> elements",
            "An array in order. Null is the least value.",
            example: "sort_array(array(2, NULL, 1))", result: "[null,1,2]",
            call => Search(call, (search, input) => input[1].IsNull(0)
                ? ColumnVector.Nulls(input.ResultType, input.RowCount, input.Arena)
                : search.Sort(new(input[0], input.Arena), input[1].Get<bool>(0), input[1].Get<bool>(0)))),

        new("slice(elements array, start int, length int) -> elements",
            "So many elements from a position, counted from 1 or from -1 at the end.",
            example: "slice(array(1, 2, 3), -2, 5)", result: "[2,3]",
            call => call.Kernel(input => ArrayKernels.Slice(input, call))),

        new("flatten(arrays array<array>)",
            "The elements of an array of arrays; null if one of them is.",
            example: "flatten(array(array(1), array(2, 3)))", result: "[1,2,3]",
            call => call.RequireTyped(1).Returning(ElementOf(call[0]))
                .Kernel(input => ListShapes.Flatten(input[0], input.Arena))),

        new("array_repeat(value any, count int)",
            "An array of one value so many times, of at most 1 GiB.",
            example: "array_repeat(0, 3)", result: "[0,0,0]",
            call => call.Returning(new ArrayType(call[0].Type)).SeeingNulls().Kernel(ArrayKernels.Repeat)),

        new("array_join(elements array<string>, delimiter string, nullReplacement string?) -> delimiter",
            "The elements as one string. Nulls are left out, unless they have a replacement.",
            example: "array_join(array(1, NULL, 2), '+')", result: "1+2",
            call => call.Kernel(input => ListText.Join(
                input.ResultType, input[0], input[1], input.Arguments.ElementAtOrDefault(2), input.Arena))),

        new("arrays_zip(arrays array...)",
            "An array of structs of the elements at each index.",
            example: "arrays_zip(array(1, 2), array(3))", result: """[{"0":1,"1":3},{"0":2,"1":null}]""",
            call => call.Returning(new ArrayType(new StructType(
                call.Arguments.Select((array, i) =>
                    new StructField(Extraction.NameOf(array) ?? $"{i}", ElementOf(array))))))
                .Kernel(input => ListShapes.Zip(input.ResultType, input.Arguments, input.RowCount, input.Arena))),

        new("sequence(start any, stop any, step any?)",
            "The integers, dates or timestamps from a start up to a stop.",
            example: "sequence(10, 1, -4)", result: "[10,6,2]",
            Sequences.Bind),
    ];

    public static Call Concat(FunctionCall call)
    {
        var arrays = call.Context.Unify(call.RequireTyped(call.Count).Arguments, "concat");
        return call.With(arrays).Returning(arrays[0].Type).Written(values => $"concat({values})")
            .Kernel(input => ListShapes.Concat(input.ResultType, input.Arguments, input.RowCount, input.Arena));
    }

    /// <summary>Finishes a call that compares the elements of its first argument.</summary>
    public static Call Search(FunctionCall call, Func<SearchKernels, KernelCall, ColumnVector> kernel)
    {
        ComparisonCoercion.RequireOrderable(ElementOf(call[0]), call.Name);
        var search = new SearchKernels(ElementOf(call[0]));
        return call.Kernel(input => kernel(search, input));
    }

    private static DataType ElementOf(Expression array) => array.Type.ChildTypes[0];

    private static Function OfTwo(
        string name,
        string type,
        string description,
        string result,
        Func<SearchKernels, KernelCall, ColumnVector> kernel) =>
        new(
            $"{name}(left array, right array) -> {type}",
            description,
            $"{name}(array(1, 2), array(2, 3))",
            result,
            call => Search(
                call.RequireTyped(2).With(call.Context.Unify(call.Arguments, name, promoteStrings: false)), kernel));

    /// <summary>Casts the array and another argument so that the one can be an element of the other.</summary>
    private static FunctionCall WithElement(FunctionCall call, int argument)
    {
        var pair = call.Context.UnifyCollations([call[0], call[argument]]);
        var type = pair[0].Type is ArrayType array
            ? call.Context.WiderType(array.ElementType, pair[1].Type, promoteStrings: false)
            : null;
        return type is not null ? call.Casting(0, new ArrayType(type)).Casting(argument, type) : throw call.Mismatch(
            $"needs an array and a value of its elements' type, not {call[0].Type.Sql} and {call[argument].Type.Sql}",
            "ARRAY_FUNCTION_DIFF_TYPES");
    }

    private static Call Insert(FunctionCall call)
    {
        var fromEnd = call.Context.Conf.Get(LegacyNegativeInsert) ? 0 : 1;
        return WithElement(call, 2).SeeingNulls().Kernel(input => ArrayKernels.Insert(input, call, fromEnd));
    }
}
