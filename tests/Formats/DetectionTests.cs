using System.Text;
using Frames.Formats.Text;

namespace Frames.Formats.Tests;

public sealed class DetectionTests
{
    private const string Clean = "n,city,total,due\n1,Köln,1234.5,2023-03-25\n2,Oslo,,2023-11-02\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("# Orders\n# by city, day, size, kind\n" + Clean)]
    [InlineData("n;city;total;due\r\n1;Köln;1.234,5;25.03.2023\r\n2;Oslo;;02.11.2023")]
    [InlineData("sep=|\nn|city|total|due\n1|Köln|1 234,50|25/3/23\n2|Oslo||2/11/23\n")]
    [InlineData("n\tcity\ttotal\tdue\r1\tKöln\t1,234.5\t3/25/2023\r2\tOslo\t\t11/2/2023\r\u001A")]
    [InlineData("Orders, spring\n\nn,city,total,due\n1,Köln,1.2345E3,25-Mar-2023\n,,,\n  \n2,Oslo,,2 November 2023\n")]
    [InlineData("Orders,,,\nn,city,total,due\n1,Köln,1'234.5,\"Mar 25, 2023\"\n2,Oslo,,2023/11/2\n")]
    [InlineData("n, city, total, due\n1, \"Köln\", 1234.5, 2023年3月25日\n2, Oslo, , 2023-11-02\n")]
    [InlineData(
        "\"n\",\"city\",\"total\",\"due\"\n"
        + "\"1\",\"Köln\",\"1234.5\",\"2023-03-25\"\n\"2\",\"Oslo\",\"\",\"2023-11-02\"\n")]
    [InlineData("n,city,total,due,\n1,Köln,1234.5,2023-03-25,\n2,Oslo,,2023-11-02,\n")]
    public void Other_spellings_of_a_table_give_the_same_rows(string text)
    {
        using var scratch = new Scratch();
        foreach (var codePage in new[] { 65001, 1200, 1201, 12000, 54936 })
        {
            var encoding = Encodings.Strict(codePage);
            var table = scratch.Open(scratch.Save("t.txt", [.. encoding.Preamble, .. encoding.GetBytes(text)]));

            Assert.Equal("struct<n:int,city:string,total:double,due:date>", table.Schema.SimpleString);
            Assert.Equal(
                ["[1, Köln, 1234.5, 19441]", "[2, Oslo, null, 19663]"], scratch.Read(table).Select(Scratch.Show));
        }
    }

    [Theory]
    [InlineData(1252, "Françoise d’Été, 5 €")]
    [InlineData(1251, "Нижний Новгород")]
    [InlineData(54936, "上海市浦东新区")]
    [InlineData(932, "東京都のひらがな")]
    [InlineData(949, "서울특별시 강남구 테헤란로 일번지")]
    [InlineData(1200, "no byte-order mark")]
    public void A_code_page_is_detected_even_if_it_shows_only_late(int codePage, string value)
    {
        using var scratch = new Scratch();
        var text = $"id;name\n{string.Concat(Enumerable.Repeat("1;plain\n", 40_000))}2;{value}\n";

        var rows = scratch.Read(scratch.Open(scratch.Save("t.csv", Encodings.Strict(codePage).GetBytes(text))));

        Assert.Equal(value, rows[^1][1]);
    }

    [Theory]
    [InlineData("7|2147483648", "bigint", "2147483648")]
    [InlineData("7|007", "string", "007")]
    [InlineData("7|+4930123456", "string", "+4930123456")]
    [InlineData("7|12E45", "string", "12E45")]
    [InlineData("7|n/a", "string", "n/a")]
    [InlineData("7|NaN", "double", "NaN")]
    [InlineData("7|-0.25", "double", "-0.25")]
    [InlineData("7|(0.25)", "double", "-0.25")]
    [InlineData("7|0.25-", "double", "-0.25")]
    [InlineData("7|(1)", "string", "(1)")]
    [InlineData("7|123456789012345678901", "decimal(38,0)", "123456789012345678901")]
    [InlineData("0.5|9007199254740993", "decimal(38,1)", "90071992547409930")]
    [InlineData("true|FALSE", "boolean", "False")]
    [InlineData("1970-01-01|1970-01-01 1:00 PM", "timestamp", "46800000000")]
    [InlineData("1970-01-01|1970-01-01T01:00:00.5+01:00", "timestamp", "500000")]
    [InlineData("1970-01-01|1972-02-29", "date", "789")]
    [InlineData("1970-01-01|1970-02-29", "string", "1970-02-29")]
    [InlineData("1.2.3|1.2.24", "string", "1.2.24")]
    public void A_last_value_widens_the_type_and_is_not_lost(string values, string type, string last)
    {
        using var scratch = new Scratch("spark.sql.files.maxPartitionBytes=16k");
        var parts = values.Split('|');
        var text = $"k,v\n{string.Concat(Enumerable.Repeat($"k,{parts[0]}\n", 9000))}k,{parts[1]}\n";

        var table = scratch.Open(scratch.Save("t.csv", text));

        Assert.Equal(
            (type, last), (table.Schema.Fields[1].DataType.SimpleString, Scratch.Show(scratch.Read(table)[^1][1])));
    }

