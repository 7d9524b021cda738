using System.Globalization;
using System.Runtime.CompilerServices;
using Frames.Catalyst.Functions.Aggregates;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Arrays of floats as vectors. A vector with a null element counts as null.</summary>
internal static class VectorFunctions
{
    private const string Vector = "array<float>!";
    private const string Rows = " FROM VALUES (array(1F, 5F)), (array(3F, 6F)) t(v)";

    private delegate double? Measure(ReadOnlySpan<float> left, ReadOnlySpan<float> right);

    public static Function[] Declare() =>
    [
        OfTwo("vector_inner_product", "The sum of the products of the elements.", "24.0", (a, b) => Dot(a, b)),
        OfTwo("vector_l2_distance", "The Euclidean distance.", "1.4142135", Distance),
        OfTwo("vector_cosine_similarity", "The cosine of the angle between two vectors.", "0.96",
            (a, b) => (float)Math.Sqrt(Dot(a, a) * Dot(b, b)) is var norms and not 0 ? Dot(a, b) / norms : null),

        new($"vector_norm(vector {Vector}, degree float = 2) -> float",
            "The norm of degree 1, 2 or infinity.",
            example: "vector_norm(array(5F, 12F))", result: "13.0",
            call => call.Kernel(input => Norms(input, call))),

        new($"vector_normalize(vector {Vector}, degree float = 2) -> vector",
            "A vector divided by its norm.",
            example: "vector_normalize(array(1F, 3F), 1)", result: "[0.25,0.75]",
            call => call.Kernel(input => Normalize(input, call))),
    ];

    public static Function[] DeclareAggregates() =>
    [
        new($"vector_sum(vector {Vector}) -> vector [boxed]",
            "The sum of vectors.",
            example: "vector_sum(v)" + Rows, result: "[4.0,11.0]",
            call => Total(call, isMean: false)),

        new($"vector_avg(vector {Vector}) -> vector [boxed]",
            "The mean of vectors.",
            example: "vector_avg(v)" + Rows, result: "[2.0,5.5]",
            call => Total(call, isMean: true)),
    ];

    private static ReadOnlySpan<float> At(ColumnVector vectors, int row)
    {
        var range = vectors.Values<ListView>()[row];
        return vectors.Children[0].Values<float>().Slice(range.Offset, range.Length);
    }

    /// <summary>An argument as flat vectors, which are null where they have a null.</summary>
    private static unsafe ColumnVector Vectors(KernelCall input, int argument)
    {
        var vectors = input[argument].Flatten(input.Arena);
        return vectors.WithValidity(ListShapes.WithoutNullElements(vectors, input.Arena));
    }

    private static ColumnVector Norms(KernelCall input, FunctionCall call)
    {
        var vectors = Vectors(input, 0);
        return (input with { Arguments = [vectors, input[1]] })
            .MapValues<float>(row => (float)Norm(At(vectors, row.Index), Degree(row, call)));
    }

    [MethodImpl(Hot.Loop)]
    private static unsafe ColumnVector Normalize(KernelCall input, FunctionCall call)
    {
        var vectors = new Elements(Vectors(input, 0), input.Arena);
        var scaled = ColumnVector.Allocate(DataTypes.Float, vectors.Count, input.Arena);
        var valid = Bitmap.Allocate(input.RowCount, set: false, input.Arena);
        for (var row = 0; row < input.RowCount; row++)
        {
            if (vectors.Lists.IsNull(row) || input[1].IsNull(row))
            {
                continue;
            }

            var vector = At(vectors.Lists, row);
            var norm = Norm(vector, Degree(new(input.Arguments, row), call));
            var target = scaled.Values<float>()[vectors.Ranges[row].Offset..];
            for (var i = 0; i < vector.Length; i++)
            {
                target[i] = (float)(vector[i] / norm);
            }

            valid[row >> 6] |= (norm != 0 || vector.IsEmpty ? 1UL : 0) << row;
        }

        return vectors.With(input.ResultType, scaled).WithValidity(valid);
    }

    private static double[]? Read(object? value) => value is object?[] items && !items.Contains(null)
        ? Array.ConvertAll(items, item => Convert.ToDouble(item, CultureInfo.InvariantCulture))
        : null;

    private static object?[] Box(double[] vector, double divisor) =>
        Array.ConvertAll(vector, object? (x) => (float)(x / divisor));

    [MethodImpl(Hot.Loop)]
    private static double Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += (double)left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(Hot.Loop)]
    private static double? Distance(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += ((double)left[i] - right[i]) * ((double)left[i] - right[i]);
        }

        return Math.Sqrt(sum);
    }

    [MethodImpl(Hot.Loop)]
    private static double Norm(ReadOnlySpan<float> vector, float degree)
    {
        var norm = 0.0;
        foreach (var value in degree == 2 ? [] : vector)
        {
            norm = degree == 1 ? norm + Math.Abs(value) : double.MaxNumber(norm, Math.Abs(value));
        }

        return degree == 2 ? Math.Sqrt(Dot(vector, vector)) : norm;
    }

    private static float Degree(Row row, FunctionCall call) =>
        row.Get<float>(1) is (1 or 2 or float.PositiveInfinity) and var degree
            ? degree
            : throw call.Error("INVALID_VECTOR_NORM_DEGREE", "takes the degrees 1, 2 and infinity");

    private static FramesException Mismatch(FunctionCall call) =>
        call.Error("VECTOR_DIMENSION_MISMATCH", "needs vectors of one length");

    private static Function OfTwo(string name, string description, string result, Measure measure) => new(
        $"{name}(left {Vector}, right {Vector}) -> float", description,
        $"{name}(array(3F, 4F), array(4F, 3F))", result,
        call => call.RequireTyped(2).Kernel(input =>
        {
            var (left, right) = (Vectors(input, 0), Vectors(input, 1));
            return (input with { Arguments = [left, right] }).MapValues(row =>
                At(left, row.Index).Length == At(right, row.Index).Length
                    ? (float?)measure(At(left, row.Index), At(right, row.Index))
                    : throw Mismatch(call));
        }));

    // The state is the totals, followed by the count.
    private static AggregateCall Total(FunctionCall call, bool isMean)
    {
        object? Add(object? state, double[]? more) => more is null ? state
            : Read(state) is not { } totals ? more.Cast<object?>().ToArray()
            : totals.Length == more.Length ? totals.Zip(more, object? (x, y) => x + y).ToArray()
            : throw Mismatch(call);

        return call.Fold(
            new ArrayType(DataTypes.Double),
            (state, row) => Add(state, Read(row[0]) is { } vector ? [.. vector, 1] : null),
            (state, other) => Add(state, Read(other)),
            state => Read(state) is [.. var totals, var count] ? Box(totals, isMean ? count : 1) : null);
    }
}
