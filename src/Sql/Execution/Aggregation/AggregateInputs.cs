using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Aggregation;

/// <summary>Computes the keys and arguments of an aggregation from its input rows.</summary>
internal sealed class AggregateInputs(ExpressionCompiler compiler, Seq<NamedExpression> keys, Seq<AggregateCall> calls)
{
    private readonly Evaluator[] _keys = compiler.Compile(keys);

    private readonly Seq<(Evaluator[] Arguments, Evaluator? Filter)> _calls =
        calls.Map(call =>
            (compiler.Compile(call.Arguments), call.Filter is null ? null : compiler.Compile(call.Filter)));

    public IEnumerable<AggregateRows> Of(OperatorTask task, IEnumerable<Batch> batches) =>
        task.Compute(batches, batch => Evaluate(batch, task.Scratch));

    private AggregateRows Evaluate(Batch batch, Arena scratch)
    {
        var arguments = new (ColumnVector[], Selection?)[_calls.Count];
        for (var i = 0; i < arguments.Length; i++)
        {
            var (values, filter) = _calls[i];
            arguments[i] = filter?.Select(batch, scratch) is not { } rows || rows.Count == batch.RowCount
                ? (Evaluator.EvaluateAll(values, batch, scratch), null)
                : (rows.Count == 0 ? [] : Evaluator.EvaluateAll(values, batch.Select(rows, scratch), scratch), rows);
        }

        return new(batch.RowCount, Evaluator.EvaluateAll(_keys, batch, scratch), arguments);
    }
}

/// <summary>What a batch gives to an aggregation.</summary>
/// <param name="Count">Its rows.</param>
/// <param name="Keys">The keys of each.</param>
/// <param name="Calls">The arguments of each aggregate, and the rows that they are of, unless that is all.</param>
internal sealed record AggregateRows(
    int Count, ColumnVector[] Keys, (ColumnVector[] Arguments, Selection? Rows)[] Calls)
{
    public void AddTo(GroupedStates states, Arena scratch) =>
        Update(states.FindOrAdd(Keys, Count, scratch), states.Accumulators, scratch);

    public void Update(GroupIds groups, Accumulator[] accumulators, Arena scratch)
    {
        for (var i = 0; i < accumulators.Length; i++)
        {
            if (Calls[i].Rows is not { } rows)
            {
                accumulators[i].Update(Calls[i].Arguments, groups, scratch);
            }
            else if (rows.Count > 0)
            {
                var some = new GroupIds(groups.Ids.Take(rows, scratch), groups.GroupCount);
                accumulators[i].Update(Calls[i].Arguments, some, scratch);
            }
        }
    }
}
