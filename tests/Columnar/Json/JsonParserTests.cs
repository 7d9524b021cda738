using System.Text;
using System.Text.Json;
using Frames.Columnar.Json;
using Frames.Columnar.Memory;
using Frames.Columnar.Numbers;
using Frames.Columnar.Text;
using Frames.Columnar.Time;
using Frames.Columnar.Variants;
using Frames.Core;

namespace Frames.Columnar.Tests.Json;

/// <summary>Checks the parser, and what is built on it, against System.Text.Json.</summary>
public sealed class JsonParserTests : IDisposable
{
    private static readonly string[] Pieces =
        ["a", "b c", "é", "😀", @"\n", @"\""", @"\\", @"\/", @"\u00e9", @"\ud83d\ude00", "{", "'", new('x', 61)];

    private static readonly string[] Bare =
    [
        "null", "true", "false", "0", "-7", "300", "70000", "9223372036854775807", "123456789012345678901234", "1.5",
        "-0.001", "12345678.123456789", "1e3", "-2.5E-7",
    ];

    private readonly Arena _arena = new();

    public void Dispose() => _arena.Dispose();

    [Fact]
    public void A_text_is_refused_or_read_as_the_reference_does()
    {
        var random = new Random(1);
        var (parser, refused) = (new JsonParser(JsonForms.None, 64, _arena), 0);
        for (var i = 0; i < 5000; i++)
        {
            var text = Encoding.UTF8.GetBytes(Draw(random, 3)).ToList();
            var at = random.Next(text.Count);
            if (i % 2 == 0 && text[at] < 0x80)
            {
                text.RemoveRange(at, random.Next(3) == 0 ? text.Count - at : 1);
                text.InsertRange(at, random.GetItems("{}[]:,\"\\ 0-.et\n"u8, random.Next(2)));
            }

            using var expected = Reference([.. text]);
            var json = parser.ParseWhole(parser.Padded([.. text]));

            Assert.True(expected is null == (json.Kind == JsonKind.Missing), Encoding.UTF8.GetString([.. text]));
            refused += expected is null ? 1 : 0;
            if (expected is not null && i % 2 == 1)
            {
                AssertSame(expected.RootElement, json);
                AssertSame(expected.RootElement, JsonValue.Unpack(json.Pack(_arena)));
            }
        }

        Assert.InRange(refused, 1000, 2500);
    }

    [Fact]
    public void A_value_is_the_same_when_it_is_written_again_and_when_it_has_been_a_variant()
    {
        var random = new Random(2);
        var (parser, variants) = (new JsonParser(JsonForms.None, 64, _arena), new VariantJson());
        for (var i = 0; i < 1000; i++)
        {
            var text = Encoding.UTF8.GetBytes(Draw(random, 3).Replace("12345678.123456789", "2.5"));
            var json = parser.ParseWhole(parser.Padded(text));
            var bytes = variants.Encode(json).ToArray();
            var view = new VariantView(bytes);

            Assert.Equal(bytes.Length, view.Names.Length + view.Encoded.Length);
            AssertEqual(text, new Utf8Builder().AppendJson(json, new()));
            AssertEqual(text, VariantJson.Append(new(), Variant.Read(view.Decode().ToBytes()), () => Zone.Utc));
        }

        static void AssertEqual(byte[] expected, Utf8Builder written) => Assert.True(
            JsonElement.DeepEquals(JsonElement.Parse(expected), JsonElement.Parse(written.Written)),
            written.ToString());
    }

    [Fact]
    public void A_fraction_is_written_as_its_double_is()
    {
        var (random, parser) = (new Random(5), new JsonParser(JsonForms.None, 1, _arena));
        for (var i = 0; i < 20_000; i++)
        {
            var whole = random.NextInt64(1L << random.Next(30));
            var text = $"{(i % 2 == 0 ? "-" : "")}{whole}.{random.GetString("000159", random.Next(1, 12))}";
            var json = parser.ParseWhole(parser.Padded(Encoding.UTF8.GetBytes(text)));

            Assert.Equal(
                new Utf8Builder().AppendFloat(json.GetDouble()).ToString(),
                new Utf8Builder().AppendJson(json, new()).ToString());
        }
    }

    [Fact]
    public void A_damaged_variant_is_read_or_refused()
    {
        var random = new Random(3);
        var (parser, variants, refused) = (new JsonParser(JsonForms.None, 64, _arena), new VariantJson(), 0);
        for (var i = 0; i < 2000; i++)
        {
            var bytes = variants.Encode(parser.ParseWhole(parser.Padded(Encoding.UTF8.GetBytes(Draw(random, 2)))));
            var damaged = bytes.ToArray();
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => Variant.Read(damaged));

            Assert.True(error is null or FramesException, error?.ToString());
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 100, 1900);
    }

    [Theory]
    [InlineData("Comments", "/* a */[1, // b\n2]", "[1,2]")]
    [InlineData("SingleQuotes", """{'a"':'it\'s'}""", """{"a\"":"it's"}""")]
    [InlineData("BareNames", "{a_1:1, é :2}", """{"a_1":1,"é":2}""")]
    [InlineData("LeadingZeros", "[007,-00,-01,00.5]", "[7,-0,-1,0.5]")]
    [InlineData("NonFinite", "[NaN,+INF,-Infinity]", """["NaN","Infinity","-Infinity"]""")]
    [InlineData("AnyEscape", """["\q\é"]""", """["qé"]""")]
    [InlineData("ControlCharacters", "[\"a\tb\u0001\"]", """["a\tb\u0001"]""")]
    [InlineData("TrailingCommas", """{"a":[1,],}""", """{"a":[1]}""")]
    public void A_form_is_read_just_if_it_is_allowed(string name, string text, string strict)
    {
        var form = Enum.Parse<JsonForms>(name);
        var (with, without) = (new JsonParser(form, 64, _arena), new JsonParser(~form, 64, _arena));
        var bytes = with.Padded(Encoding.UTF8.GetBytes(text));

        Assert.Equal(strict, new Utf8Builder().AppendJson(with.ParseWhole(bytes), new()).ToString());
        Assert.Equal(JsonKind.Missing, without.ParseWhole(bytes).Kind);
    }

    [Fact]
    public void Nesting_is_refused_past_the_limit()
    {
        var parser = new JsonParser(JsonForms.None, 3, _arena);

        Assert.Equal(JsonKind.Array, parser.ParseWhole(parser.Padded("[[[]],[[1]]]"u8)).Kind);
        Assert.Equal(JsonKind.Missing, parser.ParseWhole(parser.Padded("[[[[]]]]"u8)).Kind);
        Assert.Contains("depth of 3", parser.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void Keys_are_numbered_as_they_first_come()
    {
        var random = new Random(4);
        var (parser, keys, known) = (new JsonParser(JsonForms.None, 1, _arena), new JsonKeys(), new List<string>());
        for (var i = 0; i < 3000; i++)
        {
            var key = parser.ParseWhole(parser.Padded(Encoding.UTF8.GetBytes(DrawString(random))));

            Assert.Equal(known.IndexOf(key.ToString()), keys.IndexOf(key));
            known.AddRange(known.Contains(key.ToString()) ? [] : [key.ToString()]);
            Assert.Equal(known.IndexOf(key.ToString()), keys.Add(key));
            if (i % 1000 == 0)
            {
                keys.Clear();
                known.Clear();
            }
        }
    }

    private static JsonDocument? Reference(byte[] text)
    {
        try
        {
            return JsonDocument.Parse(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static void AssertSame(JsonElement expected, JsonValue json)
    {
        Assert.Equal(expected.GetRawText(), Encoding.UTF8.GetString(json.Written));
        switch (expected.ValueKind)
        {
            case JsonValueKind.String:
                Assert.Equal(expected.GetString(), json.ToString());
                break;
            case JsonValueKind.Number:
                Assert.Equal(expected.GetDouble(), json.GetDouble());
                Assert.Equal(
                    expected.TryGetInt64(out var whole) ? whole : (long?)null,
                    json.TryGetInt64(out var ours) ? ours : null);
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), json.Elements.Count());
                Assert.All(
                    expected.EnumerateArray().Zip(json.Elements.ToList()), both => AssertSame(both.First, both.Second));
                break;
            case JsonValueKind.Object:
                var members = json.Members.ToList();
                Assert.Equal(
                    expected.EnumerateObject().Select(one => one.Name), members.Select(one => one.Key.ToString()));
                Assert.All(expected.EnumerateObject().Zip(members), both => AssertSame(both.First.Value, both.Second));
                break;
            default:
                Assert.Equal(expected.ValueKind.ToString(), json.Kind.ToString());
                break;
        }
    }

    private static string DrawString(Random random) => $"\"{string.Concat(random.GetItems(Pieces, random.Next(4)))}\"";

    private static string Draw(Random random, int depth)
    {
        var space = random.Next(6) == 0 ? " \n\t" : "";
        var parts = Enumerable.Range(0, depth == 1 && random.Next(100) == 0 ? 300 : random.Next(5));
        return space + random.Next(depth == 0 ? 2 : 5) switch
        {
            0 => Bare[random.Next(Bare.Length)],
            1 => DrawString(random),
            2 => $"[{string.Join(',', parts.Select(_ => Draw(random, depth - 1)))}{space}]",
            _ => "{" + string.Join(',', parts.Select(i =>
                $"\"{i}{DrawString(random)[1..]}{space}:{Draw(random, depth - 1)}")) + "}",
        } + space;
    }
}
