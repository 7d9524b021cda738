using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Functions.Hashes;
using Frames.Catalyst.Functions.Strings;
using Frames.Columnar;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Catalyst.Tests.Functions;

/// <summary>Checks functions on flat values against plain references, on seeded random columns.</summary>
public class ScalarPropertyTests
{
    private const int Rows = 3000;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly BindingContext Context = new(new FramesConf());

    private readonly Random _random = new(2026);

    [Fact]
    [SuppressMessage("Security", "CA5350", Justification = "It is the reference of the function of that name.")]
    [SuppressMessage("Security", "CA5351", Justification = "It is the reference of the function of that name.")]
    public void Digests_are_the_platforms()
    {
        Check("md5", Bytes, bytes => Convert.ToHexStringLower(MD5.HashData(bytes)));
        Check("sha1", Bytes, bytes => Convert.ToHexStringLower(SHA1.HashData(bytes)));
        Check("sha2", Bytes, () => Pick(0, 256, 384, 512, 7), (bytes, bits) => bits == 7 ? null
            : Convert.ToHexStringLower(CryptographicOperations.HashData(new($"SHA{Math.Max(bits, 256)}"), bytes)));
    }

    [Fact]
    public void Bytes_are_encoded_as_dotnet_does()
    {
        Check("hex", Bytes, Convert.ToHexString);
        Check("unhex", () => Text("09afAF", 9) + Pick("", "", "g"), text =>
            text.Contains('g') ? null : Convert.FromHexString(text.Length % 2 == 0 ? text : "0" + text));
        Check("base64", Bytes, bytes => Convert.ToBase64String(bytes, Base64FormattingOptions.InsertLineBreaks));
        Check(
            "unbase64",
            () => Convert.ToBase64String(Bytes(), (Base64FormattingOptions)_random.Next(2)).TrimEnd(Pick('=', ' ')),
            text => Convert.FromBase64String(text + "==="[..(-text.Count(next => next > ' ') & 3)]));
        Check("encode", () => Text("aé€", 400), () => Pick("UTF-8", "UTF-16LE"), (text, charset) =>
            Encoding.GetEncoding(charset).GetBytes(text));
        Check("bin", () => _random.NextInt64() >> _random.Next(64), value => Convert.ToString(value, 2));
        Check("url_decode", () => Uri.EscapeDataString(Text("a %é€", 20)), Uri.UnescapeDataString);
    }

    [Fact]
    public void The_edit_distance_is_that_of_the_whole_table() =>
        Check("levenshtein", () => Text(Pick("abc", "abé"), 70), () => Text("abc", 70), (left, right) =>
        {
            var costs = new int[left.Length + 1, right.Length + 1];
            for (var i = 0; i <= left.Length; i++)
            {
                for (var j = 0; j <= right.Length; j++)
                {
                    costs[i, j] = i == 0 || j == 0 ? i + j : Math.Min(
                        Math.Min(costs[i - 1, j], costs[i, j - 1]) + 1,
                        costs[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1));
                }
            }

            return costs[left.Length, right.Length];
        });

