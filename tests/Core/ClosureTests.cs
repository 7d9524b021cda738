using System.Collections.Frozen;
using System.Linq.Expressions;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Frames.Core.Closures;

namespace Frames.Core.Tests;

public sealed class ClosureTests
{
    [Fact]
    public void Only_the_variables_that_a_function_uses_travel()
    {
        using var stream = new MemoryStream();
        var (factor, large) = (3, new byte[1 << 20]);
        Func<long> unrelated = () => stream.Length + large.Length;
        IEnumerable<int> Multiples(int count)
        {
            for (var i = 0; i < count; i++)
            {
                yield return i * factor;
            }
        }

        foreach (var offset in new[] { 100 })
        {
            Func<int, int> function = n => Multiples(n).Sum(multiple => multiple + offset);

            Assert.Equal(309, Copy(function)(3));
            Assert.InRange(ClosureWriter.Write(function).Length, 0, 2000);
        }

        Assert.Equal(large.Length, unrelated());
    }

    [Fact]
    public void Of_this_only_the_used_fields_travel_unless_it_is_handed_on()
    {
        var job = new Job(7);

        Assert.Equal(7 * 2 + 1, Copy(job.ThroughMethods(1))(2));
        Assert.Equal(
            "[NOT_SERIALIZABLE] A function in Job.HandingItselfOn uses 'this._output', "
            + "which cannot be sent to another process",
            Assert.Throws<FramesException>(() => Copy(job.HandingItselfOn(1))).Message.Split(':')[0]);
    }

    [Fact]
    public void A_capture_that_cannot_travel_is_named_with_its_path()
    {
        var settings = new List<Job> { new(1) };

        var error = Assert.Throws<FramesException>(() => Copy(() => settings.Count));

        Assert.Contains("uses 'settings._items._output'", error.Message, StringComparison.Ordinal);
        Assert.Contains("a StringWriter exists only in this process", error.Message, StringComparison.Ordinal);
        var byName = settings.ToDictionary(_ => "only");
        Assert.Matches(
            "in ClosureTests.* uses 'byName.*_output'",
            Assert.Throws<FramesException>(() => Copy(() => byName.Count)).Message);
    }

    [Fact]
    public void Identity_cycles_and_tables_survive()
    {
        var ring = new Ring();
        ring.ByName = new Dictionary<string, Ring>(StringComparer.OrdinalIgnoreCase) { ["self"] = ring };
        ring.Next = Enumerable.Range(0, 50_000).Aggregate(ring, (next, _) => new Ring { Next = next });
        ring.Callback += () => ring.Count++;
        ring.Callback += () => ring.Count += 10;

        var copy = Copy(ring.ByName)["SELF"];
        copy.Callback!();

        Assert.Same(copy, copy.ByName!["self"]);
        Assert.Equal((11, 0), (copy.Count, ring.Count));
        Assert.Same(StorageLevel.DiskOnly, Copy(StorageLevel.DiskOnly));
    }

    [Fact]
    public void Common_library_values_survive()
    {
        string[] letters = ["a", "b"];
        var values = (
            Pattern: new Regex("a+"),
            Set: letters.ToFrozenSet(),
            Lookup: letters.ToLookup(s => s.Length),
            Lock: new Lock());
        Expression<Func<int, string>> tree = n => $"{Math.Abs(n)}".PadLeft(letters.Length);
        var grid = new (int?, DayOfWeek, string)[,] { { (null, DayOfWeek.Friday, "x"), (2, 0, "") } };

        var copy = Copy(values);

        Assert.Equal(
            ("aa", true, 2), (copy.Pattern.Match("baa").Value, copy.Set.Contains("b"), copy.Lookup[1].Count()));
        Assert.Equal(" 5", Copy(tree).Compile()(-5));
        Assert.Equal(grid, Copy(grid));
        Assert.Equal(2, Copy<Func<int>>(letters.Count)());
        Assert.Contains(
            "compiled at run time",
            Assert.Throws<FramesException>(() => Copy(tree.Compile())).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Xml_names_stay_unique_and_json_options_travel_after_they_have_been_used()
    {
        var options = new JsonSerializerOptions(JsonSerializerDefaults.Web);
        options.Converters.Add(new JsonStringEnumConverter());
        var item = new { WeekDay = DayOfWeek.Friday };
        var json = JsonSerializer.Serialize(item, options);

        Assert.Equal(json, JsonSerializer.Serialize(item, Copy(options)));
        Assert.Equal("1", Copy(XElement.Parse("<a xmlns='n'><b c='1'/></a>")).Element("{n}b")?.Attribute("c")?.Value);
    }

    [Fact]
    public void An_exception_keeps_its_type_its_cause_and_its_trace()
    {
        var copy = Copy(
            Record.Exception(void () => throw new FramesException("SOME_CLASS", "Why.", new FormatException("inner"))));

        Assert.Equal(
            ("SOME_CLASS", "inner"), (Assert.IsType<FramesException>(copy).ErrorClass, copy.InnerException!.Message));
        Assert.Contains(
            nameof(An_exception_keeps_its_type_its_cause_and_its_trace), copy.StackTrace, StringComparison.Ordinal);
    }

    private static T Copy<T>(T value) => ClosureReader.Read<T>(ClosureWriter.Write(value!));

    private sealed class Ring
    {
        public Ring? Next { get; set; }

        public Dictionary<string, Ring>? ByName { get; set; }

        public Action? Callback { get; set; }

        public int Count { get; set; }
    }

    private sealed class Job(int factor)
    {
        private readonly TextWriter _output = Writer();

        public Func<int, int> ThroughMethods(int offset) => n => Scale(n > 0 ? n : -n) + offset;

        public Func<string> HandingItselfOn(int offset) => () => $"{this}{offset}";

        public override string ToString() => $"{_output}";

        private static StringWriter Writer() => new();

        private int Scale(int n) => new[] { n }.Sum(item => item * factor);
    }
}
