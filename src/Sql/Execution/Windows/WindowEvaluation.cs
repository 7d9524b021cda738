using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sorting;
using Frames.Core.Memory;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Sorting;
using Frames.Sql.Execution.Windows.Large;

namespace Frames.Sql.Execution.Windows;

/// <summary>
/// Adds window functions to a task's sorted rows. It gathers whole window partitions, many at a time if they are small.
/// The rows wait in a buffer that can spill. If the columns that the functions read do not fit memory either, the
/// partition is computed as a <see cref="LargePartition"/>.
/// </summary>
internal sealed class WindowEvaluation
{
    /// <summary>About what a function takes for each row: its frames, its tree of states and its results.</summary>
    private const int BytesPerResult = 48;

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
    private int _held;

    /// <summary>Whether the rows that wait are one large partition, of which the inputs hold just a key.</summary>
    private bool _isLarge;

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
            var start = 0;
            foreach (var cut in CutsIn(batch))
            {
                Hold(batch, start, cut - start);
                start = cut;
                foreach (var finished in Finish())
                {
                    yield return finished;
                }
            }

            Hold(batch, start, batch.RowCount - start);
            Reserve();
        }

        foreach (var finished in Finish())
        {
            yield return finished;
        }
    }

    private BatchBuilder NewInputs() => new(_read.Map(column => column.Type));

    /// <summary>
    /// The rows of a batch before which all that waits is computed: the start of its last partition, and before that
    /// the end of a large one.
    /// </summary>
    private int[] CutsIn(Batch batch)
    {
        var keys = batch.Project(_readOrdinals).Project(_partitionKeys).Columns();
        var partitions = Runs.Of(keys, batch.RowCount, _task.Scratch);
        var continues =
            _held == 0 || Ordering.Compare(_inputs.Build().Project(_partitionKeys).Columns(), 0, keys, 0) == 0;
        var last = partitions.Start(batch.RowCount - 1);
        return continues && last == 0 ? [] : _isLarge ? [continues ? partitions.End(0) : 0, last] : [last];
    }

    private void Hold(Batch batch, int start, int count)
    {
        if (count == 0)
        {
            return;
        }

        _held = count < int.MaxValue - _held
            ? _held + count
            : throw new FramesException("WINDOW_PARTITION_TOO_LARGE", "A window partition has over 2 billion rows.");
        _waiting.Append(batch.Slice(start, count, _task.Scratch));
        if (!_isLarge)
        {
            _inputs.Append(batch.Project(_readOrdinals), start, count);
        }
    }

    /// <summary>Reserves for the one partition that waits, or else finds it to be large.</summary>
    private void Reserve()
    {
        var bytes = _inputs.Bytes + ((long)_held * _calls.Count * BytesPerResult);
        if (!_isLarge && !_memory.TryResize(bytes) && bytes > OperatorTask.LeastMemory)
        {
            using var all = _inputs;
            (_inputs, _isLarge) = (NewInputs(), true);
            _inputs.Append(all.Build(), 0, 1);
            _memory.Resize(0);
        }
    }

    private IEnumerable<Batch> Finish()
    {
        foreach (var batch in _held == 0 ? [] : _isLarge ? FinishLarge() : FinishInMemory())
        {
            yield return batch;
        }

        _waiting.Dispose();
        _inputs.Dispose();
        (_inputs, _held, _isLarge) = (NewInputs(), 0, false);
        _memory.Resize(0);
    }

    private IEnumerable<Batch> FinishInMemory()
    {
        using var arena = new Arena();
        var rows = new WindowRows(_inputs.Build(), _partitionKeys, _order, arena);
        var results = new Batch(rows.Count, [.. _calls.Select(call => Compute(call, rows))]);
        _memory.Resize(_inputs.Bytes + arena.Bytes);
        var done = 0;
        foreach (var batch in _steps.Each(_waiting.Read()))
        {
            yield return batch.Beside(results.Slice(done, batch.RowCount, _steps.Scratch));
            done += batch.RowCount;
        }
    }

    private IEnumerable<Batch> FinishLarge()
    {
        // The partition is read many times, so it gets a copy without the columns that only pass through.
        var inputs = new RowBuffer(_task, _read.Map(column => column.Type));
        using var partition = _task.Context.Own(new LargePartition(inputs, _held, _order, EvaluatorOf, _steps));
        foreach (var batch in _steps.Each(_waiting.Read()))
        {
            inputs.Append(batch.Project(_readOrdinals));
        }

        foreach (var (batch, results) in _waiting.Read().Zip(partition.Compute(_calls)))
        {
            yield return batch.Beside(results);
        }
    }

    private ColumnVector Compute(WindowCall call, WindowRows rows)
    {
        ColumnVector Evaluate(Expression expression) => EvaluatorOf(expression).Evaluate(rows.Rows, rows.Arena);

        return call.Function is AggregateCall aggregate
            ? FrameAggregation.Of(aggregate, rows.Rows, EvaluatorOf, _steps, rows.Arena)
                .Compute(rows.FramesOf(call, Evaluate))
            : AnalyticFunctions.Compute((AnalyticCall)call.Function, rows, Evaluate, () =>
                rows.FramesOf(call, Evaluate));
    }

    private Evaluator EvaluatorOf(Expression expression) =>
        _evaluators.TryGetValue(expression, out var known)
            ? known
            : _evaluators[expression] = _compiler.Compile(expression);
}
