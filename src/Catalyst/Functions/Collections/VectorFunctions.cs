using System.Globalization;
using Frames.Catalyst.Functions.Aggregates;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Arrays of floats as vectors. A vector with a null element counts as null.</summary>
internal static class VectorFunctions
{
    private const string Vector = "array<float>!";
    private const string Rows = " FROM VALUES (array(1F, 5F)), (array(3F, 6F)) t(v)";

    public static Function[] Declare() =>
    [
        OfTwo("vector_inner_product", "The sum of the products of the elements.", "24.0", (a, b) => Dot(a, b)),
        OfTwo("vector_l2_distance", "The Euclidean distance.", "1.4142135", (a, b) =>
            Norm([.. a.Zip(b, (x, y) => x - y)], 2)),
        OfTwo("vector_cosine_similarity", "The cosine of the angle between two vectors.", "0.96",
            (a, b) => (float)Math.Sqrt(Dot(a, a) * Dot(b, b)) is var norms and not 0 ? Dot(a, b) / norms : null),

        new($"vector_norm(vector {Vector}, degree float = 2) -> float [boxed]",
            "The norm of degree 1, 2 or infinity.",
            example: "vector_norm(array(5F, 12F))", result: "13.0",
            call => call.Value(row => Read(row[0]) is { } vector ? (float?)Norm(vector, Degree(row, call)) : null)),

        new($"vector_normalize(vector {Vector}, degree float = 2) -> vector [boxed]",
            "A vector divided by its norm.",
            example: "vector_normalize(array(1F, 3F), 1)", result: "[0.25,0.75]",
            call => call.Boxed(row => Read(row[0]) is { } vector ? Normalize(vector, Degree(row, call)) : null)),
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

    private static object?[]? Normalize(double[] vector, float degree)
    {
        var norm = Norm(vector, degree);
        return norm != 0 || vector.Length == 0 ? Box(vector, norm) : null;
    }

    private static double[]? Read(object? value) => value is object?[] items && !items.Contains(null)
        ? Array.ConvertAll(items, item => Convert.ToDouble(item, CultureInfo.InvariantCulture))
        : null;

    private static object?[] Box(double[] vector, double divisor) =>
        Array.ConvertAll(vector, object? (x) => (float)(x / divisor));

    private static double Dot(double[] left, double[] right) => left.Zip(right, (x, y) => x * y).Sum();

    private static double Norm(double[] vector, float degree) =>
        degree == 1 ? vector.Sum(Math.Abs)
            : degree == 2 ? Math.Sqrt(vector.Sum(x => x * x))
            : vector.Select(Math.Abs).DefaultIfEmpty().Max();

    private static float Degree(Row row, FunctionCall call) =>
        row.Get<float>(1) is (1 or 2 or float.PositiveInfinity) and var degree
            ? degree
            : throw call.Error("INVALID_VECTOR_NORM_DEGREE", "takes the degrees 1, 2 and infinity");

    private static double[] Matching(double[] vector, double[] other, FunctionCall call) =>
        vector.Length == other.Length
            ? vector
            : throw call.Error("VECTOR_DIMENSION_MISMATCH", "needs vectors of one length");

    private static Function OfTwo(
        string name, string description, string result, Func<double[], double[], double?> function) => new(
        $"{name}(left {Vector}, right {Vector}) -> float [boxed]", description,
        $"{name}(array(3F, 4F), array(4F, 3F))", result,
        call => call.RequireTyped(2).Value(row =>
            Read(row[0]) is { } a && Read(row[1]) is { } b ? (float?)function(Matching(a, b, call), b) : null));

    // The state is the totals, followed by the count.
    private static AggregateCall Total(FunctionCall call, bool isMean)
    {
        object? Add(object? state, double[]? more) => more is null ? state
            : (Read(state) is { } totals ? Matching(totals, more, call).Zip(more, (x, y) => x + y) : more)
                .Cast<object?>().ToArray();

        return call.Fold(
            new ArrayType(DataTypes.Double),
            (state, row) => Add(state, Read(row[0]) is { } vector ? [.. vector, 1] : null),
            (state, other) => Add(state, Read(other)),
            state => Read(state) is [.. var totals, var count] ? Box(totals, isMean ? count : 1) : null);
    }
}
