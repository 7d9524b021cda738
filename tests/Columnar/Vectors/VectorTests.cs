using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Vectors;

public sealed class VectorTests
{
    [Fact]
    public void Reshaping_keeps_the_values() => ForAll(600, random =>
    {
        var (vector, values) = random.Vector(random.Pick(RandomVectors.Types), random.Length());
        var rows = random.Random.GetItems([.. Enumerable.Range(0, values.Length)], random.Length());
        var start = random.Random.Next(values.Length);
        AssertHolds(values, vector.Flatten(random.Arena));
        AssertHolds(rows.Select(row => values[row]), vector.Take(Selection.Of(rows, random.Arena), random.Arena));
        AssertHolds(values[start..], vector.Slice(start, values.Length - start, random.Arena));
    });

    [Fact]
    public void A_builder_does_not_depend_on_its_sources() => ForAll(400, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        var builder = new VectorBuilder(type, random.Arena);
        List<object?> expected = [];
        using var passing = new Arena();
        for (var part = 0; part < 4; part++, passing.Reset())
        {
            var (vector, values) = new RandomVectors(random.Random, passing).Vector(type, random.Length());
            var rows = random.Random.GetItems([.. Enumerable.Range(0, values.Length)], random.Length());
            builder.AppendAll(vector);
            builder.AppendNull();
            builder.AppendRows(vector, Selection.Of(rows, passing));
            expected.AddRange([.. values, null, .. rows.Select(row => values[row])]);
        }

        AssertHolds(expected, builder.Build());
    });

    [Fact]
    public void A_chain_of_selections_loads_only_the_columns_that_are_read()
    {
        using var arena = new Arena();
        List<int> loaded = [];
        var batch = Batch.Lazy(4, 3, column =>
        {
            loaded.Add(column);
            return BoxedValues.ToVector(Frames.Columnar.Types.DataTypes.Integer, [10, 11, 12, 13], arena);
        });

        var selected = batch.Select(Selection.Of([3, 1, 1], arena), arena).Project([2, 1])
            .Select(Selection.Of([2, 0], arena), arena);
        AssertHolds([11, 13], selected[0]);
        Assert.Equal([2], loaded);
    }

    [Fact]
    public void Bytes_that_are_not_text_survive_as_a_string() => ForAll(300, random =>
    {
        var bytes = random.Random.GetItems<byte>(
            [0x41, 0xC3, 0xA9, 0xED, 0xB2, 0x80, 0xF0, 0x9F, 0xFF], random.Random.Next(12));
        Assert.Equal(bytes, Utf8Text.Encode(Utf8Text.Decode(bytes)));
    });
}
