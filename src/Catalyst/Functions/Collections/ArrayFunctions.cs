using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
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

    private delegate object? Comparing(Row row, SqlComparer order);

    public static Function[] Declare() =>
    [
        new("array_contains(elements any, value any) -> boolean",
            "Whether an array has a value; null if it has not but has a null.",
            example: "array_contains(array(1, NULL), 2)", result: "NULL",
            Contains),

        new("array_position(elements array, value any) -> bigint [boxed]",
            "The position of a value, from 1, or 0.",
            example: "array_position(array(5, 7), 7)", result: "2",
            call => Compare(WithElement(call, 1), (row, order) => row.Items(0).AsSpan().IndexOf(row[1], order) + 1L)),

        new("array_remove(elements array, value any) -> elements [boxed]",
            "An array without a value.",
            example: "array_remove(array(1, 2, 1), 1)", result: "[2]",
            call => Compare(WithElement(call, 1), (row, order) =>
                Array.FindAll(row.Items(0), item => !order.Equals(item, row[1])))),

        new("array_append(elements array, value any) -> elements [boxed]",
            "An array with a value at its end.",
            example: "array_append(array(1), NULL)", result: "[1,null]",
            call => WithElement(call, 1).SeeingNulls()
                .Boxed(row => row[0] is object?[] items ? (object?[])[.. items, row[1]] : null)),

        new("array_prepend(elements array, value any) -> elements [boxed]",
            "An array with a value at its start.",
            example: "array_prepend(array(1), 0)", result: "[0,1]",
            call => WithElement(call, 1).SeeingNulls()
                .Boxed(row => row[0] is object?[] items ? (object?[])[row[1], .. items] : null)),

        new("array_insert(elements array, pos int, value any) -> elements [boxed]",
            "An array with a value at a position, counted from 1 or from -1 at the end. Nulls fill any gap.",
            example: "array_insert(array(1), 3, 9)", result: "[1,null,9]",
            Insert),

        new("array_compact(elements array) -> elements [boxed]",
            "An array without its nulls.",
            example: "array_compact(array(1, NULL))", result: "[1]",
            call => call.Boxed(row => Array.FindAll(row.Items(0), item => item is not null))),

        new("array_distinct(elements array) -> elements [boxed]",
            "An array without repeats.",
            example: "array_distinct(array(2, 1, 2))", result: "[2,1]",
            call => Compare(call, (row, order) => row.Items(0).Distinct(order).ToArray())),

        OfTwo("array_union", "left", "The distinct elements of either array.", "[1,2,3]", (a, b, order) =>
            a.Union(b, order).ToArray()),
        OfTwo("array_intersect", "left", "The distinct elements of both arrays.", "[2]", (a, b, order) =>
            a.Intersect(b, order).ToArray()),
        OfTwo("array_except", "left", "The distinct elements of the first array alone.", "[1]", (a, b, order) =>
            a.Except(b, order).ToArray()),
        OfTwo(
            "arrays_overlap",
            "boolean",
            "Whether two arrays share a value; null if they do not but one has a null.",
            "true",
            (a, b, order) => a.Intersect(b, order).Any(item => item is not null) ? true
                : a.Length > 0 && b.Length > 0 && (a.Contains(null) || b.Contains(null)) ? null : false),

        new("array_min(elements array) [boxed]",
            "The least element that is not null.",
            example: "array_min(array(3, NULL, 2))", result: "2",
            call => Compare(call.Returning(ElementOf(call[0])), (row, order) => row.Items(0).Min(order))),

        new("array_max(elements array) [boxed]",
            "The greatest element.",
            example: "array_max(array(3, NULL, 2))", result: "3",
            call => Compare(call.Returning(ElementOf(call[0])), (row, order) => row.Items(0).Max(order))),

        new("sort_array(elements array, const ascending boolean! = true) -> elements [boxed]",
            "An array in order. Null is the least value.",
            example: "sort_array(array(2, NULL, 1))", result: "[null,1,2]",
            call => Compare(call, (row, order) =>
                (row.Bool(1) ? row.Items(0).Order(order) : row.Items(0).OrderDescending(order)).ToArray())),

        new("slice(elements array, start int, length int) -> elements [boxed]",
            "So many elements from a position, counted from 1 or from -1 at the end.",
            example: "slice(array(1, 2, 3), -2, 5)", result: "[2,3]",
            call => call.Boxed(row => Slice(row.Items(0), row.Int(1), row.Int(2), call))),

        new("flatten(arrays array<array>) [boxed]",
            "The elements of an array of arrays; null if one of them is.",
            example: "flatten(array(array(1), array(2, 3)))", result: "[1,2,3]",
            call => call.RequireTyped(1).Returning(ElementOf(call[0])).Boxed(row => Join(row.Items(0)))),

        new("array_repeat(value any, count int)",
            "An array of one value so many times.",
            example: "array_repeat(0, 3)", result: "[0,0,0]",
            call => call.Returning(new ArrayType(call[0].Type)).SeeingNulls().Kernel(Repeat)),

        new("array_join(elements array<string>, delimiter string, nullReplacement string?) -> delimiter",
            "The elements as one string. Nulls are left out, unless they have a replacement.",
            example: "array_join(array(1, NULL, 2), '+')", result: "1+2",
            call => call.Text(JoinText)),

        new("arrays_zip(arrays array...) [boxed]",
            "An array of structs of the elements at each index.",
            example: "arrays_zip(array(1, 2), array(3))", result: """[{"0":1,"1":3},{"0":2,"1":null}]""",
            call => call.Returning(new ArrayType(new StructType(
                call.Arguments.Select((array, i) =>
                    new StructField(Extraction.NameOf(array) ?? $"{i}", ElementOf(array)))))).Boxed(Zip)),

        new("sequence(start any, stop any, step any?)",
            "The integers, dates or timestamps from a start up to a stop.",
            example: "sequence(10, 1, -4)", result: "[10,6,2]",
            Sequences.Bind),
    ];

    public static Call Concat(FunctionCall call)
    {
        var arrays = call.Context.Unify(call.RequireTyped(call.Count).Arguments, "concat");
        return call.With(arrays).Returning(arrays[0].Type).Written(values => $"concat({values})").Boxed(row =>
            Join(row.Values()));
    }

    /// <summary>
    /// The elements at each index of the arrays in a row, with nulls past the end of the shorter ones.
    /// </summary>
    public static object?[] Zip(Row row)
    {
        var arrays = row.Values().Cast<object?[]>().ToList();
        return [.. Enumerable.Range(0, arrays.Select(array => array.Length).DefaultIfEmpty().Max())
            .Select(i => arrays.Select(array => array.ElementAtOrDefault(i)).ToArray())];
    }

    private static ColumnVector Repeat(KernelCall call)
    {
        var arrays = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        for (var row = 0; row < call.RowCount; row++)
        {
            if (call[1].IsNull(row))
            {
                arrays.AppendNull();
                continue;
            }

            for (var left = Lists.CheckLength(call[1].Get<int>(row)); left > 0; left--)
            {
                RowLoops.CheckBatchSize(call);
                arrays.Children[0].AppendRow(call[0], row);
            }

            arrays.EndRow();
        }

        return arrays.Build();
    }

    private static Call Contains(FunctionCall call)
    {
        call = WithElement(call.RequireTyped(2), 1);
        ComparisonCoercion.RequireOrderable(call[1].Type, call.Name);
        return call.With(call.Arguments.Map(CollationCoercion.Key)).Kernel(input =>
        {
            var elements = new Elements(input[0], input.Arena);
            var (items, wanted) = (elements.Lists.Children[0], input[1].Take(elements.Owners, input.Arena));
            var matches = items.Length == 0
                ? items
                : Comparisons.Compare(ComparisonKind.Equal, items, wanted, input.Arena);
            return input.MapValues(row => elements.Decide(row.Index, matches, decisive: true));
        });
    }

    private static DataType ElementOf(Expression array) => array.Type.ChildTypes[0];

    private static Function OfTwo(
        string name,
        string type,
        string description,
        string result,
        Func<object?[], object?[], SqlComparer, object?> combine) =>
        new(
            $"{name}(left array, right array) -> {type} [boxed]",
            description,
            $"{name}(array(1, 2), array(2, 3))",
            result,
            call => Compare(
                call.RequireTyped(2).With(call.Context.Unify(call.Arguments, name, promoteStrings: false)),
                (row, order) => combine(row.Items(0), row.Items(1), order)));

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

    private static Call Compare(FunctionCall call, Comparing function)
    {
        ComparisonCoercion.RequireOrderable(ElementOf(call[0]), call.Name);
        var order = SqlComparer.For(ElementOf(call[0]));
        return call.Boxed(row => function(row, order));
    }

    private static Call Insert(FunctionCall call)
    {
        var fromEnd = call.Context.Conf.Get(LegacyNegativeInsert) ? 0 : 1;
        return WithElement(call, 2).SeeingNulls().Boxed(row =>
        {
            if (row[0] is not object?[] items || row[1] is not int position)
            {
                return null;
            }

            var index = position > 0 ? position - 1L
                : position < 0 ? (long)items.Length + position + fromEnd
                : throw call.Error("INVALID_INDEX_OF_ZERO", "counts positions from 1, or from -1 at the end");
            var gap = new object?[Lists.CheckLength(index < 0 ? -index : index - items.Length)];
            var split = (int)Math.Clamp(index, 0, items.Length);
            return index < 0
                ? (object?[])[row[2], .. gap, .. items]
                : [.. items[..split], .. gap, row[2], .. items[split..]];
        });
    }

    private static object?[] Slice(object?[] items, int start, int length, FunctionCall call) => start switch
    {
        0 => throw call.InvalidValue("START", "counts positions from 1, or from -1 at the end"),
        _ when length < 0 => throw call.InvalidValue("LENGTH", $"needs a length of 0 or more, not {length}"),
        > 0 => [.. items.Skip(start - 1).Take(length)],
        _ => start < -items.Length ? [] : [.. items.TakeLast(-start).Take(length)],
    };

    private static object?[]? Join(object?[] arrays)
    {
        var parts = arrays.OfType<object?[]>().ToList();
        Lists.CheckLength(parts.Sum(part => (long)part.Length));
        return parts.Count < arrays.Length ? null : [.. parts.SelectMany(part => part)];
    }

    private static Utf8Builder JoinText(Row row, Utf8Builder text)
    {
        var (elements, range, count) = (row.Vector(0).Storage.Children[0], row.Get<ListView>(0), 0);
        for (var i = range.Offset; i < range.End; i++)
        {
            if (!elements.IsNull(i) || row.Count > 2)
            {
                text.Append(count++ > 0 ? row.Bytes(1) : [])
                    .Append(elements.IsNull(i) ? row.Bytes(2) : elements.Get<StringView>(i).Span);
            }
        }

        return text;
    }
}
