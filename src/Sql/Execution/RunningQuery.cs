using Frames.Catalyst.Expressions;
using Frames.Columnar;
using Frames.Columnar.Vectors;
using Frames.Core;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution;

/// <summary>One run of a query, on the driver. It owns the output of every stage, and frees it when it ends.</summary>
internal sealed class RunningQuery(FramesContext context, FramesConf conf, CancellationToken cancellation) : IDisposable
{
    private readonly List<IDisposable> _resources = [];
    private readonly List<IDisposable> _kept = [];

    public FramesContext Context => context;

    public FramesConf Conf => conf;

    public CancellationToken Cancellation => cancellation;

    public bool IsMeasured { get; init; }

    /// <summary>The rows that the last round of each running recursion gave.</summary>
    public Dictionary<ColumnId, Exchange> Recursions { get; } = [];

    /// <summary>The bytes that broadcast join tables are expected to hold at present.</summary>
    public long BroadcastBytes { get; set; }

    public Rdd<Batch> Empty => context.Generate<Batch>(1, (_, _) => [], "Empty");

    public T[] RunJob<T>(Rdd<Batch> rows, Func<TaskContext, IEnumerable<Batch>, T> consume) =>
        context.RunJob(rows, consume, partitions: null, cancellation);

    public long CountRows(Rdd<Batch> rows) =>
        RunJob(rows, (_, batches) => batches.Sum(batch => (long)batch.RowCount)).Sum();

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _resources.Add(resource);
        return resource;
    }

    /// <summary>Marks the start of the work that feeds one stage.</summary>
    public StageScope OpenScope() => new(this, _resources.Count);

    /// <summary>Runs an operator as a stage of its own, whose output keeps the order of its rows.</summary>
    public Exchange Materialize(Operator source, Seq<RuntimeFilter> filters = default) =>
        OpenScope().Close(Exchange.Run(this, source, source.Run(this, filters), source.Types, Distribution.Single));

    /// <summary>Keeps a stage's output until the query ends, because several stages read it.</summary>
    public Exchange Keep(Exchange exchange)
    {
        _kept.Add(Detach(exchange));
        return exchange;
    }

    /// <summary>Hands a stage's output over to the caller, who must dispose of it.</summary>
    public Exchange Detach(Exchange exchange)
    {
        _resources.Remove(exchange);
        return exchange;
    }

    public void Dispose()
    {
        Release(0);
        _kept.ForEach(resource => resource.Dispose());
    }

    private void Release(int first)
    {
        for (var i = _resources.Count - 1; i >= first; i--)
        {
            _resources[i].Dispose();
            _resources.RemoveAt(i);
        }
    }

    public readonly struct StageScope(RunningQuery query, int firstResource)
    {
        /// <summary>
        /// Frees what was made only to feed a stage that has now run: earlier stages' output and join tables.
        /// </summary>
        public Exchange Close(Exchange output)
        {
            query.Detach(output);
            query.Release(firstResource);
            return query.Own(output);
        }
    }
}
