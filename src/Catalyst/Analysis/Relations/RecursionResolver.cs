using Frames.Catalyst.Analysis.Operators;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis.Relations;

/// <summary>Resolves a CTE of WITH RECURSIVE, which may read itself in the last input of a UNION ALL.</summary>
internal sealed class RecursionResolver
{
    public static readonly Setting<int> LevelLimit = Setting.Integer(
        "spark.sql.cteRecursionLevelLimit", 100, "The most rounds of a recursive CTE, or -1 for no limit.", min: -1);

    public static readonly Setting<int> RowLimit = Setting.Integer(
        "spark.sql.cteRecursionRowLimit", 1_000_000, "The most rows of a recursive CTE, or -1 for no limit.", min: -1);

    private readonly ColumnId _recursion = ColumnId.Next();
    private readonly NamedQuery _query;
    private Resolved? _anchor;
    private bool _readsItself;

    private RecursionResolver(NamedQuery query) => _query = query;

    public static Resolved Resolve(NamedQuery query, QueryEnvironment environment)
    {
        var resolver = new RecursionResolver(query);
        var ctes = environment.Ctes.SetItem(query.Name, resolver.ReadLastRound);
        return resolver.Resolve(query.Query, environment with { Ctes = ctes });
    }

    /// <summary>Lifts the row limit of the recursive CTEs that a plan reads, as LIMIT ALL asks.</summary>
    public static Plan WithoutRowLimit(Plan plan)
    {
        var lifted = new Dictionary<PlanDefinition, PlanDefinition>();
        return plan.TransformUp(Lift);

        Plan Lift(Plan node) => node switch
        {
            RecursiveUnion union => union with { RowLimit = -1 },
            PlanReference use => use with { Definition = Lifted(use.Definition) },
            _ => node,
        };

        PlanDefinition Lifted(PlanDefinition definition) => lifted.GetValueOrDefault(definition)
            ?? (lifted[definition] = new(definition.Name, definition.Plan.TransformUp(Lift)));
    }

    /// <summary>Casts the step's columns to the anchor's types, which must be at least as wide.</summary>
    private static Plan Fit(Resolved step, Seq<ColumnRef> columns, BindingContext binding)
    {
        if (step.Columns.Count != columns.Count)
        {
            throw new FramesException(
                "NUM_COLUMNS_MISMATCH",
                $"The anchor has {columns.Count} columns, but the recursive step has {step.Columns.Count}.");
        }

        return step.MapColumns((column, i) => Fit(column, columns[i].Type)).ToPlan();

        Expression Fit(ColumnRef column, DataType type) =>
            SetOperationResolver.CommonType(type, column.Type, binding) is { } wider
                && TypeCoercion.SameType(wider, type)
                ? binding.ImplicitCast(column, type)
                : throw new FramesException(
                    "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE",
                    $"The recursive step gives {column.Type.Sql} where the anchor has {type.Sql}. Cast the anchor.");
    }

    private Resolved Resolve(Plan body, QueryEnvironment environment) => body switch
    {
        With with => Resolve(with.Input, CteResolver.Declare(with, environment)),
        SetOperation { Operator: SetOperator.Union } union => Resolve(union, environment),
        _ => environment.Resolve(body),
    };

    private Resolved Resolve(SetOperation union, QueryEnvironment environment)
    {
        var start = union.Inputs is [var only, _] ? only : union with { Inputs = union.Inputs[..^1] };
        var anchor = _anchor = environment.Resolve(start);
        var step = environment.Resolve(union.Inputs[^1]);
        if (!_readsItself)
        {
            return SetOperationResolver.Combine(union, [anchor, step], environment.Binding);
        }

        if (!union.IsAll)
        {
            throw new FramesException("UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE", "A recursive CTE needs UNION ALL.");
        }

        RequireLinear(step.Plan);
        var (conf, columns) = (environment.Conf, anchor.Columns.Map(column => new ColumnRef(column.Name, column.Type)));
        var levels = _query.LevelLimit ?? conf.Get(LevelLimit);
        var next = Fit(step, columns, environment.Binding);
        return new(new RecursiveUnion(anchor.ToPlan(), next, columns, _recursion, levels, conf.Get(RowLimit)));
    }

    private Resolved ReadLastRound()
    {
        _readsItself = true;
        var anchor = _anchor ?? throw new FramesException(
            "INVALID_RECURSIVE_CTE",
            $"{Names.Quote(_query.Name)} can read itself only in the last input of UNION ALL.");
        var columns = CteResolver.Rename(anchor, _query).Columns.Map(column => new ColumnRef(column.Name, column.Type));
        return new(new RecursionInput(columns, _recursion));
    }

    /// <summary>Refuses a step whose result on all rounds would differ from its results on each.</summary>
    private void RequireLinear(Plan step)
    {
        var closedInputs = step.NodesWithSubqueries().SelectMany(node => node switch
        {
            Join { Type: JoinType.FullOuter } or Aggregate { Aggregates: not [] } or Window or Sort => node.Children,
            Join { Type: JoinType.RightOuter } join => [join.Left],
            Join { Type: not JoinType.Inner } join => [join.Right],
            _ => [],
        });
        if (closedInputs.SelectMany(PlanWalks.NodesWithSubqueries)
            .Any(node => node is RecursionInput read && read.Recursion == _recursion))
        {
            throw new FramesException(
                "INVALID_RECURSIVE_REFERENCE.PLACE",
                "A recursive CTE cannot read itself under an aggregate, window or sort, or on a join's optional side.");
        }
    }
}
