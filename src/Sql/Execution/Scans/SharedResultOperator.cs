using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Exchanges;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Scans;

/// <summary>A part of a query that runs once, for all the places that read it.</summary>
internal sealed class SharedResult(Operator definition)
{
    private readonly Lock _gate = new();
    private Exchange? _rows;

    public Operator Definition => definition;

    public Exchange Rows(RunningQuery query)
    {
        lock (_gate)
        {
            return _rows ??= query.Keep(query.Materialize(definition));
        }
    }
}

/// <summary>Reads a <see cref="SharedResult"/>. Only the first of its readers shows it in EXPLAIN.</summary>
internal sealed class SharedResultOperator(PlanReference reference, SharedResult result, bool isFirst)
    : Operator(reference.Output, isFirst ? [result.Definition] : [])
{
    public override string Details => $"{reference.Definition.Name} [{Output}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var rows = result.Rows(query);
        return FilterOperator.Apply(this, rows.Read(rows.SlicesByWriter()), Literal.True, filters);
    }
}
