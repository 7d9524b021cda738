using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>Pairs each row with the elements of its collection.</summary>
internal sealed class GenerateOperator(Generate generate, Operator input)
    : Operator([.. input.Output, .. generate.Columns], input)
{
    public override string Details => $"{generate.Generator} AS [{generate.Columns}]";

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (input, generator) = (Input.Output, generate.Generator);
        return Pipe(Input.Run(query, generator.IsDeterministic ? filters.On(input) : []), (task, batches) =>
        {
            var collections = task.Compiler(input).Compile(generator.Child);
            var step = task.Fork();
            return task
                .Compute(batches, rows => (rows, lists: collections.Evaluate(rows, task.Scratch).Flatten(task.Scratch)))
                .SelectMany(each => Expand(generator, each.rows, each.lists, step));
        });
    }

    private static IEnumerable<Batch> Expand(Generator generator, Batch batch, ColumnVector lists, OperatorTask step)
    {
        for (var cursor = (Row: 0, Position: 0); cursor.Row < batch.RowCount;)
        {
            step.NextBatch();
            var (rows, positions) = NextElements(lists, generator.IsOuter, ref cursor, step.Scratch);
            if (rows.Count > 0)
            {
                yield return batch.Select(rows, step.Scratch)
                    .Beside(new(rows.Count, Columns(generator, lists, rows, positions, step.Scratch)));
            }
        }
    }

    /// <summary>
    /// The row and position of the next batch of elements. The position is null for the row of an outer join.
    /// </summary>
    private static (Selection Rows, ColumnVector Positions) NextElements(
        ColumnVector lists, bool isOuter, ref (int Row, int Position) cursor, Arena arena)
    {
        var rows = Selection.Allocate(Batch.TargetRows, arena);
        var positions = new VectorBuilder(DataTypes.Integer, arena, Batch.TargetRows);
        while (cursor.Row < lists.Length && positions.Length < Batch.TargetRows)
        {
            var length = lists.IsNull(cursor.Row) ? 0 : lists.Get<ListView>(cursor.Row).Length;
            rows.Span[positions.Length] = cursor.Row;
            if (length > 0)
            {
                positions.Append(cursor.Position);
            }
            else if (isOuter)
            {
                positions.AppendNull();
            }

            cursor = cursor.Position + 1 < length ? (cursor.Row, cursor.Position + 1) : (cursor.Row + 1, 0);
        }

        return (rows.Slice(0, positions.Length), positions.Build());
    }

    private static ColumnVector[] Columns(
        Generator generator, ColumnVector lists, Selection rows, ColumnVector positions, Arena arena)
    {
        var elements = Selection.Allocate(rows.Count, arena);
        for (var i = 0; i < rows.Count; i++)
        {
            elements.Span[i] = positions.IsNull(i)
                ? -1
                : lists.Get<ListView>(rows.Span[i]).Offset + positions.Get<int>(i);
        }

        var values = Array.ConvertAll(lists.Children, child => child.TakeOrNull(elements, arena));
        if (generator.Inlines)
        {
            values = [.. values[0].Type.ChildTypes.Select((_, field) => values[0].Field(field, arena))];
        }

        return generator.WithPosition ? [positions, .. values] : values;
    }
}