    [Fact]
    public void Text_is_cut_and_changed_as_strings_are()
    {
        string Any() => Text(Pick("abA ,", "abé ,'"), 30);

        Check("translate", Any, text => text.Replace("A", "").Replace('a', '1').Replace(',', 'a'), "a,aA", "1a2");
        Check("replace", Any, text => text.Replace('a', '_'), "a", "_");
        Check("replace", Any, text => text.Replace("ab", "é"), "ab", "é");
        Check("split_part", Any, text => text.Split(',').ElementAtOrDefault(1) ?? "", ",", 2);
        Check("split", Any, text => text.Split([' ', ','], 3), "[ ,]", 3);
        Check("split", Any, text => text.Split("ab"), "ab");
        Check("regexp_replace", Any, text => text.Replace("ab", "b$a"), "(a)(b)", @"$2\$$1");
        Check("instr", Any, () => Text("ab", 2), (text, part) => text.IndexOf(part, StringComparison.Ordinal) + 1);
        Check("contains", Any, () => Text("ab", 3), (text, part) => text.Contains(part, StringComparison.Ordinal));
        Check("endswith", Any, () => Text("ab", 2), (text, part) => text.EndsWith(part, StringComparison.Ordinal));
        Check("length", () => Text("a", 50) + Pick("", "é") + Text("a", Pick(0, 9, 50)), text => text.Length);
        Check("upper", () => Text(Pick("az@[`{AZ", "aaaaaaaaaaé"), 50), text => text.ToUpperInvariant());
        Check("lower", () => Text(Pick("az@[`{AZ", "AAAAAAAAAAÉ"), 50), text => text.ToLowerInvariant());
        Check("reverse", Any, text => string.Concat(text.Reverse()));
        Check("quote", Any, text => $"'{text.Replace("'", @"\'")}'");
        Check("find_in_set", () => Text("ab", 2), Any, (item, list) => Array.IndexOf(list.Split(','), item) + 1);
        Check("right", Any, () => _random.Next(-2, 20), (text, count) => string.Concat(text.TakeLast(count)));
        Check("lpad", Any, () => _random.Next(40), (text, count) => text.PadLeft(count)[..count]);
        Check("initcap", Any, text => string.Join(' ', text.ToLowerInvariant().Split(' ')
            .Select(word => word == "" ? "" : char.ToUpperInvariant(word[0]) + word[1..])));
    }

    [Fact]
    public void A_usual_url_has_the_parts_that_the_grammar_gives()
    {
        for (var i = 0; i < 5 * Rows; i++)
        {
            var url = Pick("http://", "http://", "a1://", "//", "x:") + Pick("a.b", "www.ab", Text("ab1.-", 6))
                + Pick("", "", ":80", ":", "@h") + Text(Pick("a/?=&", "a/?#%41", "a/ é[:"), 9);
            var part = Pick(Enum.GetValues<UrlPart>());
            var bytes = Encoding.UTF8.GetBytes(url);

            Assert.Equal(
                (url, part, Urls.TryFindInAny(url, part, out var expected), expected?.GetOffsetAndLength(bytes.Length)),
                (url, part, Urls.TryFind(bytes, part, out var actual), actual?.GetOffsetAndLength(bytes.Length)));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(-1)]
    public void A_double_is_rounded_by_its_shortest_digits(int places)
    {
        var (unit, kept) = (places < 0 ? 10m : 1, Math.Max(places, 0));
        decimal Rounded(double value, MidpointRounding mode) => Math.Round(Shortest(value) / unit, kept, mode) * unit;
        double Nearest(decimal value) => double.Parse(value.ToString(Invariant), Invariant) + 0.0;

        Check("round", Double, value => Nearest(Rounded(value, MidpointRounding.AwayFromZero)), places);
        Check("bround", Double, value => Nearest(Rounded(value, MidpointRounding.ToEven)), places);
        Check(
            values => Context.Call("string", Context.ExplicitCast(values[0], new DecimalType(30, kept))),
            [(DataTypes.Double, () => Double())],
            row => Math.Round(Shortest((double)row[0]), kept, MidpointRounding.AwayFromZero)
                .ToString($"F{kept}", Invariant));
    }

    [Theory]
    [InlineData("round", MidpointRounding.AwayFromZero)]
    [InlineData("bround", MidpointRounding.ToEven)]
    [InlineData("ceil", MidpointRounding.ToPositiveInfinity)]
    [InlineData("floor", MidpointRounding.ToNegativeInfinity)]
    public void A_decimal_is_rounded_as_dotnet_rounds_it(string name, MidpointRounding mode)
    {
        foreach (var (digits, places) in new[] { (6, 3), (18, 0), (27, 3), (27, 4) })
        {
            Check(
                values => Context.Call(name, values[0], Literal.Of(places)),
                [(new DecimalType(30, 4), () => Integer(digits))],
                row => (Int128)Math.Round((decimal)(Int128)row[0] / (int)Math.Pow(10, 4 - places), mode));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Numbers_are_written_with_fixed_places(int places)
    {
        // A pattern goes the general way.
        var pattern = Literal.Of("#,##0." + new string('0', places));
        Check(
            values => Context.Call(
                "=",
                Context.Call("format_number", values[0], Literal.Of(places)),
                Context.Call("format_number", values[0], pattern)),
            [(DataTypes.Double, () => Double())],
            _ => true);
        CheckPrintf($"%,25.{places}f", Double, value => Grouped(value).PadLeft(25));
        CheckPrintf($"%,-25.{places}f", Double, value => Grouped(value).PadRight(25));
        CheckPrintf("%07d", () => (int)Integer(9), value => value.ToString(value < 0 ? "D6" : "D7", Invariant));

        string Grouped(double value) => (value < 0 ? "-" : "")
            + Math.Round(Math.Abs(Shortest(value)), places, MidpointRounding.AwayFromZero)
                .ToString($"N{places}", Invariant);

        void CheckPrintf<T>(string format, Func<T> next, Func<T, string> reference) => Check(
            values => Context.Call("if", new IsNull(values[0]), Literal.Null(DataTypes.String), Context.Call(
                "printf", Literal.Of($"<{format}%%"), values[0])),
            [(TypeOf(typeof(T)), () => next()!)],
            row => $"<{reference((T)row[0])}%");
    }

    [Fact]
    public void Integers_are_combined_as_in_dotnet()
    {
        Check("^", _random.NextInt64, _random.NextInt64, (left, right) => left ^ right);
        Check("&", _random.Next, _random.Next, (left, right) => left & right);
        Check("shiftrightunsigned", () => -_random.Next(), () => _random.Next(-70, 70), (bits, by) => bits >>> by);
        Check("shiftleft", _random.NextInt64, () => _random.Next(-70, 70), (bits, by) => bits << by);
        Check(
            values => Context.Call("greatest", values),
            [(DataTypes.Integer, () => _random.Next(9)), (DataTypes.Integer, () => _random.Next(9))],
            row => row.Max(),
            seesNulls: true);
    }

    [Fact]
    public void A_wide_decimal_is_hashed_as_its_fewest_bytes() => Check(
        values => Context.Call("xxhash64", values),
        [(new DecimalType(38, 0), () => Pick(Integer(38), Integer(3), -128, 128))],
        row => row[0] is Int128 value
            ? ValueHasher.XxHash.Hash(((BigInteger)value).ToByteArray(isBigEndian: true), HashFunctions.Seed)
            : HashFunctions.Seed,
        seesNulls: true);

    private static decimal Shortest(double value) =>
        decimal.Parse(value.ToString("R", Invariant), NumberStyles.Float, Invariant);

    private static DataType TypeOf(Type type) => type == typeof(string) ? DataTypes.String
        : type == typeof(int) ? DataTypes.Integer
        : type == typeof(long) ? DataTypes.Long
        : type == typeof(double) ? DataTypes.Double
        : DataTypes.Binary;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Text(string letters, int longest) => _random.GetString(letters, _random.Next(longest + 1));

    private byte[] Bytes() => _random.GetItems<byte>([0, 1, 127, 128, 255], _random.Next(Pick(140, 140, 140, 1500)));

    private Int128 Integer(int digits) => Pick(1, -1) * Int128.Parse("0" + Text("0459", digits), Invariant);

    private double Double() => (double)Integer(12) / Pick(1, 10, 1000, 1e6, 7, 1e-3);

    private void Check<T>(string name, Func<T> values, Func<T, object?> reference, params object[] constants) => Check(
        columns => Context.Call(name, [columns[0], .. constants.Select(c => new Literal(c, TypeOf(c.GetType())))]),
        [(TypeOf(typeof(T)), () => values()!)],
        row => reference((T)row[0]));

    private void Check<T1, T2>(string name, Func<T1> first, Func<T2> second, Func<T1, T2, object?> reference) => Check(
        columns => Context.Call(name, columns),
        [(TypeOf(typeof(T1)), () => first()!), (TypeOf(typeof(T2)), () => second()!)],
        row => reference((T1)row[0], (T2)row[1]));

    private void Check(
        Func<Seq<Expression>, Expression> bind,
        (DataType Type, Func<object> Next)[] inputs,
        Func<object[], object?> reference,
        bool seesNulls = false)
    {
        var columns = inputs.Select(input => new ColumnRef("c", input.Type)).ToSeq();
        var rows = Enumerable.Range(0, Rows)
            .Select(_ => Array.ConvertAll(inputs, input => _random.Next(10) == 0 ? null : input.Next())).ToList();
        using var arena = new Arena();
        using var compiler = new ExpressionCompiler(columns, new());
        var bound = bind([.. columns]);
        var batch = BoxedValues.ToBatch(columns.Map(column => column.Type), rows, arena);
        var results = compiler.Compile(bound).Evaluate(batch, arena);
        foreach (var (index, row) in rows.Index())
        {
            var expected = seesNulls || !row.Contains(null) ? reference(row!) : null;
            var actual = results.GetValue(index);
            Assert.True(
                BoxedValues.AreIdentical(expected, actual),
                $"{bound} on {string.Join(", ", row)} gave {actual}, not {expected}");
        }
    }
}
