using System.Data;
using Dapper;
using Frames.Core;
using Frames.Sql.Data;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

public sealed class BridgeTests : ApiTest
{
    private DataFrame Mixed => Session.Sql("""
        VALUES (1, 'a', 1.50, DATE '2024-01-31', array(1, NULL), named_struct('x', 1L)),
            (2, NULL, NULL, NULL, NULL, NULL) AS t(n, s, m, d, a, r)
        """);

    [Fact]
    public void Rows_go_to_an_RDD_and_back()
    {
        var pairs = Session.Range(100).GroupBy(Col("id") % 2).Count().As<(long, long)>().ToRdd();

        Assert.Equal(
            "[0,100] [1,100]",
            Rows(Session.CreateDataset(pairs.Map(pair => (pair.Item1, 2 * pair.Item2))).ToDataFrame()));
        Assert.Equal(Rows(Mixed), Rows(Session.CreateDataFrame(Mixed.ToRdd(), Mixed.Schema)));
    }

    [Fact]
    public void Rows_go_to_Arrow_and_back() => Assert.Equal(Rows(Mixed), Rows(Session.FromArrow(Mixed.ToArrow())));

    [Fact]
    public void Plain_arrays_take_the_types_of_a_schema()
    {
        Assert.Equal(
            "[1,2.50,[a]]",
            Rows(Session.CreateDataFrame([[1, 2.5m, new[] { "a" }]], "n BIGINT, m DECIMAL(4, 2), a ARRAY<STRING>")));
        Fails("FIELD_STRUCT_LENGTH_MISMATCH", "2 values", () => Session.CreateDataFrame([[1, 2]], "n INT"));
        Fails("VALUE_OUT_OF_RANGE", "m", () => Session.CreateDataFrame([[100m]], "m DECIMAL(4, 2)"));
    }

    [Fact]
    public void Rows_go_through_a_DataTable_and_back()
    {
        using var table = new DataTable();
        table.Load(Mixed.Select("n", "s", "m", "d").ToDataReader());

        Assert.Equal([1, "a", 1.50m, new DateTime(2024, 1, 31)], table.Rows[0].ItemArray);
        Assert.Equal(
            "[1,a,2024-01-31 00:00:00] [2,null,null]",
            Rows(Session.CreateDataFrame(table.CreateDataReader()).Drop("m")));
    }

    [Fact]
    public async Task Dapper_queries_and_writes_with_parameters()
    {
        using var connection = new FramesConnection(Session);
        connection.Execute("CREATE TABLE people (id INT, name STRING, born DATE)");
        connection.Execute(
            "INSERT INTO people VALUES (@id, :name, DATE '2000-01-02')",
            new[] { new { id = 1, name = "O'Neil" }, new { id = 2, name = "b" } });

        var found =
            await connection.QueryAsync<Person>("SELECT * FROM people WHERE id IN @ids", new { ids = new[] { 1, 3 } });

        Assert.Equal([new Person(1, "O'Neil", new DateTime(2000, 1, 2))], found);
        Assert.Equal(2, connection.ExecuteScalar<int>("SELECT count(*) FROM people"));
        Fails("DIVIDE_BY_ZERO", "", () => connection.ExecuteScalar("SELECT 1 / @n", new { n = 0 }));
    }

    [Fact]
    public void A_connection_string_holds_settings_and_a_command_can_time_out()
    {
        using var connection = new FramesConnection("spark.master=local; spark.sql.session.timeZone=+02:00");

        Assert.Equal("+02:00", connection.ExecuteScalar<string>("SELECT current_timezone()"));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            connection.ExecuteScalar("SELECT max(hash(id)) FROM range(1e15)", commandTimeout: 1));
    }

    [Fact]
    public async Task A_stream_is_in_order_computes_only_what_is_near_and_frees_all()
    {
        var numbers = Session.Range(0, 3_000_000_000, 1, partitions: 2_000).As<long>();
        var expected = 0L;

        await foreach (var number in numbers.ToAsyncEnumerable().Take(3_100_000))
        {
            expected += number == expected ? 1 : 0;
        }

        Assert.Equal((3_100_000, 0), (expected, Session.Context.Memory.Used));
    }

    private sealed record Person(int Id, string Name, DateTime Born);
}
