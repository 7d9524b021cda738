using Frames.Core;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

/// <summary>Values that depend on the partition follow that of their own operator, whichever task runs it.</summary>
public sealed class PartitionValueTests : ApiTest
{
    private DataFrame Numbers => Session.Range(0, 40, 1, 4);

    [Theory]
    [InlineData("spark_partition_id()")]
    [InlineData("monotonically_increasing_id()")]
    [InlineData("uuid()")]
    [InlineData("rand()")]
    [InlineData("randn(7)")]
    [InlineData("randstr(9)")]
    [InlineData("shuffle(sequence(1, 9))")]
    public void A_value_is_the_same_in_any_task(string value) => SameInAnyTask(Numbers.SelectExpr("id", value));

    [Fact]
    public void So_are_samples_and_random_filters()
    {
        SameInAnyTask(Numbers.Sample(0.5, seed: 3));
        SameInAnyTask(Numbers.Sample(1.5, seed: 3, withReplacement: true));
        SameInAnyTask(Numbers.Where("rand() < 0.5"));
    }

    [Fact]
    public void A_cache_keeps_the_partitions()
    {
        var ids = Numbers.Cache().Select(SparkPartitionId()).Distinct();

        Assert.Equal("[0] [1] [2] [3]", Rows(ids));
    }

    [Fact]
    public void An_operator_above_a_coalesce_has_its_partitions()
    {
        var ids = Numbers.Select(SparkPartitionId().As("below")).Coalesce(2).Select("below", SparkPartitionId());

        Assert.Equal("[0,0] [1,0] [2,1] [3,1]", Rows(ids.Distinct()));
    }

    [Theory]
    [InlineData("rand()")]
    [InlineData("uuid()")]
    public void Each_round_of_a_recursion_draws_anew(string value) => Assert.Equal("[20]", Rows(Session.Sql($"""
        WITH RECURSIVE c(n, r) AS (
          SELECT 0, {value} FROM range(0, 4, 1, 4) UNION ALL SELECT n + 1, {value} FROM c WHERE n < 4)
        SELECT count(DISTINCT r) FROM c
        """)));

    [Fact]
    public void Each_round_adds_one_to_a_given_seed() => Assert.Equal(
        Ordered(Session.Sql("SELECT explode(array(0D, rand(5), rand(6), rand(7)))")),
        Ordered(Session.Sql("""
            WITH RECURSIVE c(n, r) AS (SELECT 0, 0D UNION ALL SELECT n + 1, rand(5) FROM c WHERE n < 3)
            SELECT r FROM c
            """)));

    [Fact]
    public void Rows_that_follow_a_file_in_one_task_do_not_take_its_name()
    {
        Session.Range(1).Write.Parquet($"{Folder}/one");

        var both = Session.Read.Parquet($"{Folder}/one").Union(Session.Range(1, 2))
            .Select("id", InputFileName() != "").Coalesce(1);

        Assert.Equal("[0,true] [1,false]", Rows(both));
    }

    private static void SameInAnyTask(DataFrame frame)
    {
        var rows = frame.Collect();

        Assert.Equal(rows, frame.Coalesce(1).Collect());
        Assert.Equal(rows, frame.ToLocalIterator());
        Assert.Equal(rows, frame.ToRdd().Coalesce(3).Collect());
        Assert.Equal([.. rows, .. rows], frame.Union(frame).Collect());
    }
}
