using System.Collections.Immutable;
using System.Numerics;
using Frames.Core.Keys;
using Frames.Core.Serialization;

namespace Frames.Core.Tests;

public sealed class SerializationTests
{
    private enum Color : short
    {
        Red = 3,
    }

    [Fact]
    public void Values_of_ordinary_types_come_back_equal()
    {
        Survives(new
        {
            Name = "a\uD800é",
            When = new DateTime(
            2024, 2, 29),
            Amount = 1.50m,
            Missing = (int?)null,
            Color.Red
        });
        Survives((1, "b", (Guid.NewGuid(), 2.5), Tuple.Create(BigInteger.Pow(7, 40), Int128.MinValue), 5, 6, 7, 8, 9));
        Survives<Shape?>(new Circle("c", 2, new Circle("inner", 1, null)));
        Survives(new List<Shape?> { null, new Shape("s"), new Circle("c", 1, null) });
        Survives(new Dictionary<string, int[][]> { ["a"] = [[1], []] });
        Survives<object[]>([1, "x", new List<(int, string)> { (1, "a") }, new[,] { { 1, 2 }, { 3, 4 } }]);
        Survives(new Queue<string>(["a", "b"]));
        Survives(ImmutableList.Create(1, 2));
        Survives(new SortedDictionary<int, LinkedList<char>> { [2] = new(['x']) });
        Assert.Equal(7, Copy(new Plain(7)).Secret);
        Assert.Contains("A", Copy(new HashSet<string>(["a"], StringComparer.OrdinalIgnoreCase)));
    }

    [Fact]
    public void What_cannot_be_written_is_named_with_its_path()
    {
        var cycle = new Plain(1);
        cycle.Extra = cycle;

        var error = Assert.ThrowsAny<FramesException>(() => Copy(Tuple.Create(new Plain(1) { Extra = () => 1 })));

        Assert.Contains(
            "in Tuple`1.m_Item1 > Plain.Extra cannot be serialized: it is a function",
            error.Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "refers to itself", Assert.ThrowsAny<FramesException>(() => Copy(cycle)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Equal_keys_hash_alike()
    {
        HashAlike(0.0, -0.0);
        HashAlike(double.NaN, -double.NaN);
        HashAlike((1.0m, "a"), (1.00m, new string('a', 1)));
        HashAlike(
            new DateTimeOffset(2024, 1, 1, 1, 0, 0, TimeSpan.FromHours(1)), new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero));
        HashAlike<object>(new Circle("c", 1, null), new Circle("c", 1, null));
        HashAlike(new Caseless("a"), new Caseless("A"));
        Assert.Equal(
            "INVALID_KEY_TYPE", Assert.Throws<FramesException>(() => new HashPartitioner<int[]>(2)).ErrorClass);
    }

    /// <summary>Each run is a new process, with new seeds for the hashes of strings, tuples and records.</summary>
    [Fact]
    public void Hashes_are_the_same_in_every_process()
    {
        uint[] hashes =
        [
            KeyHasher<string>.Default.Of("frames"),
            KeyHasher<(int, string?)>.Default.Of((1, null)),
            KeyHasher<Shape>.Default.Of(new Circle("c", 2, null)),
            KeyHasher<object>.Default.Of(new { A = "a", B = (long?)2, C = BigInteger.Pow(3, 50) }),
        ];

        Assert.Equal("113204780 1895339028 587056143 2207364519", string.Join(' ', hashes));
    }

    private static void Survives<T>(T value) => Assert.Equal(value, Copy(value));

    private static void HashAlike<T>(T first, T second) =>
        Assert.Equal((true, KeyHasher<T>.Default.Of(first)), (first!.Equals(second), KeyHasher<T>.Default.Of(second)));

    private static T Copy<T>(T value)
    {
        var writer = new ByteWriter();
        Serializer<T>.Default.Write(writer, value);
        using var reader = new ByteReader(new MemoryStream(writer.Written.ToArray()));
        return Serializer<T>.Default.Read(reader);
    }

    private record Shape(string Name);

    private sealed record Circle(string Name, double Radius, Shape? Inner) : Shape(Name);

    private sealed record Caseless(string Text)
    {
        public bool Equals(Caseless? other) => string.Equals(Text, other?.Text, StringComparison.OrdinalIgnoreCase);

        public override int GetHashCode() => Text.Length;
    }

    private sealed class Plain(int secret)
    {
        public int Secret => secret;

        public object? Extra { get; set; }
    }
}
