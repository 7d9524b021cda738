using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Functions that take a lambda. It runs once for a batch, over the elements of all its rows.</summary>
internal static class LambdaFunctions
{
    public static Function[] Declare() =>
    [
        new("transform(elements array, function lambda)",
            "A function of each element, and of its index if it takes two parameters.",
            example: "transform(array(5, 6), (x, i) -> x * i)", result: "[0,6]",
            call => OverElements(call, indexed: true, null, body => new ArrayType(body), (input, elements, results) =>
                elements.With(input.ResultType, results))),

        new("filter(elements array, predicate lambda)",
            "The elements for which a predicate is true. It may take the index too.",
            example: "filter(array(1, 2, 3), x -> x <> 2)", result: "[1,3]",
            call => Filter(call, indexed: true)),

        new("map_filter(entries map, predicate lambda)",
            "The entries for which a predicate is true.",
            example: "map_filter(map(1, 2, 4, 3), (k, v) -> k < v)", result: "{1:2}",
            call => Filter(call, indexed: false)),

        new("exists(elements array, predicate lambda)",
            "Whether a predicate is true for some element.",
            example: "exists(array(1, 2), x -> x > 1)", result: "true",
            call => Quantify(call, decisive: true)),

        new("forall(elements array, predicate lambda)",
            "Whether a predicate is true for all elements.",
            example: "forall(array(1, 2), x -> x > 1)", result: "false",
            call => Quantify(call, decisive: false)),

        new("transform_values(entries map, function lambda)",
            "A map with a function of each entry as its value.",
            example: "transform_values(map(1, 2), (k, v) -> k + v)", result: "{1:3}",
            call => OverElements(
                call,
                indexed: false,
                null,
                body => new MapType(call[0].Type.ChildTypes[0], body),
                (input, entries, results) => entries.With(input.ResultType, entries.Items, results))),

        new("transform_keys(entries map, function lambda)",
            "A map with a function of each entry as its key.",
            example: "transform_keys(map(1, 2), (k, v) -> k + v)", result: "{3:2}",
            TransformKeys),

        new("zip_with(left array, right array, function lambda)",
            "A function of the elements at each index. The shorter array gives nulls.",
            example: "zip_with(array(1, 2), array(10), (a, b) -> a + b)", result: "[11,null]",
            call => OverTuples(
                call,
                [call[0].Type.ChildTypes[0], call[1].Type.ChildTypes[0]],
                (input, type) => ListShapes.Zip(type, input.Arguments, input.RowCount, input.Arena),
                isMap: false)),

        new("map_zip_with(left map, right map, function lambda)",
            "A function of each key and its values in two maps.",
            example: "map_zip_with(map(1, 2), map(1, 3), (k, a, b) -> a * b)", result: "{1:6}",
            ZipMaps),

        new("aggregate reduce(elements array, start any, merge lambda, finish lambda?)",
            "Merges each element in turn into a state, and applies a last function to that.",
            example: "aggregate(array(1, 2, 3), 0, (sum, x) -> sum + x, sum -> -sum)", result: "-6",
            Reduce),

        new("array_sort(elements array, comparator lambda?) -> elements",
            "An array in order, with nulls last, or by a comparator that is negative, 0 or positive.",
            example: "array_sort(array(1, 3, 2), (a, b) -> b - a)", result: "[3,2,1]",
            Sort),
    ];

    /// <summary>
    /// Resolves an argument as a lambda. An expression that is no lambda is one that ignores its parameters.
    /// </summary>
    private static Lambda Resolve(
        FunctionCall call, int argument, Seq<DataType> types, DataType? result = null, int optional = 0)
    {
        var lambda = call.RequireTyped(call.Name is "zip_with" or "map_zip_with" ? 2 : 1)[argument] switch
        {
            UnboundLambda { ParameterCount: var count } unbound =>
                count <= types.Count && count >= types.Count - optional
                    ? unbound.Bind(types[..count])
                    : throw call.Error(
                        "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
                        $"needs a lambda of {types.Count} parameters, not {count}"),
            var body => new Lambda([], body),
        };
        if (result is null)
        {
            return lambda;
        }

        var fits = lambda.Type is NullType || TypeCoercion.SameType(lambda.Type, result, ignoreNames: true);
        call.Require(fits, $"needs a lambda that gives {result.Sql}, not {lambda.Type.Sql}");
        return lambda with { Child = call.Context.ImplicitCast(lambda.Child, result) };
    }

    private static ColumnVector Run(
        KernelCall input, int index, Lambda lambda, Selection rows, params ColumnVector[] parameters) =>
        Body(input, lambda, index)(input.Arena, rows, parameters);

    private static LambdaBody Body(KernelCall input, Lambda lambda, int index = 0) => (arena, rows, parameters) =>
        rows.Count == 0
            ? new VectorBuilder(lambda.Type, arena).Build()
            : input.Lambdas[index](arena, rows, parameters[..lambda.Parameters.Count]).Flatten(arena);

    private static Call OverElements(
        FunctionCall call, bool indexed, DataType? bodyType, Func<DataType, DataType> resultType,
        Func<KernelCall, Elements, ColumnVector, ColumnVector> finish)
    {
        var types = call[0].Type.ChildTypes;
        var lambda =
            Resolve(call, 1, indexed ? [.. types, DataTypes.Integer] : types, bodyType, optional: indexed ? 1 : 0);
        return call.With(call[0], lambda).Returning(resultType(lambda.Type)).SeeingNulls().Kernel(input =>
        {
            var elements = new Elements(input[0], input.Arena);
            var parameters = lambda.Parameters.Count > types.Count
                ? [.. elements.Lists.Children, elements.Indices()]
                : elements.Lists.Children;
            return finish(input, elements, Run(input, 0, lambda, elements.Owners, parameters));
        });
    }

