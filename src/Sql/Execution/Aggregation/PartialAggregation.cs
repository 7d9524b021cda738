namespace Frames.Sql.Execution.Aggregation;

/// <summary>
/// Shrinks a task's rows to states before they are shuffled. It never spills: when its table is full it passes the
/// states on and starts afresh. If that table saved little, it stops looking rows up for a while, and makes each row
/// a state of its own.
/// </summary>
internal static class PartialAggregation
{
    /// <summary>The size at which a table has to show that it reduces its input.</summary>
    private const int TrialGroups = 1 << 17;

    private const int MostGroups = 1 << 21;
    private const double LeastReduction = 1.15;
    private const long RowsToSkip = 16L * TrialGroups;

    /// <summary>
    /// Whether a task will meet each group often, even if its first rows all belong to different ones.
    /// </summary>
    public static bool WillReduce(double rowsInTask, double groups) => groups < MostGroups && rowsInTask > groups;

    public static IEnumerable<Batch> Run(
        OperatorTask task, IEnumerable<Batch> batches, AggregateInputs inputs, GroupedStates states, bool willReduce)
    {
        using var memory = task.Reserve();
        var (rows, skipping) = (0L, 0L);
        foreach (var batch in inputs.Of(task, batches))
        {
            if (skipping > 0)
            {
                skipping -= batch.Count;
                yield return RowStates(task, batch, states);
                states.Clear();
                continue;
            }

            batch.AddTo(states, task.Scratch);
            rows += batch.Count;
            var isFutile = !willReduce && states.Count >= TrialGroups && rows < LeastReduction * states.Count;
            if (isFutile || states.Count >= MostGroups || !FinalAggregation.Fits(states, memory))
            {
                foreach (var full in states.States(task))
                {
                    yield return full;
                }

                states.Release();
                (rows, skipping) = (0, isFutile ? RowsToSkip : 0);
            }
        }

        foreach (var last in rows == 0 ? [] : states.States(task))
        {
            yield return last;
        }
    }

    private static Batch RowStates(OperatorTask task, AggregateRows batch, GroupedStates states)
    {
        var (rows, scratch) = (batch.Count, task.Scratch);
        states.Resize(rows);
        batch.Update(new(Selection.Range(0, rows, scratch), rows), states.Accumulators, scratch);
        return new(rows, [.. batch.Keys, .. states.Accumulators.Select(each => each.States(0, rows, scratch))]);
    }
}
