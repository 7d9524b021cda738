using System.Runtime.CompilerServices;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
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
            var (rows, elements) = NextElements(lists, generator.IsOuter, ref cursor, step.Scratch);
            if (rows.Count > 0)
            {
                yield return batch.Select(rows, step.Scratch)
                    .Beside(new(rows.Count, Columns(generator, lists, rows, elements, step.Scratch)));
            }
        }
    }

    /// <summary>The rows and elements of the next batch. The element is -1 for the row of an outer join.</summary>
    [MethodImpl(Hot.Loop)]
    private static (Selection Rows, Selection Elements) NextElements(
        ColumnVector lists, bool isOuter, ref (int Row, int Position) cursor, Arena arena)
    {
        ListPicker rows = new(0, Batch.TargetRows, arena), elements = new(0, Batch.TargetRows, arena);
        var (row, position) = cursor;
        for (var room = Batch.TargetRows; row < lists.Length && room > 0;)
        {
            var range = Elements.RangeOf(lists, row);
            range = isOuter && range.Length == 0 ? new(-1, 1) : range;
            var count = Math.Min(range.Length - position, room);
            rows.AddSeries(row, 0, count);
            elements.AddSeries(range.Offset + position, 1, count);
            room -= count;
            (row, position) = position + count < range.Length ? (row, position + count) : (row + 1, 0);
        }

        cursor = (row, position);
        return (rows.Picked, elements.Picked);
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Positions(ColumnVector lists, Selection rows, Selection elements, Arena arena)
    {
        var positions = ColumnVector.Allocate(DataTypes.Integer, rows.Count, arena);
        var slots = positions.Values<int>();
        var ranges = lists.Values<ListView>();
        for (var i = 0; i < slots.Length; i++)
        {
            slots[i] = elements.Span[i] - ranges[rows.Span[i]].Offset;
            if (elements.Span[i] < 0)
            {
                positions.SetNull(i, arena);
            }
        }

        return positions;
    }

    private static ColumnVector[] Columns(
        Generator generator, ColumnVector lists, Selection rows, Selection elements, Arena arena)
    {
        var values = Array.ConvertAll(lists.Children, child => child.TakeOrNull(elements, arena));
        if (generator.Inlines)
        {
            values = [.. values[0].Type.ChildTypes.Select((_, field) => values[0].Field(field, arena))];
        }

        return generator.WithPosition ? [Positions(lists, rows, elements, arena), .. values] : values;
    }
}
