using System.Numerics;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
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

    [Fact]
    public void A_list_keeps_the_order_of_its_rows() => ForAll(200, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        var gathering = new Gathering(type, (arguments, _) => arguments[0], lists => lists.Lists);
        Check(random, type, () => new ListAccumulator(gathering, random.Arena), values => values.ToArray());
    });

    [Fact]
    public void A_reduced_list_gives_the_same_result() => ForAll(200, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        Check(random, type, () => new ListAccumulator(Sets(type), random.Arena), values =>
            values.Distinct(ValueComparer.Instance).ToArray());
    });

    [Fact]
    public void One_row_is_chosen() => ForAll(400, random =>
    {
        var (type, choice) = (random.Pick(RandomVectors.Types), random.Pick(Enum.GetValues<Choice>()));
        Check(random, type, () => Chooser(type, choice, random.Arena), values => choice switch
        {
            Choice.First => values.FirstOrDefault(),
            Choice.Last => values.LastOrDefault(),
            Choice.Least => values.Min(ValueComparer.Instance),
            _ => values.Max(ValueComparer.Instance),
        });
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Values_that_fall_out_of_use_are_freed(bool isSet)
    {
        const int Groups = 1000;
        using Arena memory = new(), input = new(), scratch = new();
        var accumulator = isSet
            ? new ListAccumulator(Sets(DataTypes.String), memory)
            : (Accumulator)Chooser(DataTypes.String, Choice.Last, memory);
        accumulator.Resize(Groups + 1);
        object?[] texts = [.. Enumerable.Range(0, Groups).Select(group => $"{group,100}")];
        var values = BoxedValues.ToVector(DataTypes.String, texts, input);
        for (var batch = 0; batch < 1000; batch++)
        {
            scratch.Reset();
            accumulator.Update([values], new(Selection.Range(0, Groups, scratch), Groups + 1), scratch);
        }

        Assert.InRange(memory.Bytes, 0, 16 << 20);
        AssertHolds(
            isSet ? [.. texts.Select(text => new[] { text }), Array.Empty<object>()] : [.. texts, null],
            accumulator.Results(0, Groups + 1, scratch));
    }

    private static Gathering Sets(DataType type) => new(type, (arguments, _) => arguments[0], lists => lists.Lists)
    {
        Reduce = lists => ListSearch.Distinct(lists, lists.Items),
    };

    /// <summary>Chooses among the values that are not null, each of which is its own key.</summary>
    private static unsafe ChoiceAccumulator Chooser(DataType type, Choice choice, Arena memory)
    {
        return new(new(new StructField("value", type), new StructField("key", type)), choice, Candidates, memory);

        static ColumnVector[] Candidates(ReadOnlySpan<ColumnVector> arguments, Arena arena, out ulong* valid)
        {
            valid = Booleans.Validity(arguments[0], arena);
            return [arguments[0], arguments[0]];
        }
    }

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
