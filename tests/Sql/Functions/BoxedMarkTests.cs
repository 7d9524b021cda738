using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Sql.Tests.Functions;

/// <summary>
/// Runs each function on many copies of its example. It must be marked <c>[boxed]</c> if it then makes objects for each
/// row, and not otherwise.
/// </summary>
public sealed class BoxedMarkTests
{
    private const int Rows = 2000;

    // The smallest object has 24 bytes.
    private const int BytesForEachRow = 12;

    public static TheoryData<string> Families => FunctionExampleTests.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void Just_the_functions_that_box_are_marked(string title)
    {
        using var scratch = new ScratchSession();
        var wrong =
            from function in FunctionRegistry.Families.Single(family => family.Title == title).Functions
            where Boxes(function, scratch.Session.Sql($"SELECT {function.Example}").Query.Plan) == !function.IsBoxed
            select $"{(function.IsBoxed ? "Remove" : "Add")} the mark [boxed] at the end of: {function.Header}";

        var report = string.Join('\n', wrong);
        Assert.True(report == "", report);
    }

    /// <summary>Null if the example calls the function only on the results of an aggregation or a generator.</summary>
    private static bool? Boxes(Function function, Plan example)
    {
        if (example.Nodes().OfType<LocalRelation>().FirstOrDefault() is not { } table)
        {
            return false;
        }

        var calls = example.Nodes().SelectMany(plan => plan.Expressions).SelectMany(root => root.Nodes())
            .Where(node => node is Call call
                ? function.Names.Contains(call.Function.Name)
                : node is AggregateCall && FunctionRegistry.IsAggregate(function.Names[0]))
            .ToLookup(call => ReadsOnly(table, call));
        return calls.Contains(false) && !calls.Contains(true)
            ? null
            : calls[true].Any(call => Allocated(function, call, table) > Rows * BytesForEachRow);
    }

    private static bool ReadsOnly(LocalRelation table, Expression expression) => expression switch
    {
        ColumnRef column => table.Columns.Contains(column),
        LambdaVariable => false,
        _ => expression is Lambda || expression.Children.All(child => ReadsOnly(table, child)),
    };

    private static long Allocated(Function function, Expression call, LocalRelation table)
    {
        using var arena = new Arena();
        using var compiler = new ExpressionCompiler(table.Columns, new());
        var batch = BoxedValues.ToBatch(
            table.Columns.Map(column => column.Type),
            [.. Enumerable.Range(0, Rows).Select(row => table.Rows[row % table.Rows.Count])],
            arena);
        if (call is AggregateCall aggregate)
        {
            var arguments = Evaluator.EvaluateAll(compiler.Compile(aggregate.Arguments), batch, arena);
            var accumulator = aggregate.Function.CreateAccumulator(arena);
            accumulator.Resize(1);
            return Allocated(() => accumulator.Update(arguments, new(Selection.Repeat(0, Rows, arena), 1), arena));
        }

        // The arguments are computed beforehand. The first that may vary is flat, and other literals stay as they are.
        var (columns, vectors) = (table.Columns.ToList(), batch.Columns().ToList());
        var onColumns = call.WithChildren([.. call.Children.Select(ToColumn)]);
        using var direct = new ExpressionCompiler([.. columns], new());
        var evaluator = direct.Compile(onColumns);
        return Allocated(() => evaluator.Evaluate(new(Rows, [.. vectors]), arena));

        Expression ToColumn(Expression argument, int i)
        {
            var isConstant = function.Signature.Parameters.ElementAtOrDefault(i) is { IsConstant: true };
            if (argument is Lambda || (argument is Literal && (isConstant || columns.Count > table.Columns.Count)))
            {
                return argument;
            }

            var values = compiler.Compile(argument).Evaluate(batch, arena);
            vectors.Add(columns.Count > table.Columns.Count ? values : values.Flatten(arena));
            columns.Add(new("argument", argument.Type));
            return columns[^1];
        }
    }

    private static long Allocated(Action run)
    {
        // The first run prepares patterns and buffers.
        if (Record.Exception(run) is FramesException)
        {
            // This is a branch that the example does not take.
            return 0;
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        run();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
