using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>Computes columns. Those that it only passes on stay unloaded until something reads them.</summary>
internal sealed class ProjectOperator(Seq<NamedExpression> columns, Operator input)
    : Operator(columns.Map(column => column.ToColumn()), input)
{
    public override string Details => $"[{columns}]";

    /// <summary>Makes a function from a batch of some columns to a batch of expressions on them.</summary>
    public static Func<Batch, Batch> Compile(OperatorTask task, Seq<ColumnRef> input, Seq<Expression> expressions)
    {
        var compiler = task.Compiler(input);
        var values = expressions.Map(expression => expression.Unaliased());
        var computed = compiler.Compile(values.Where(value => value is not ColumnRef));
        var next = input.Count;
        int[] ordinals = [.. values.Select(value => value is ColumnRef column ? compiler.OrdinalOf(column) : next++)];
        return batch => (computed.Length == 0
            ? batch
            : batch.Beside(new(batch.RowCount, Evaluator.EvaluateAll(computed, batch, task.Scratch))))
            .Project(ordinals);
    }

    /// <summary>The column of the input that one of the output is a copy of, if it is one.</summary>
    public IEnumerable<ColumnRef> SourceOf(ColumnRef output) =>
        columns.Where(column => column.Id == output.Id).Select(column => column.Unaliased()).OfType<ColumnRef>();

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (input, expressions) = (Input.Output, columns.Map(column => (Expression)column));
        var passed = expressions.All(e => e.IsDeterministic) ? filters.Through(Output, expressions) : [];
        return Pipe(Input.Run(query, passed), (task, batches) =>
            task.Compute(batches, Compile(task, input, expressions)));
    }
}
