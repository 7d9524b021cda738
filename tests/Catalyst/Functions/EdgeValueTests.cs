using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Columnar;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Time;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Catalyst.Tests.Functions;

/// <summary>
/// Calls every function and cast on edge values. Each must give the same for a value whatever the shape of the vector
/// that holds it, be null only if it says that it can be, and fail only with a <see cref="FramesException"/>.
/// </summary>
public class EdgeValueTests
{
    private const int Attempts = 60;
    private const int Rows = 3;

    public static TheoryData<string> Families => [.. FunctionRegistry.Families.Select(family => family.Title)];

    [Theory]
    [MemberData(nameof(Families))]
    public void Functions_handle_edge_values(string title)
    {
        var failures = new List<string>();
        foreach (var function in FunctionRegistry.Families.Single(family => family.Title == title).Functions)
        {
            var edges = new EdgeValues(new(function.Header.Sum(letter => letter)));
            failures.AddRange(
                Enumerable.Range(0, Attempts).Select(_ => Attempt(function, edges)).OfType<string>().Take(1));
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    [Fact]
    public void Casts_handle_edge_values()
    {
        var edges = new EdgeValues(new(1));
        var failures =
            from source in EdgeValues.Types
            from target in EdgeValues.Types
            from isTry in new[] { false, true }
            select Check(edges, $"cast to {target}", [new ColumnRef("c", source)], (context, values) =>
                context.ExplicitCast(values[0], target, isTry));
        Assert.Empty(failures.OfType<string>());
    }

    private static string? Attempt(Function function, EdgeValues edges)
    {
        var count = edges.Pick([.. Enumerable.Range(0, 9).Where(function.Signature.Takes).Take(3)]);
        var (name, usual) = (edges.Pick(function.Names), edges.Pick(EdgeValues.Types));
        var request = new FunctionRequest(
            name, [.. Enumerable.Range(0, count).Select(i => Argument(function.Signature[i], usual, edges))]);
        return Check(edges, name, request.Arguments, (context, values) =>
            FunctionRegistry.Bind(request with { Arguments = values }, context));
    }

    private static Expression Argument(Parameter parameter, DataType usual, EdgeValues edges)
    {
        if (parameter.IsLambda)
        {
            var body = edges.Pick<Expression?>(null, null, Literal.True, Literal.Of(1));
            var last = edges.Pick(0, 1, 1, 2);
            return new UnboundLambda(last + 1, types =>
            {
                var variables = types.Select((type, slot) => new LambdaVariable("v", type, slot)).ToSeq();
                return new(variables, body ?? variables[0]);
            });
        }

        // Arguments often share a type, since many functions need them to.
        var fitting = EdgeValues.Types.Where(parameter.Accepts).DefaultIfEmpty(usual).ToArray();
        var type = edges.Pick(
            fitting.Contains(usual) ? usual : edges.Pick(fitting),
            edges.Pick(edges.Pick(fitting), edges.Pick(fitting), edges.Pick(EdgeValues.Types)));
        return parameter.IsConstant || edges.Pick(true, false, false)
            ? new Literal(edges.Value(type), type)
            : new ColumnRef("c", type);
    }

    /// <summary>Describes what went wrong, if anything did.</summary>
    private static string? Check(
        EdgeValues edges,
        string name,
        Seq<Expression> arguments,
        Func<BindingContext, Seq<Expression>, Expression> bind)
    {
        var conf = new FramesConf().Set(BindingContext.AnsiEnabled.Key, edges.Pick("true", "false"))
            .Set(SessionZone.Id.Key, "America/Los_Angeles");
        var columns = arguments.OfType<ColumnRef>().ToSeq();
        var rows = Enumerable.Range(0, Rows).Select(_ => columns.Select(column => edges.Value(column.Type)).ToArray())
            .ToList();
        try
        {
            using var arena = new Arena();
            using var compiler = new ExpressionCompiler(columns, new());
            var flat = BoxedValues.ToBatch(columns.Map(column => column.Type), rows, arena);
            Run(bind(new(conf), arguments), compiler, flat, arena);
            return null;
        }
        catch (FramesException)
        {
            return null;
        }
        catch (Exception failure)
        {
            var shown = string.Join("; ", rows.Select(row => string.Join(", ", row.Select(Show))));
            var types = arguments.Map(argument =>
                argument is Literal literal ? $"{Show(literal.Value)}: {literal.Type}" : $"{argument.Type}");
            return $"{name}({types}) on {shown}: {failure}";
        }

        static string Show(object? value) =>
            value is object?[] items ? $"[{string.Join(", ", items.Select(Show))}]" : $"{value ?? "NULL"}";
    }

    private static void Run(Expression bound, ExpressionCompiler compiler, Batch flat, Arena arena)
    {
        if (bound is AggregateCall aggregate)
        {
            RunAggregate(
                aggregate.Function,
                [.. compiler.Compile(aggregate.Arguments).Select(argument => argument.Evaluate(flat, arena))],
                arena);
            return;
        }

        foreach (var expression in bound is Generator or AnalyticCall ? bound.Children : [bound])
        {
            var evaluator = compiler.Compile(expression);
            object?[] Results(Func<ColumnVector, ColumnVector> reshape) =>
                Boxed(evaluator.Evaluate(
                    new(Rows, Array.ConvertAll(flat.Columns(), column => reshape(column))), arena));

            var constant = Results(column => ColumnVector.Constant(column, Rows));
            var plain = Results(column => column);
            var coded = Results(column => ColumnVector.Coded(column, Selection.Of([2, 0, 1], arena)));
            Assert.True(expression.Nullable || !plain.Contains(null), "It gave null.");
            if (expression.IsDeterministic && !expression.ToString().Contains("aes_encrypt"))
            {
                Assert.Equal(
                    [plain[0], plain[0], plain[0], plain[2], plain[0], plain[1]],
                    [.. constant, .. coded],
                    ValueComparer.Instance);
            }
        }
    }

    private static void RunAggregate(AggregateFunction function, ColumnVector[] arguments, Arena arena)
    {
        var (partial, final) = (function.CreateAccumulator(arena), function.CreateAccumulator(arena));
        partial.Resize(Rows);
        final.Resize(Rows);
        partial.Update(arguments, new GroupIds(Selection.Of([0, 1, 0], arena), Rows), arena);
        final.Merge(partial.States(0, Rows, arena), new GroupIds(Selection.Range(0, Rows, arena), Rows), arena);
        var results = Boxed(final.Results(0, Rows, arena));
        Assert.Equal(Boxed(partial.Results(0, Rows, arena)), results, ValueComparer.Instance);
        Assert.True(function.Nullable || !results.Contains(null), "It gave null.");
    }

    private static object?[] Boxed(ColumnVector vector) => [.. Enumerable.Range(0, Rows).Select(vector.GetValue)];
}
