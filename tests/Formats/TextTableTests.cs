using System.Globalization;
using Frames.Formats.Text;

namespace Frames.Formats.Tests;

/// <summary>What holds for CSV and JSON tables however their text is cut, written or remembered.</summary>
public sealed class TextTableTests
{
    [Theory]
    [InlineData("[", ",", "]")]
    [InlineData("", "\n", "")]
    [InlineData("[ /* a long comment, which a block may end in */\n", " , // b\n/* ] and more of a comment */", ",]")]
    public void A_document_has_the_same_records_wherever_a_block_ends(string start, string between, string end)
    {
        using var scratch = new Scratch();
        var records = Enumerable.Range(0, 6000)
            .Select(i => $"{{\"n\":{i},\n'ok':false,\"s\":\"\\u00e9 and some more text\",\"x\":-Infinity}}");
        var text = start + string.Join(between, records) + end;
        for (var shift = 0; shift < 120; shift += 3)
        {
            var rows = scratch.Read(scratch.Open(scratch.Save("t.json", new string(' ', shift) + text)));

            Assert.Equal(Enumerable.Range(0, 6000).Select(i => (long)i), rows.Select(row => (long)row[0]!));
            Assert.All(rows, row => Assert.True(row is [_, false, "é and some more text", double.NegativeInfinity]));
        }
    }

    [Fact]
    public void The_library_writes_what_our_own_writer_does()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        string[] pieces = ["a", ",", "\"", " ", "\t", "\n", "\r", "é", "#", "\u0001", "\uFEFF"];
        var schema = new StructType(new StructField("a", DataTypes.String), new StructField("b", DataTypes.String));
        string? Draw() => random.Next(9) == 0 ? null : string.Concat(random.GetItems(pieces, random.Next(4)));
        List<object?[]> rows = [.. Enumerable.Range(0, 5000).Select(_ => new object?[] { Draw(), Draw() })];

        var library = File.ReadAllBytes(scratch.Write("a.csv", "csv", schema, rows));
        var own = File.ReadAllBytes(scratch.Write("b.csv", "csv", schema, rows, "sep=,,"));

        Assert.Equal(own.Where(next => next != ','), library.Where(next => next != ','));
        Assert.Equal(
            [1, 0xFF, .. ",\" "u8, 0xFF, .. "\"\n"u8],
            File.ReadAllBytes(scratch.Write("c.csv", "csv", schema, [["\u0001\uDCFF", " \uDCFF"]])));
    }

    [Fact]
    public void A_timestamp_is_read_alike_in_quotes_and_without()
    {
        using var scratch = new Scratch("spark.sql.session.timeZone=Europe/Berlin");
        var random = new Random(2);
        string[] formats = ["yyyy-MM-dd HH:mm:ss", "yyyy-MM-ddTHH:mm:ss.fff'Z'", "yyyy-MM-dd HH:mm:ss.f", "o", "s"];
        var texts = Enumerable.Range(0, 3000).Select(i => new DateTime(random.NextInt64(DateTime.MaxValue.Ticks / 4))
            .ToString(formats[i % formats.Length], CultureInfo.InvariantCulture));

        var table = scratch.Open(scratch.Save("t.csv", "a,b\n" + string.Concat(texts.Select(t => $"{t},\"{t}\"\n"))));

        Assert.Equal([DataTypes.Timestamp, DataTypes.Timestamp], table.Schema.ChildTypes);
        Assert.All(scratch.Read(table), row => Assert.Equal(row[1], row[0]));
    }

    [Theory]
    [InlineData(949, "서울 부산 장 전화 조직 주문 직원 창고 정보 제품 가격 이름 김 한국 지역")]
    [InlineData(54936, "北京 上海 名字 价格 中 订单 数量 客户 城市 日期")]
    [InlineData(1251, "Иван Москва да нет ДА цена Омск город")]
    public void A_few_words_are_read_right_or_refused(int codePage, string vocabulary)
    {
        var (random, encoding, words) = (new Random(codePage), Encodings.Strict(codePage), vocabulary.Split(' '));
        for (var i = 0; i < 300; i++)
        {
            var some = random.GetItems(words, random.Next(1, 4));
            var lines = Enumerable.Repeat(some, random.Next(1, 4)).SelectMany(all => all);
            var text = string.Concat(lines.Select(word => $"{{\"name\":\"{word}\"}}\n"));

            var detected = LegacyEncodings.Detect(encoding.GetBytes(text));

            Assert.True(detected is null || Encodings.Strict(detected.Value).GetString(encoding.GetBytes(text)) == text,
                $"{text} is taken for {detected}.");
        }
    }

    [Theory]
    [InlineData("t.csv", "n\n", "1\n", "x\n")]
    [InlineData("t.jsonl", "", "{\"n\":111}\n", "{\"n\":\"x\"}\n")]
    public void A_schema_is_remembered_only_while_nothing_seems_to_change(
        string name, string head, string row, string odd)
    {
        using var scratch = new Scratch();
        var (half, time) = (string.Concat(Enumerable.Repeat(row, 600_000 / row.Length)), DateTime.UtcNow.AddDays(-1));
        bool IsText(string middle, string last, DateTime modified, params string[] options)
        {
            File.SetLastWriteTimeUtc(scratch.Save(name, head + half + middle + half + last), modified);
            return scratch.Open(scratch.PathOf(name), options: options).Schema.ChildTypes is [StringType];
        }

        Assert.False(IsText(row, row, time));
        Assert.False(IsText(odd, row, time));
        Assert.True(IsText(row, odd, time));
        Assert.True(IsText(odd, row, time.AddSeconds(1)));
        Assert.True(IsText(odd, row, time, "mode=PERMISSIVE"));

        var young = DateTime.UtcNow.AddMinutes(10);
        Assert.False(IsText(row, row, young));
        Assert.True(IsText(odd, row, young));
        scratch.Context.Conf.Set(SurveyedTables.Capacity.Key, "0");
        Assert.True(IsText(odd, row, time));
    }

    [Theory]
    [InlineData("csv", "1\n")]
    [InlineData("json", "{\"c0\":1}\n")]
    public void Short_records_of_a_wide_table_come_in_small_batches(string format, string record)
    {
        using var scratch = new Scratch();
        var schema = new StructType(Enumerable.Range(0, 2000).Select(i => new StructField($"c{i}", DataTypes.Long)));
        var path = scratch.Save("t", string.Concat(Enumerable.Repeat(record, 1000)));

        var sizes = scratch.Scan(scratch.Open(path, format, schema, "mode=PERMISSIVE"))
            .Map(batch => batch.RowCount).Collect();

        Assert.Equal(1000, sizes.Sum());
        Assert.All(sizes, size => Assert.InRange(size, 1, 200));
    }
}
