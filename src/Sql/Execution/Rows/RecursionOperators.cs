using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>
/// Runs a recursive CTE a round at a time. It stops early once a LIMIT above has the rows that it wants.
/// </summary>
internal sealed class RecursiveUnionOperator(RecursiveUnion union, long? rowsWanted, Operator anchor, Operator step)
    : Operator(union.Output, anchor, step)
{
    private const long RoundsApart = 1_000_003;

    public override string Details => $"[{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        List<Rdd<Batch>> rounds = [];
        for (var total = 0L; total < (rowsWanted ?? long.MaxValue);)
        {
            var round = rounds.Count == 0 ? query.Materialize(Input) : Step(query, rounds.Count - 1);
            if (round.TotalBytes == 0)
            {
                break;
            }

            query.Recursions[union.Recursion] = round;
            rounds.Add(round.Read(round.SlicesByWriter()));
            total += query.CountRows(rounds[^1]);
            CheckLimits(rounds.Count, total);
        }

        return rounds.Count == 0 ? query.Empty : query.Context.Union(rounds);
    }

    private Exchange Step(RunningQuery query, int number)
    {
        // A recursion within another's step must not repeat its rounds' numbers in each of the outer ones.
        var outer = query.Round;
        query.Round = unchecked((outer * RoundsApart) + number);
        var rows = query.Materialize(Inputs[1]);
        query.Round = outer;
        return rows;
    }

    private void CheckLimits(int levels, long rows)
    {
        if (rows >= rowsWanted)
        {
            return;
        }

        if (union.LevelLimit >= 0 && levels > union.LevelLimit)
        {
            throw new FramesException(
                "RECURSION_LEVEL_LIMIT_EXCEEDED",
                $"The recursion has not ended after {union.LevelLimit} levels. If it does end, "
                + "raise spark.sql.cteRecursionLevelLimit.");
        }

        if (union.RowLimit >= 0 && rows > union.RowLimit && rowsWanted is null)
        {
            throw new FramesException(
                "RECURSION_ROW_LIMIT_EXCEEDED",
                $"The recursion has not ended after {union.RowLimit} rows. If it does end, "
                + "add a LIMIT or raise spark.sql.cteRecursionRowLimit.");
        }
    }
}

internal sealed class RecursionInputOperator(RecursionInput input) : Operator(input.Output)
{
    public override string Details => $"[{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var rows = query.Recursions[input.Recursion];
        return rows.Read(rows.SlicesByWriter());
    }
}
