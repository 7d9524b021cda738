using Frames.Columnar.Memory;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Tables;

public sealed class TableTests
{
    [Fact]
    public void Each_distinct_key_is_one_group() => ForAll(400, random =>
    {
        var types = KeyTypes(random);
        var table = new GroupTable(types, random.Arena);
        var groupOf = new Dictionary<object, int>(ValueComparer.Instance);
        for (var round = 0; round < 5; round++)
        {
            var batch = AnyBatch(random, types);
            var groups = table.FindOrAdd(batch.Columns(), batch.RowCount, random.Arena);
            for (var row = 0; row < batch.RowCount; row++)
            {
                groupOf.TryAdd(batch.GetRow(row), groups[row]);
                Assert.Equal(groupOf[batch.GetRow(row)], groups[row]);
            }
        }

        var stored = new Batch(table.Count, table.Keys(0, table.Count, random.Arena));
        Assert.Equal(
            groupOf.OrderBy(group => group.Value).Select(group => group.Key), Rows(stored), ValueComparer.Instance);
    });

    [Fact]
    public void An_index_gives_the_pairs_of_a_nested_loop() => ForAll(400, random =>
    {
        var types = KeyTypes(random);
        var (build, probe) = (AnyBatch(random, types), AnyBatch(random, types));
        bool[] nullSafe = [.. types.Select(_ => random.Pick(false, false, true))];
        var buildRows = Rows(build).Index().ToLookup(row => (object)row.Item, row => row.Index, ValueComparer.Instance);
        var expected = Rows(probe).Index()
            .Where(row => row.Item.Zip(nullSafe).All(key => key.First is not null || key.Second))
            .SelectMany(row => buildRows[row.Item].Select(match => (row.Index, match)));

        using var step = new Arena();
        var index =
            new JoinIndex([.. build.Columns().Select(key => key.Flatten(random.Arena))], nullSafe, random.Arena);
        Assert.Equal(expected, index.Matches(probe.Columns(), random.Arena, step).SelectMany(pairs =>
            pairs.Probe.Span.ToArray().Zip(pairs.Build.Span.ToArray())));
    });

    [Fact]
    public void A_filter_passes_every_key_and_few_other_values() => ForAll(400, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        var (keys, values) = (random.Vector(type, random.Length()), random.Vector(type, 300));
        var filter = new KeyFilter(keys.Vector.Flatten(random.Arena), null, random.Arena);
        Assert.Equal(keys.Values.Count(key => key is not null), filter.Select(keys.Vector, random.Arena).Count);

        var passed =
            filter.Select(values.Vector, random.Arena).Span.ToArray().Select(row => values.Values[row]).ToList();
        Assert.DoesNotContain(null, passed);
        Assert.InRange(passed.Except(keys.Values, ValueComparer.Instance).Count(), 0, 20);
    });

    private static Seq<DataType> KeyTypes(RandomVectors random) =>
        [.. random.Random.GetItems(
            random.Pick(RandomVectors.Types, [DataTypes.Integer, DataTypes.Long]), random.Pick(1, 1, 2, 3))];

    private static Batch AnyBatch(RandomVectors random, Seq<DataType> types)
    {
        var rows = random.Length();
        return new(rows, [.. types.Select(type => random.Vector(type, rows).Vector)]);
    }

    private static IEnumerable<object?[]> Rows(Batch batch) => Enumerable.Range(0, batch.RowCount).Select(batch.GetRow);
}
