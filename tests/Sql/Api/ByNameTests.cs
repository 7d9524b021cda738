namespace Frames.Sql.Tests.Api;

/// <summary>Operations that match by name do so at every depth.</summary>
public sealed class ByNameTests : ApiTest
{
    private const string Xy = "named_struct('x', 1, 'y', 2)";
    private const string Yx = "named_struct('Y', 20L, 'X', 10)";

    [Theory]
    [InlineData("@", "s.x")]
    [InlineData("array(@)", "s[0].x")]
    [InlineData("map('k', @)", "s['k'].x")]
    [InlineData("map(@, 0)", "map_keys(s)[0].x")]
    [InlineData("named_struct('in', array(array(@)))", "s.in[0][0].x")]
    public void Fields_match_by_name(string shape, string path)
    {
        var (first, second) = (Wrapped(Xy), Wrapped(Yx));
        first.Write.SaveAsTable("t");
        first.Write.Parquet($"{Folder}/files");

        second.Write.Mode("append").SaveAsTable("t");
        Session.Sql($"INSERT INTO t BY NAME SELECT {shape.Replace("@", Yx).Replace("named" + Yx, "named_")} AS s");
        Wrapped(Yx.Replace("L", "")).Write.Mode("append").Parquet($"{Folder}/files");

        Assert.Equal("[10] [1]", Rows(first.UnionByName(second).SelectExpr(path)));
        Assert.Equal("[10] [10] [1]", Rows(Session.Table("t").SelectExpr(path)));
        Assert.Equal("[10] [1]", Rows(Session.Read.Parquet($"{Folder}/files").SelectExpr(path)));

        DataFrame Wrapped(string value) => Session.Sql($"SELECT {shape.Replace("@", value)} AS s");
    }

    [Fact]
    public void A_field_that_one_side_lacks_is_null_if_that_is_allowed()
    {
        var first = Session.Sql("VALUES (array(named_struct('x', 1))), (NULL), (array(NULL)) t(s)");
        var second = Session.Sql("SELECT array(named_struct('y', named_struct('z', 2), 'x', 3)) AS s, 4 AS n");

        var both = first.UnionByName(second, allowMissingColumns: true);

        Assert.Equal("[s: array<struct<x:int,y:struct<z:int>>>, n: int]", both.ToString());
        Assert.Equal("[[{1, NULL}],null] [null,null] [[NULL],null] [[{3, {2}}],4]", Ordered(both));
        Fails("INCOMPATIBLE_COLUMN_TYPE", "y", () => first.UnionByName(second.Drop("n")));
        Fails("FIELD_NOT_FOUND", "y", () => second.Drop("n").UnionByName(first));
    }

    [Fact]
    public void An_insert_by_name_refuses_other_fields_and_one_by_position_takes_them()
    {
        Session.Sql("CREATE TABLE t (s STRUCT<x: INT, y: INT>)");
        const string Insert = "INSERT INTO t BY NAME SELECT named_struct";

        Fails("INCOMPATIBLE_DATA_FOR_TABLE", "y", () => Session.Sql($"{Insert}('x', 1, 'z', 2) s"));
        Fails("INCOMPATIBLE_DATA_FOR_TABLE", "z", () => Session.Sql($"{Insert}('x', 1, 'y', 2, 'z', 3) s"));
        Session.Sql($"INSERT INTO t (s) SELECT {Yx}");

        Assert.Equal("[{20, 10}]", Rows(Session.Table("t")));
    }
}