    [Theory]
    [InlineData("a,b\nx,01/02/2024\ny,03/04/2024\n", "dayFirst", "true", "19754")]
    [InlineData("a,b\nx,01/02/2024\ny,03/04/2024\n", "dayFirst", "false", "19724")]
    [InlineData("a;b\nx;1.234\ny;12\n", "decimal", ",", "1234")]
    [InlineData("a;b\nx;1.234\ny;12\n", "decimal", ".", "1.234")]
    public void A_true_ambiguity_names_the_option_that_settles_it(
        string text, string option, string value, string first)
    {
        using var scratch = new Scratch();
        var path = scratch.Save("t.csv", text);

        var error = Assert.Throws<FramesException>(() => scratch.Open(path));

        Assert.Contains($"option {option}", error.Message, StringComparison.Ordinal);
        Assert.Equal(first, Scratch.Show(scratch.Read(scratch.Open(path, null, null, $"{option}={value}"))[0][1]));
    }

    [Theory]
    [InlineData("1,x\n2,y\n", "_c0:int,_c1:string", 2)]
    [InlineData("land,2023,2024\nx,5,6\n", "land:string,2023:int,2024:int", 1)]
    [InlineData(",price\n0,1.5\n1,2.5\n", "_c0:int,price:double", 2)]
    [InlineData("a,A,b\n1,2,3\n", "a0:int,A1:int,b:int", 1)]
    [InlineData("price\n20,7\n3,25\n", "price:double", 2)]
    [InlineData("a,b\n1,\"say \\\"hi\\\" now\"\n", "a:int,b:string", 1)]
    public void The_header_is_found(string text, string columns, int rows)
    {
        using var scratch = new Scratch();

        var table = scratch.Open(scratch.Save("t.csv", text));

        Assert.Equal(($"struct<{columns}>", rows), (table.Schema.SimpleString, scratch.Read(table).Count));
    }

    [Fact]
    public void Json_lines_may_have_bare_NaN_and_dates_in_one_order()
    {
        using var scratch = new Scratch();
        var path = scratch.Save("t.jsonl", """
            {"x": NaN, "s": "NaN \" NaN", "a": "02/01/1970", "b": "01/01/1970"}
            {"x": 1.5, "s": "", "a": "03/01/1970", "b": "31/01/1970"}
            """);

        Assert.Equal(
            ["[NaN, NaN \" NaN, 1, 0]", "[1.5, , 2, 30]"], scratch.Read(scratch.Open(path)).Select(Scratch.Show));
    }

    [Fact]
    public void Files_in_a_folder_match_by_their_headers()
    {
        using var scratch = new Scratch();
        scratch.Save("1.csv", "a,b\n1,x\n");
        scratch.Save("2.csv", "c;A\ny;2.5\n");

        Assert.Equal(
            ["[1, x, null]", "[2.5, null, y]"], scratch.Read(scratch.Open(scratch.Folder)).Select(Scratch.Show));
    }

    [Theory]
    [InlineData("{\"a\":1,\"s\":{\"x\":[1]}}\n\n{\"s\":{\"x\":[2.5],\"y\":null},\"a\":\"b\"}\n")]
    [InlineData("[\n {\"a\":1,\"s\":{\"x\":[1]}},\n {\"s\":{\"x\":[2.5],\"y\":null},\"a\":\"b\"},\n]")]
    [InlineData("{\n\"a\":1,\"s\":{\"x\":[1]}} // two documents\n{\"s\":{\"x\":[2.5],\"y\":null},\n\"a\":\"b\"}")]
    public void Json_may_be_lines_an_array_or_documents(string text)
    {
        using var scratch = new Scratch();

        var table = scratch.Open(scratch.Save("no-extension", Encoding.UTF8.GetBytes(text)));

        Assert.Equal("struct<a:string,s:struct<x:array<double>,y:string>>", table.Schema.SimpleString);
        Assert.Equal(["[1, [[1], null]]", "[b, [[2.5], null]]"], scratch.Read(table).Select(Scratch.Show));
    }
}
