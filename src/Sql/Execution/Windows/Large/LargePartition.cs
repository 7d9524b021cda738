using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Sql.Execution.Exchanges;

namespace Frames.Sql.Execution.Windows.Large;

/// <summary>
/// One window partition that does not fit memory. Its results are computed a block at a time. As the rows go on, the
/// edges of their frames only move forward, so each function follows them with a few cursors of its own, and only the
/// blocks under those are in memory.
/// </summary>
/// <param name="rows">The columns that the functions read. It is disposed of with this.</param>
/// <param name="count">The number of rows.</param>
/// <param name="order">The window's order.</param>
/// <param name="evaluatorOf">Compiles an expression on those columns.</param>
/// <param name="task">The task, with scratch memory for the functions alone.</param>
internal sealed class LargePartition(
    RowBuffer rows, int count, RowOrder order, Func<Expression, Evaluator> evaluatorOf, OperatorTask task) : IDisposable
{
    private readonly List<IDisposable> _owned = [];

    public int Count => count;

    public RowOrder Order => order;

    public OperatorTask Task => task;

    public Evaluator EvaluatorOf(Expression expression) => evaluatorOf(expression);

    /// <summary>For each block, a batch with a column for each call.</summary>
    public IEnumerable<Batch> Compute(IEnumerable<WindowCall> calls)
    {
        List<Func<RowBlock, ColumnVector>> functions = [.. calls.Select(Start)];
        return Blocks().Select(block => new Batch(block.Rows.RowCount, [.. functions.Select(next => next(block))]));
    }

    public IEnumerable<RowBlock> Blocks()
    {
        using var arena = new Arena();
        var (index, start) = (0, 0);
        foreach (var batch in rows.Read())
        {
            task.Context.CancellationToken.ThrowIfCancellationRequested();
            arena.Reset();
            yield return new(batch, index++, start, arena);
            start += batch.RowCount;
        }
    }

    /// <summary>The blocks, already at the first.</summary>
    public IEnumerator<RowBlock> Open()
    {
        var blocks = Own(Blocks().GetEnumerator());
        blocks.MoveNext();
        return blocks;
    }

    /// <summary>Disposes of something when the partition is done.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        _owned.ForEach(resource => resource.Dispose());
        _owned.Clear();
        rows.Dispose();
    }

    private Func<RowBlock, ColumnVector> Start(WindowCall call) => call.Function switch
    {
        AggregateCall aggregate => new MovingAggregate(this, aggregate, new(this, call)).Next,
        AnalyticCall { Kind: AnalyticKind.Lag or AnalyticKind.Lead or AnalyticKind.NthValue } fetch =>
            new MovingOffset(this, fetch, new(this, call)).Next,
        var rank => new MovingRank(this, (AnalyticCall)rank).Next,
    };
}
