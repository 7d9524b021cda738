using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;

namespace Frames.Sql.Execution.Aggregation;

/// <summary>
/// Computes the keys and arguments of an aggregation from its input rows, and feeds them to accumulators.
/// </summary>
internal sealed class AggregateInputs(ExpressionCompiler compiler, Seq<NamedExpression> keys, Seq<AggregateCall> calls)
{
    private readonly Evaluator[] _keys = compiler.Compile(keys);

    private readonly Seq<(Evaluator[] Arguments, Evaluator? Filter)> _calls =
        calls.Map(call =>
            (compiler.Compile(call.Arguments), call.Filter is null ? null : compiler.Compile(call.Filter)));

    public ColumnVector[] Keys(Batch batch, Arena scratch) => Evaluator.EvaluateAll(_keys, batch, scratch);

    public void Add(Batch batch, GroupedStates states, Arena scratch) =>
        Update(batch, states.FindOrAdd(Keys(batch, scratch), batch.RowCount, scratch), states.Accumulators, scratch);

    public void Update(Batch batch, GroupIds groups, Accumulator[] accumulators, Arena scratch)
    {
        for (var i = 0; i < accumulators.Length; i++)
        {
            var (arguments, filter) = _calls[i];
            if (filter?.Select(batch, scratch) is not { } rows || rows.Count == batch.RowCount)
            {
                accumulators[i].Update(Evaluator.EvaluateAll(arguments, batch, scratch), groups, scratch);
            }
            else if (rows.Count > 0)
            {
                var values = Evaluator.EvaluateAll(arguments, batch.Select(rows, scratch), scratch);
                accumulators[i].Update(values, new(groups.Ids.Take(rows, scratch), groups.GroupCount), scratch);
            }
        }
    }
}