    private static unsafe Call Filter(FunctionCall call, bool indexed) =>
        OverElements(call, indexed, DataTypes.Boolean, _ => call[0].Type, (input, elements, keep) =>
            elements.Where(Booleans.RowsThatAre(true, keep, input.Arena)));

    // An element after the one that decides must raise no error, so a batch that fails is run again in rounds.
    private static Call Quantify(FunctionCall call, bool decisive)
    {
        var lambda = Resolve(call, 1, call[0].Type.ChildTypes, DataTypes.Boolean);
        return call.With(call[0], lambda).Returning(DataTypes.Boolean).SeeingNulls().Kernel(input =>
        {
            var elements = new Elements(input[0], input.Arena);
            try
            {
                return elements.Decide(Run(input, 0, lambda, elements.Owners, elements.Items), decisive);
            }
            catch (FramesException)
            {
                return elements.Decide(LambdaRounds.UntilDecided(elements, Body(input, lambda), decisive), decisive);
            }
        });
    }

    private static Call TransformKeys(FunctionCall call)
    {
        var valueType = call[0].Type.ChildTypes[1];
        var raw = OverElements(call, indexed: false, null, key => new MapType(key, valueType), (input, entries, keys) =>
            entries.With(input.ResultType, keys, entries.Lists.Children[1]));
        return MapKeys.Enforce(raw, call.Context);
    }

    private static Call OverTuples(
        FunctionCall call, Seq<DataType> types, Func<KernelCall, DataType, ColumnVector> tuples, bool isMap)
    {
        var lambda = Resolve(call, 2, types);
        var zipped = new ArrayType(new StructType(types.Select(type => new StructField("", type))));
        return call.With(call[0], call[1], lambda)
            .Returning(isMap ? new MapType(types[0], lambda.Type) : new ArrayType(lambda.Type))
            .SeeingNulls().Kernel(input =>
            {
                var elements = new Elements(tuples(input, zipped), input.Arena);
                var fields = elements.Items.Children;
                var results = Run(input, 0, lambda, elements.Owners, fields);
                return elements.With(input.ResultType, isMap ? [fields[0], results] : [results]);
            });
    }

    private static Call ZipMaps(FunctionCall call)
    {
        var (left, right) = ((MapType)call[0].Type, (MapType)call[1].Type);
        var key = call.Context.WiderType(left.KeyType, right.KeyType, promoteStrings: !call.Ansi)
            ?? throw call.Mismatch(
                $"needs keys of one type, not {left.KeyType.Sql} and {right.KeyType.Sql}", "MAP_ZIP_WITH_DIFF_TYPES");
        call = call.Casting(0, left with { KeyType = key }).Casting(1, right with { KeyType = key });
        return OverTuples(call, [key, left.ValueType, right.ValueType], new SearchKernels(key).ZipMaps, isMap: true);
    }

    private static unsafe Call Reduce(FunctionCall call)
    {
        var type = call[1].Type;
        var merge = Resolve(call, 2, [type, call[0].Type.ChildTypes[0]], type);
        Seq<Lambda> finish = call.Count > 3 ? [Resolve(call, 3, [type])] : [];
        return call.With([call[0], call[1], merge, .. finish])
            .Returning(finish.IsEmpty ? type : finish[0].Type)
            .SeeingNulls()
            .Kernel(input =>
            {
                var (lists, arena) = (input[0].Flatten(input.Arena), input.Arena);
                var valid = lists.Validity != null ? lists.Validity : Bitmap.Allocate(input.RowCount, set: true, arena);
                var rows = Booleans.Select(valid, input.RowCount, arena);
                var states = LambdaRounds.Fold(
                    lists.Take(rows, arena), rows, input[1].Take(rows, arena), Body(input, merge), arena);
                states = finish.IsEmpty ? states : Run(input, 1, finish[0], rows, states);
                if (rows.Count == input.RowCount)
                {
                    return states;
                }

                var absent = Booleans.Select(valid, input.RowCount, arena, set: false);
                var nulls = ColumnVector.Nulls(input.ResultType, absent.Count, arena);
                return Interleaving.Merge(input.ResultType, input.RowCount, [(rows, states), (absent, nulls)], arena);
            });
    }

    private static Call Sort(FunctionCall call)
    {
        var type = call[0].Type.ChildTypes[0];
        if (call.Count == 1)
        {
            return ArrayFunctions.Search(call.RequireTyped(1), (search, input) =>
                search.Sort(new(input[0], input.Arena), ascending: true, nullsFirst: false));
        }

        var lambda = Resolve(call, 1, [type, type], DataTypes.Integer);
        return call.With(call[0], lambda).SeeingNulls().Kernel(input =>
        {
            var (elements, compare) = (new Elements(input[0], input.Arena), Body(input, lambda));
            return elements.Reordered(LambdaRounds.Sort(elements, (arena, rows, pairs) =>
                compare(arena, rows, pairs) is var signs && !HasNull(signs)
                    ? signs
                    : throw call.Error("COMPARATOR_RETURNS_NULL", "needs a comparator that never gives null")));
        });

        static unsafe bool HasNull(ColumnVector flat) =>
            flat.MayHaveNulls && Bitmap.CountSet(flat.Validity, flat.Length) < flat.Length;
    }
}
