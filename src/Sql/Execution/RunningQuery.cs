using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Core.Memory;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution;

/// <summary>One run of a query, on the driver. It owns the output of every stage, and frees it when it ends.</summary>
internal sealed class RunningQuery(
    FramesContext context, FramesConf conf, CancellationToken cancellation, Plan? plan = null, string? statement = null)
    : IDisposable
{
    private const int UsualExecutorCores = 4;

    private readonly List<Exchange> _exchanges = [];
    private readonly List<Exchange> _kept = [];
    private readonly HashSet<Exchange> _broadcast = [];

    public FramesContext Context => context;

    public FramesConf Conf => conf;

    public CancellationToken Cancellation => cancellation;

    public bool IsMeasured { get; init; }

    public QueryTrace? Trace { get; } = context.Monitor is null ? null : new(context, plan, statement);

    /// <summary>The rows that the last round of each running recursion gave.</summary>
    public Dictionary<ColumnId, Exchange> Recursions { get; } = [];

    /// <inheritdoc cref="Columnar.Kernels.KernelEnvironment.Round"/>
    public long Round { get; set; }

    /// <summary>About what one task can count on.</summary>
    public long TaskMemory =>
        ExecutorMemory / (context.IsDistributed ? UsualExecutorCores : context.DefaultParallelism);

    public Rdd<Batch> Empty => context.Generate<Batch>(1, (_, _) => [], "Empty");

    private long ExecutorMemory => context.IsDistributed
        ? (long)(context.Conf.Get(MemoryManager.ExecutorMemory) * context.Conf.Get(MemoryManager.PoolFraction))
        : context.Memory.Budget;

    public T[] RunJob<T>(Rdd<Batch> rows, Func<TaskContext, IEnumerable<Batch>, T> consume) =>
        context.RunJob(rows, consume, partitions: null, cancellation);

    public long CountRows(Rdd<Batch> rows) =>
        RunJob(rows, (_, batches) => batches.Sum(batch => (long)batch.RowCount)).Sum();

    public Exchange Own(Exchange exchange)
    {
        _exchanges.Add(exchange);
        return exchange;
    }

    /// <summary>
    /// Sets room aside for a join table of some rows in every process, while half the memory stays free.
    /// </summary>
    public bool TryBroadcast(Exchange rows)
    {
        // With its index, a table takes about twice its rows.
        _broadcast.IntersectWith(_exchanges);
        return 2 * _broadcast.Append(rows).Sum(side => side.TotalBytes) <= ExecutorMemory / 2 && _broadcast.Add(rows);
    }

    /// <summary>Marks the start of the work that feeds one stage.</summary>
    public StageScope OpenScope() => new(this, _exchanges.Count);

    /// <summary>Runs an operator as a stage of its own, whose output keeps the order of its rows.</summary>
    public Exchange Materialize(Operator source, Seq<RuntimeFilter> filters = default) =>
        OpenScope().Close(Exchange.Run(this, source, source.Run(this, filters), source.Types, Distribution.Single));

    /// <summary>Keeps a stage's output until the query ends, because several stages read it.</summary>
    public Exchange Keep(Exchange exchange)
    {
        _exchanges.Remove(exchange);
        _kept.Add(exchange);
        return exchange;
    }

    /// <summary>Hands the output of all stages over to the caller, who must dispose of it.</summary>
    public Exchange[] Detach()
    {
        Exchange[] all = [.. _exchanges, .. _kept];
        _exchanges.Clear();
        _kept.Clear();
        return all;
    }

    public void Dispose()
    {
        Array.ForEach(Detach(), exchange => exchange.Dispose());
        Trace?.Dispose();
    }

    public readonly struct StageScope(RunningQuery query, int firstExchange)
    {
        /// <summary>
        /// Frees what was made only to feed a stage that has now run: earlier stages' output and join tables. On a
        /// cluster they stay, since lost output is computed again from them.
        /// </summary>
        public Exchange Close(Exchange output)
        {
            if (!query.Context.IsDistributed)
            {
                var inputs = query._exchanges[firstExchange..].FindAll(exchange => exchange != output);
                query._exchanges.RemoveAll(inputs.Contains);
                inputs.ForEach(exchange => exchange.Dispose());
            }

            return output;
        }
    }
}
