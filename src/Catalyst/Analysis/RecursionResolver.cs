using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves a CTE of WITH RECURSIVE, which may read itself in the last input of a UNION ALL.</summary>
internal static class RecursionResolver
{
    public static readonly Setting<int> LevelLimit =
        Setting.Integer(
            "spark.sql.cteRecursionLevelLimit",
            100,
            "The most rounds of a recursive CTE, or -1 for no limit.",
            min: -1);

    public static readonly Setting<int> RowLimit =
        Setting.Integer(
            "spark.sql.cteRecursionRowLimit",
            1_000_000,
            "The most rows of a recursive CTE, or -1 for no limit.",
            min: -1);

    public static Resolved Resolve(NamedQuery query, QueryEnvironment environment)
    {
        var recursion = ColumnId.Next();
        Resolved? anchor = null;
        var isRead = false;
        environment = environment with { Ctes = environment.Ctes.SetItem(query.Name, ReadLastRound) };
        return CteResolver.Rename(Body(query.Query, environment), query);

        Resolved ReadLastRound()
        {
            isRead = true;
            return anchor is null
                ? throw new FramesException(
                    "INVALID_RECURSIVE_CTE",
                    $"{Names.Quote(query.Name)} can read itself only in the last input of a UNION ALL.")
                : new(new RecursionInput(
                    CteResolver.Rename(anchor, query).Columns.Map(column => column.WithNewId().WithNullable(true)),
                    recursion));
        }

        Resolved Body(Plan body, QueryEnvironment inner) => body switch
        {
            With with => Body(with.Input, CteResolver.Declare(with, inner)),
            SetOperation { Operator: SetOperator.Union } union => Union(union, inner),
            _ => inner.Resolve(body),
        };

        Resolved Union(SetOperation union, QueryEnvironment inner)
        {
            var first = union.Inputs.Count == 2 ? union.Inputs[0] : union with { Inputs = union.Inputs[..^1] };
            var start = inner.Resolve(first);
            anchor = start;
            var step = inner.Resolve(union.Inputs[^1]);
            if (!isRead)
            {
                return SetOperationResolver.Combine(union, [start, step], inner.Binding);
            }

            if (!union.IsAll)
            {
                throw new FramesException(
                    "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE", "A recursive CTE needs UNION ALL, and not UNION.");
            }

            RequireLinear(step.Plan, recursion);
            var columns = start.Columns.Map(column => new ColumnRef(column.Name, column.Type));
            var levels = query.LevelLimit ?? inner.Conf.Get(LevelLimit);
            return new(
                new RecursiveUnion(
                    start.ToPlan(),
                    Fit(step, columns, inner.Binding),
                    columns,
                    recursion,
                    levels,
                    inner.Conf.Get(RowLimit)));
        }
    }

    /// <summary>Whether a plan reads the last round of a recursion that is outside it.</summary>
    public static bool ReadsOpenRecursion(Plan plan)
    {
        var nodes = plan.Nodes().ToList();
        return nodes.OfType<RecursionInput>().Select(input => input.Recursion).Except(nodes.OfType<RecursiveUnion>()
            .Select(union => union.Recursion)).Any();
    }

    /// <summary>Casts the step's columns to the anchor's types, which decide those of the CTE.</summary>
    private static Plan Fit(Resolved step, Seq<ColumnRef> columns, BindingContext binding) =>
        step.Columns.Count != columns.Count
            ? throw new FramesException(
                "NUM_COLUMNS_MISMATCH",
                $"The anchor has {columns.Count} columns, but the recursive step has {step.Columns.Count}.")
            : step.MapColumns((column, i) => binding.WiderType(column.Type, columns[i].Type) is { } wider
                && (TypeCoercion.SameType(wider, columns[i].Type) || column.Type is NumericType)
                ? binding.ImplicitCast(column, columns[i].Type)
                : throw new FramesException(
                    "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE",
                    $"Column {i + 1} is {columns[i].Type.Sql} in the anchor, "
                    + $"but {column.Type.Sql} in the recursive step.")).ToPlan();

    /// <summary>Refuses a step whose result on all rounds would differ from its results on each.</summary>
    private static void RequireLinear(Plan step, ColumnId recursion)
    {
        foreach (var node in step.Nodes())
        {
            foreach (var subquery in node.Expressions.SelectMany(expression => expression.Nodes()).OfType<Subquery>())
            {
                RequireLinear(subquery.Plan, recursion);
            }

            Seq<Plan> closed = node switch
            {
                Join { Type: JoinType.FullOuter } or Aggregate or Window or Sort => node.Children,
                Join { Type: JoinType.RightOuter } join => [join.Left],
                Join { Type: not JoinType.Inner } join => [join.Right],
                _ => [],
            };
            if (closed.Any(input =>
                input.Contains(inner => inner is RecursionInput read && read.Recursion == recursion)))
            {
                throw new FramesException(
                    "INVALID_RECURSIVE_REFERENCE.PLACE",
                    "A recursive CTE cannot read itself under an aggregate, window or sort, "
                    + "or on the optional side of a join.");
            }
        }
    }
}
