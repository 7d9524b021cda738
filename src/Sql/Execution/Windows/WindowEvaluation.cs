using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;
using Frames.Core.Memory;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Sorting;

namespace Frames.Sql.Execution.Windows;

/// <summary>
/// Adds window functions to a task's sorted rows. It gathers whole window partitions, many at a time if they are small.
/// The rows wait in a buffer that can spill; only the columns that the functions read must fit memory.
/// </summary>
internal sealed class WindowEvaluation
{
    private readonly OperatorTask _task;
    private readonly OperatorTask _steps;
    private readonly Seq<WindowCall> _calls;
    private readonly Seq<ColumnRef> _read;
    private readonly int[] _readOrdinals;
    private readonly int[] _partitionKeys;
    private readonly RowOrder _order;
    private readonly ExpressionCompiler _compiler;
    private readonly Dictionary<Expression, Evaluator> _evaluators = [];
    private readonly RowBuffer _waiting;
    private readonly MemoryReservation _memory;
    private BatchBuilder _inputs;

    public WindowEvaluation(
        OperatorTask task,
        Seq<ColumnRef> input,
        Seq<WindowCall> calls,
        Seq<ColumnRef> partitionBy,
        Seq<SortOrder> orderBy)
    {
        (_task, _steps, _calls) = (task, task.Fork(), calls);
        _read =
        [
            .. partitionBy.Concat(orderBy.SelectMany(key => key.References))
                .Concat(calls.SelectMany(call => call.References)).Distinct()
        ];
        _readOrdinals = [.. _read.Select(input.IndexOf)];
        _partitionKeys = [.. partitionBy.Select(_read.IndexOf)];
        _order = SortOperator.OrderOf(orderBy, _read);
        _compiler = task.Compiler(_read);
        _waiting = task.Context.Own(new RowBuffer(task, input.Map(column => column.Type)));
        _memory = task.Reserve();
        _inputs = NewInputs();
        task.Context.OnCompletion(() => _inputs.Dispose());
    }

    public IEnumerable<Batch> Run(IEnumerable<Batch> sorted)
    {
        foreach (var batch in _task.Each(sorted))
        {
            // Rows before the batch's last partition complete everything that is waiting.
            var cut = Runs.Of(
                batch.Project(_readOrdinals).Project(_partitionKeys).Columns(),
                batch.RowCount,
                _task.Scratch).Start(batch.RowCount - 1);
            if (cut > 0 || StartsPartition(batch))
            {
                Hold(batch, 0, cut);
                foreach (var finished in Finish())
                {
                    yield return finished;
                }
            }

            Hold(batch, cut, batch.RowCount - cut);
        }

        foreach (var finished in Finish())
        {
            yield return finished;
        }
    }

    private BatchBuilder NewInputs() => new(_read.Map(column => column.Type));

    private bool StartsPartition(Batch batch) => _inputs.RowCount > 0 && 0 != Ordering.Compare(
        _inputs.Build().Project(_partitionKeys).Columns(),
        _inputs.RowCount - 1,
        batch.Project(_readOrdinals).Project(_partitionKeys).Columns(),
        0);

    private void Hold(Batch batch, int start, int count)
    {
        if (count > 0)
        {
            _inputs.Append(batch.Project(_readOrdinals), start, count);
            _memory.Resize(_inputs.Bytes);
            _waiting.Append(batch.Slice(start, count, _task.Scratch));
        }
    }

    private IEnumerable<Batch> Finish()
    {
        if (_inputs.RowCount == 0)
        {
            yield break;
        }

        using var arena = new Arena();
        var rows = new WindowRows(_inputs.Build(), _partitionKeys, _order, arena);
        var results = new Batch(rows.Count, [.. _calls.Select(call => Compute(call, rows))]);
        _memory.Grow(arena.Bytes);
        var done = 0;
        foreach (var batch in _steps.Each(_waiting.Read()))
        {
            yield return batch.Beside(results.Slice(done, batch.RowCount, _steps.Scratch));
            done += batch.RowCount;
        }

        _waiting.Dispose();
        _inputs.Dispose();
        _inputs = NewInputs();
        _memory.Resize(0);
    }

    private ColumnVector Compute(WindowCall call, WindowRows rows)
    {
        ColumnVector Evaluate(Expression expression) => EvaluatorOf(expression).Evaluate(rows.Rows, rows.Arena);

        return call.Function is AggregateCall aggregate
            ? Aggregate(aggregate, rows.Rows, rows.FramesOf(call, Evaluate), rows.Arena)
            : AnalyticFunctions.Compute((AnalyticCall)call.Function, rows, Evaluate, () =>
                rows.FramesOf(call, Evaluate));
    }

    private ColumnVector Aggregate(AggregateCall call, Batch rows, RowFrames frames, Arena arena)
    {
        if (call.Filter is not null)
        {
            // The frames are restated as ranges of the rows that pass.
            var passed = EvaluatorOf(call.Filter).Select(rows, arena);
            rows = rows.Select(passed, arena);
            foreach (var edges in (ReadOnlySpan<Selection>)[frames.Starts, frames.Ends])
            {
                foreach (ref var edge in edges.Span)
                {
                    var index = passed.Span.BinarySearch(edge);
                    edge = Math.Max(index, ~index);
                }
            }
        }

        ColumnVector[] arguments = rows.RowCount == 0
            ? []
            : [.. call.Arguments.Select(a => EvaluatorOf(a).Evaluate(rows, arena))];
        return new FrameAggregation(call.Function, arguments, rows.RowCount, _steps, arena).Compute(frames);
    }

    private Evaluator EvaluatorOf(Expression expression) =>
        _evaluators.TryGetValue(expression, out var known)
            ? known
            : _evaluators[expression] = _compiler.Compile(expression);
}
