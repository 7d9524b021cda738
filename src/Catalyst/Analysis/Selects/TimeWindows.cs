using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>
/// Turns a call of <c>window</c> or <c>session_window</c> in a SELECT into a column of its input, which has the
/// function's name. A row comes once for each window that holds it.
/// </summary>
internal static class TimeWindows
{
    public static (Select Select, Resolved Input) Rewrite(Select select, Resolved input, QueryEnvironment environment)
    {
        var keys = select.GroupBy?.Keys ?? [];
        var calls = select.Items.Concat(keys).SelectMany(item => item.Nodes()).Where(IsTimeWindow).Distinct().ToList();
        if (calls.Count == 0)
        {
            return (select, input);
        }

        if (calls is not [CallSyntax call])
        {
            throw new FramesException("MULTIPLE_TIME_WINDOWS", "A SELECT can have only one time window.");
        }

        var (name, scope) = (call.SimpleName!, new Scope(environment, input, Clause.Select));
        var bound = scope.Binding.Call(name, call.Operands.Map(scope.Resolve));
        var (plan, column) = bound is Generator windows
            ? Explode(windows, name, input.Plan)
            : Sessions(bound, keys.Where(key => key != call).Select(scope.Resolve).ToSeq(), input.Plan, scope.Binding);

        Expression Replace(Expression item) => item.TransformDown(node => node == call ? new ColumnName([name]) : node);
        var rewritten = select with
        {
            Items = select.Items.Map(Replace),
            GroupBy = select.GroupBy is { } groupBy ? groupBy with { Keys = keys.Map(Replace) } : null,
        };
        var others = input.Columns.Where(other => !environment.NameComparer.Equals(other.Name, name));
        return (rewritten, input with { Plan = plan, Columns = [column, .. others] });
    }

    private static bool IsTimeWindow(Expression node) =>
        node is CallSyntax { SimpleName: "window" or "session_window" };

    private static (Plan, ColumnRef) Explode(Generator windows, string name, Plan input)
    {
        var column = new ColumnRef(name, windows.Type.Fields[0].DataType);
        return (new Generate(windows, [column], input), column);
    }

    /// <summary>Merges the spans of each group's rows wherever they overlap.</summary>
    private static (Plan, ColumnRef) Sessions(Expression span, Seq<Expression> keys, Plan plan, BindingContext binding)
    {
        var (start, end) = (Extraction.Field(span, 0), Extraction.Field(span, 1));
        keys = keys.Map(CollationCoercion.Key);
        plan = new Filter(new Comparison(ComparisonKind.Less, start, end), plan);

        // A row opens a session if it starts after all earlier rows have ended. Counting those numbers the sessions.
        var ended = Over("max", end, keys, [new(start)], Literal.Of(-1));
        var opens = new Comparison(ComparisonKind.Greater, start, ended);
        Seq<Expression> session = [.. keys, Over("count_if", opens, keys, [new(start)], FrameEdge.CurrentRow)];
        var first = Over("min", start, session, [], FrameEdge.Unbounded);
        var last = Over("max", end, session, [], FrameEdge.Unbounded);
        var merged = binding.Call("named_struct", Literal.Of("start"), first, Literal.Of("end"), last);
        var column = new Alias(binding.ImplicitCast(merged, span.Type), "session_window");
        return (new Project([.. plan.Output, column], plan), column.ToColumn());

        ColumnRef Over(string name, Expression value, Seq<Expression> partition, Seq<SortOrder> order, Expression upper)
        {
            // Rows that start together must get one session number, so the running count is over a range.
            var call =
                new WindowCall(binding.Call(name, value), upper == FrameEdge.CurrentRow, FrameEdge.Unbounded, upper);
            var result = new Alias(call, name);
            plan = new Window([result], partition, order, plan);
            return result.ToColumn();
        }
    }
}
