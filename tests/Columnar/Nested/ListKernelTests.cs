using Frames.Columnar.Nested;
using Frames.Columnar.Sorting;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Nested;

public sealed class ListKernelTests
{
    private static readonly ValueComparer Order = ValueComparer.Instance;

    [Fact]
    public void Packing_and_copying_keep_the_lists() => ForAll(200, random =>
    {
        var (vector, lists) = Lists(random, random.Pick(RandomVectors.Types));
        var elements = new Elements(vector, random.Arena);
        AssertHolds(lists, elements.Lists);
        AssertHolds(lists.SelectMany(list => list ?? []), elements.Items);
        AssertHolds(lists.SelectMany(list => (list ?? []).Select(object? (_, i) => i)), elements.Indices());
        Assert.Equal(lists.SelectMany((list, row) => (list ?? []).Select(_ => row)), elements.Owners.Span.ToArray());
        var copy = new VectorBuilder(vector.Type, random.Arena);
        copy.AppendAll(vector);
        copy.AppendAll(elements.Lists);
        AssertHolds([.. lists, .. lists], copy.Build());
    });

    [Fact]
    public void Lists_are_joined_zipped_reversed_and_flattened() => ForAll(200, random =>
    {
        var (type, arena) = (random.Pick(RandomVectors.Types), random.Arena);
        var (left, a) = Lists(random, type);
        var (right, b) = Lists(random, type, a.Length);
        var tuples = new ArrayType(new StructType(new StructField("a", type), new StructField("b", type)));
        AssertHolds(Both((x, y) => [.. x, .. y]), ListShapes.Concat(left.Type, [left, right], a.Length, arena));
        AssertHolds(
            Both((x, y) => [.. Enumerable.Range(0, Math.Max(x.Length, y.Length))
                .Select(i => new[] { x.ElementAtOrDefault(i), y.ElementAtOrDefault(i) })]),
            ListShapes.Zip(tuples, [left, right], a.Length, arena));
        AssertHolds(a.Select(list => list?.AsEnumerable().Reverse().ToArray()), ListShapes.Reverse(left, arena));
        var pairs = ListShapes.OfValues(new ArrayType(left.Type), [left, right], a.Length, arena);
        AssertHolds(Both((x, y) => [.. x, .. y]), ListShapes.Flatten(pairs, arena));

        IEnumerable<object?> Both(Func<object?[], object?[], object?[]> combine) =>
            a.Zip(b, (x, y) => x is null || y is null ? null : combine(x, y));
    });

    [Fact]
    public void Searches_follow_the_order_of_SQL() => ForAll(300, random =>
    {
        var (type, arena, isMax) = (random.Pick(RandomVectors.Types), random.Arena, random.Pick(true, false));
        var (vector, lists) = Lists(random, type);
        var flat = Elements.Trim(vector, arena);
        AssertHolds(
            lists.Select(list => isMax ? list?.Max(Order) : list?.Min(Order)),
            flat.Children[0].TakeOrNull(ListSearch.Extremes(flat, flat.Children[0], isMax, arena), arena));

        object?[] wanted = [.. lists.Select(_ => random.Pick([null, .. random.Pick(lists) ?? []]))];
        var found = ListSearch.Find(flat, flat.Children[0], BoxedValues.ToVector(type, wanted, arena), arena);
        Assert.Equal(
            lists.Zip(wanted, (list, value) => value is null ? -1 : (list ?? []).AsSpan().IndexOf(value, Order)),
            found.Span.ToArray().Select((item, row) => item < 0 ? -1 : item - flat.Get<ListView>(row).Offset));
    });

    [Fact]
    public void Lists_are_sorted_and_lose_their_repeats() => ForAll(300, random =>
    {
        var ((vector, lists), ascending) = (Lists(random, random.Pick(RandomVectors.Types)), random.Pick(true, false));
        var elements = new Elements(vector, random.Arena);
        AssertHolds(
            lists.Select(list => list?.Distinct(Order).ToArray()), ListSearch.Distinct(elements, elements.Items));
        AssertHolds(
            lists.Select(list => (ascending ? list?.Order(Order) : list?.OrderDescending(Order))?.ToArray()),
            elements.Reordered(ListSearch.Sort(elements, [elements.Items], [new(0, ascending, ascending)])));
    });

    [Fact]
    public void The_leaders_are_the_start_of_a_sort() => ForAll(200, random =>
    {
        var (vector, lists) = Lists(random, random.Pick(RandomVectors.Types), hasNulls: false);
        var elements = new Elements(vector, random.Arena);
        var (count, isMax) = (random.Pick(1, 3, 9), random.Pick(true, false));
        AssertHolds(
            lists.Select(list => (isMax ? list?.OrderDescending(Order) : list?.Order(Order))?.Take(count).ToArray()),
            Leaders.Of(elements, elements.Items, count, isMax));
    });

    [Fact]
    public void Strings_are_joined() => ForAll(200, random =>
    {
        var (vector, lists) = Lists(random, DataTypes.String);
        var (delimiters, between) = random.Vector(DataTypes.String, lists.Length);
        AssertHolds(
            lists.Zip(between, (list, text) =>
                list is null || text is null ? null : string.Join((string)text, list.OfType<string>())),
            ListText.Join(DataTypes.String, vector, delimiters, null, random.Arena));
    });

    [Fact]
    public unsafe void Selection_places_what_a_sort_would() => ForAll(300, random =>
    {
        long[] values =
            [.. random.Values(DataTypes.Long, random.Length()).Select(value => (long?)value ?? long.MaxValue)];
        long[] sorted = [.. values.Order()];
        long[] ranks =
            [.. Enumerable.Range(0, random.Pick(1, 2, 9)).Select(_ => random.Random.Next(values.Length)).Order()];
        fixed (long* start = values)
        {
            QuickSelect.Place(start, values.Length, ranks);
        }

        Assert.Equal(ranks.Select(rank => sorted[rank]), ranks.Select(rank => values[rank]));
    });

    /// <summary>Short and long lists in any shape, whose ranges may repeat and leave elements out.</summary>
    private static (ColumnVector Vector, object?[]?[] Lists) Lists(
        RandomVectors random, DataType type, int rows = 0, bool hasNulls = true)
    {
        rows = rows > 0 ? rows : random.Pick(1, 9, 70);
        object?[]?[] lists =
        [
            .. Enumerable.Range(0, rows).Select(_ => random.Random.Next(9) == 0
                ? null
                : Array.FindAll(
                    random.Values(type, random.Pick(0, 1, 3, 8, 9, 40)), item => hasNulls || item is not null)),
        ];
        var flat = BoxedValues.ToVector(new ArrayType(type), lists, random.Arena);
        var picks = random.Random.GetItems([.. Enumerable.Range(0, rows)], rows);
        return random.Random.Next(4) switch
        {
            0 => (ColumnVector.Constant(flat, rows), [.. picks.Select(_ => lists[0])]),
            1 => (ColumnVector.Coded(flat, Selection.Of(picks, random.Arena)), [.. picks.Select(row => lists[row])]),
            _ => (flat, lists),
        };
    }
}
