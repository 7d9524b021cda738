using System.Numerics;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Aggregation;

public sealed class AccumulatorTests
{
    [Fact]
    public void A_sum_is_exact_beyond_64_bits() => ForAll(400, random =>
    {
        var (type, result) =
            (random.Pick<DataType>(DataTypes.Integer, DataTypes.Long, new DecimalType(30, 0)), new DecimalType(38, 0));
        Check(
            random,
            type,
            () => SumAccumulator.Create(type, result, isAverage: false, OnOverflow.Throw, random.Arena),
            values => values.Count == 0
                ? null
                : (Int128)values.Aggregate(BigInteger.Zero, (sum, value) =>
                    sum + (value as Int128? ?? Convert.ToInt64(value, null))));
    });

    [Fact]
    public void A_count_leaves_out_nulls() => ForAll(200, random =>
        Check(random, random.Pick(RandomVectors.Types), () => new CountAccumulator(random.Arena), values =>
            (long)values.Count));

    [Fact]
    public void The_greatest_follows_the_order_of_SQL() => ForAll(400, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        Check(random, type, () => ExtremumAccumulator.Create(type, isMax: true, random.Arena), values =>
            values.Max(ValueComparer.Instance));
    });

    /// <summary>Feeds several accumulators, merges their states into one, and compares each group's result.</summary>
    private static void Check(
        RandomVectors random, DataType type, Func<Accumulator> create, Func<List<object>, object?> reference)
    {
        var (groups, arena, merged) = (random.Pick(1, 3, 50), random.Arena, create());
        merged.Resize(groups);
        List<(int Group, object? Value)> rows = [];
        for (var part = 0; part < 3; part++)
        {
            var (vector, values) = random.Vector(type, random.Length());
            var ids = random.Random.GetItems([.. Enumerable.Range(0, groups)], values.Length);
            rows.AddRange(ids.Zip(values));
            var partial = create();
            partial.Resize(groups);
            partial.Update([vector], new(Selection.Of(ids, arena), groups), arena);
            merged.Merge(partial.States(0, groups, arena), new(Selection.Range(0, groups, arena), groups), arena);
        }

        AssertHolds(
            Enumerable.Range(0, groups).Select(group =>
                reference([.. rows.Where(row => row.Group == group).Select(row => row.Value).OfType<object>()])),
            merged.Results(0, groups, arena));
    }
}
