using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Sql.Tests.Api;

namespace Frames.Sql.Tests.Execution;

/// <summary>Batches of long values are cut up, and no row is lost or repeated by that.</summary>
public sealed class LongValueTests : ApiTest
{
    private const string Long = "concat(repeat('x', if(id % 100 < 50, 20000, 0)), id)";

    [Theory]
    [InlineData("SELECT s FROM t")]
    [InlineData("SELECT s FROM t ORDER BY s DESC")]
    [InlineData("SELECT s FROM t ORDER BY s LIMIT 4000")]
    [InlineData("SELECT DISTINCT upper(s) FROM t")]
    [InlineData("SELECT explode(array(lower(s))) FROM t")]
    [InlineData("SELECT max(lower(s)) FROM t WHERE upper(s) NOT LIKE '%-%' GROUP BY id")]
    public void Every_row_comes_through(string sql)
    {
        Session.Sql($"CREATE TEMPORARY VIEW t AS SELECT id, {Long} AS s FROM range(4000)");

        var ids = Session.Sql(sql).ToLocalIterator().Select(row => row.GetAs<string>(0).TrimStart('x', 'X'));

        Assert.Equal(Enumerable.Range(0, 4000), ids.Select(int.Parse).Order());
    }

    [Fact]
    public void A_value_that_a_batch_repeats_counts_each_time()
    {
        using var arena = new Arena();
        var type = new ArrayType(new StructType(new StructField("s", DataTypes.String)));
        var lists = BoxedValues.ToVector(type, [new object[] { new object[] { new string('x', 1 << 20) } }], arena);

        var slices = new Batch(100, ColumnVector.Coded(lists, Selection.Repeat(0, 100, arena))).Bounded()
            .Select(slice => slice.RowCount).ToList();

        Assert.Equal((100, 3), (slices.Sum(), slices.Max()));
    }
}
