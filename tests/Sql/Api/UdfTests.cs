using Apache.Arrow;
using Frames.Columnar.Types;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

public sealed class UdfTests : ApiTest
{
    [Fact]
    public void A_scalar_function_works_in_SQL_and_in_DataFrames()
    {
        var cut = Session.Udf.Register("cut", (string? text, int length) => text?[..length] ?? "none");
        Session.Udf.Register("parts", (string text) =>
            text.Split(',').Select(part => new Part(part, part.Length)).ToList());

        Assert.Equal("[ab,none,null]", Rows(Session.Sql("SELECT cut('abc', 2L), CUT(NULL, 1), cut('abc', NULL)")));
        Assert.Equal("[a]", Rows(Session.Range(1, 2).Select(cut.Apply(Lit("abc"), "id"))));
        Assert.Equal("[a,1] [bc,2]", Rows(Session.Sql("SELECT inline(parts('a,bc'))")));
        Fails("WRONG_NUM_ARGS", "cut", () => Session.Sql("SELECT cut('a')"));
        Fails("CANNOT_UP_CAST_DATATYPE", "argument 2", () => Session.Sql("SELECT cut('a', 'b')"));
        Fails("FAILED_EXECUTE_UDF", "ArgumentOutOfRange", () => Session.Sql("SELECT cut('a', 5)").Collect());
        Fails("INVALID_TEMP_OBJ_REFERENCE", "cut", () => Session.Sql("CREATE VIEW v AS SELECT cut('a', 1) AS c"));
    }

    [Fact]
    public void A_function_that_is_not_deterministic_runs_for_each_row()
    {
        var next = 0;
        Session.Udf.Register("next", () => Interlocked.Increment(ref next), deterministic: false);

        Assert.Equal("[100]", Rows(Session.Sql("SELECT count(DISTINCT n) FROM (SELECT next() AS n FROM range(100))")));
    }

    [Fact]
    public void A_batch_function_takes_and_gives_Arrow_arrays()
    {
        Session.Udf.RegisterBatch("halve", DataTypes.Double, batch =>
            new DoubleArray.Builder().AppendRange(((Int64Array)batch.Column(0)).Select(n => n!.Value / 2.0)).Build());
        Session.Udf.RegisterBatch("wrong", DataTypes.Double, batch => batch.Column(0));

        Assert.Equal("[2.49975E7]", Rows(Session.Sql("SELECT sum(halve(id)) FROM range(10000)")));
        Fails("SCHEMA_MISMATCH", "wrong", () => Session.Sql("SELECT wrong(id) FROM range(2)").Collect());
    }

    [Fact]
    public void An_aggregator_merges_across_tasks_and_runs_over_windows()
    {
        Session.Udf.Register("weighted", new WeightedMean());

        Assert.Equal(
            "[0,6666.0,0.0] [1,6666.6666,1.0]",
            Rows(Session.Sql("""
                SELECT id % 2, round(weighted(id, id), 4), weighted(id, 1) FILTER (WHERE id < 2)
                FROM range(0, 10000, 1, 4) GROUP BY 1
                """)));
        Assert.Equal(
            "[0.0] [0.5] [1.5]",
            Rows(Session.Sql("SELECT weighted(id, 1) OVER (ORDER BY id ROWS 1 PRECEDING) FROM range(3)")));
    }

    private sealed record Part(string Text, int Length);

    private sealed class WeightedMean : Aggregator<(double Value, double Weight), (double Sum, double Weight), double>
    {
        public override (double Sum, double Weight) Zero() => (0, 0);

        public override (double Sum, double Weight) Reduce(
            (double Sum, double Weight) state, (double Value, double Weight) input) =>
            Merge(state, (input.Value * input.Weight, input.Weight));

        public override (double Sum, double Weight) Merge(
            (double Sum, double Weight) state, (double Sum, double Weight) other) =>
            (state.Sum + other.Sum, state.Weight + other.Weight);

        public override double Finish((double Sum, double Weight) state) => state.Sum / state.Weight;
    }
}
