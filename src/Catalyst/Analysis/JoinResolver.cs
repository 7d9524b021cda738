using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves joins: on a condition, with USING, NATURAL and LATERAL.</summary>
internal static class JoinResolver
{
    public static Resolved Resolve(JoinSyntax join, QueryEnvironment environment)
    {
        var left = environment.Resolve(join.Inputs[0]);
        var afterLeft = Correlations();
        var lateral = new OuterQuery(new Scope(environment, left, Clause.Join));
        var right =
            Apart(left, (join.IsLateral ? environment with { Outer = lateral } : environment).Resolve(join.Inputs[1]));
        if (join.Type.IsExistence() && Correlations() > afterLeft)
        {
            throw SubqueryResolver.Unsupported(
                "ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED",
                "The right side of a semi or anti join cannot read an outer column.");
        }

        if (join.IsNatural || !join.Using.IsEmpty)
        {
            return Using(join, left, right, environment);
        }

        var both =
            new Resolved(left.Plan, [.. left.Columns, .. right.Columns]) { Hidden = [.. left.Hidden, .. right.Hidden] };
        var condition = join.Condition is { } on
            ? new Scope(environment, both, Clause.Join).ResolveCondition(on)
            : Literal.True;
        RequireOneSidedSubqueries(condition, left.Plan, right.Plan);
        return Result(
            lateral.Uses.Count > 0
                ? Lateral(join.Type, left.Plan, right.Plan, condition)
                : Plain(join.Type, left, right, condition),
            join.Type,
            left,
            right);

        int Correlations() => environment.Outer?.Uses.Count ?? 0;
    }

    /// <summary>
    /// The right side under new ids if it shares one with the left, as a query joined with itself does.
    /// </summary>
    private static Resolved Apart(Resolved left, Resolved right)
    {
        if (!right.Plan.Output.Any(left.Plan.OutputSet.Contains))
        {
            return right;
        }

        var copy = right.ToPlan().WithFreshIds();
        return new(
            copy,
            [.. right.Columns.Zip(copy.Output, (column, fresh) =>
                column with { Id = fresh.Id })])
        { Hint = right.Hint };
    }

    private static Join Plain(JoinType type, Resolved left, Resolved right, Expression condition) =>
        new(type, left.Plan, right.Plan, condition) { Hint = new(left.Hint, right.Hint) };

    private static Plan Lateral(JoinType type, Plan left, Plan right, Expression condition)
    {
        // A generator needs no join: it runs on the left rows themselves.
        if (right is Generate { Child: LocalRelation { Columns: [], Rows: [_] } } generate
            && (type == JoinType.Inner || condition == Literal.True))
        {
            var generator = (Generator)generate.Generator.TransformUp(node =>
                node is OuterRef outer && left.OutputSet.Contains(outer.Column) ? outer.Column : node);
            var rows = new Generate(
                generator with { IsOuter = generator.IsOuter || type == JoinType.LeftOuter }, generate.Columns, left);
            return condition == Literal.True ? rows : new Filter(condition, rows);
        }

        return left is LocalRelation { Rows.Count: <= 1 }
            || right.Nodes().SelectMany(node => node.Expressions).Append(condition).All(part => part.IsDeterministic)
            ? new LateralJoin(type, left, right, condition)
            : throw SubqueryResolver.Unsupported(
                "NON_DETERMINISTIC_LATERAL_SUBQUERIES", "A correlated lateral subquery cannot depend on chance.");
    }

    private static Resolved Result(Plan plan, JoinType type, Resolved left, Resolved right) => type.IsExistence()
        ? new(plan, left.Columns) { Hidden = left.Hidden }
        : new(plan, [.. Pad(left.Columns, type.PadsLeft()), .. Pad(right.Columns, type.PadsRight())])
        {
            Hidden = [.. Pad(left.Hidden, type.PadsLeft()), .. Pad(right.Hidden, type.PadsRight())],
        };

    private static Seq<ColumnRef> Pad(Seq<ColumnRef> columns, bool isPadded) =>
        isPadded ? columns.Map(column => column.WithNullable(true)) : columns;

    /// <summary>Joins on columns of the same name. One of each pair comes first, and the other is hidden.</summary>
    private static Resolved Using(JoinSyntax join, Resolved left, Resolved right, QueryEnvironment environment)
    {
        var names = !join.IsNatural ? join.Using
            : [.. left.Columns.Select(column => column.Name)
                .Intersect(right.Columns.Select(column => column.Name), environment.NameComparer)];
        var (leftKeys, rightKeys) = (Keys(left, "left"), Keys(right, "right"));
        var binding = environment.Binding;
        var condition = Predicates.AllOf(leftKeys.Zip(rightKeys, (first, second) => binding.Call("=", first, second)));
        var joined = Result(Plain(join.Type, left, right, condition), join.Type, left, right);
        (leftKeys, rightKeys) = (Pad(leftKeys, join.Type.PadsLeft()), Pad(rightKeys, join.Type.PadsRight()));

        var merged = join.Type != JoinType.FullOuter ? []
            : leftKeys.Zip(rightKeys, (first, second) => new Alias(binding.Call("coalesce", first, second), first.Name))
                .ToSeq();
        var (shown, hidden) = join.Type switch
        {
            JoinType.FullOuter => (merged.Map(key => key.ToColumn()), [.. leftKeys, .. rightKeys]),
            JoinType.RightOuter => (rightKeys, leftKeys),
            _ => (leftKeys, join.Type.IsExistence() ? [] : rightKeys),
        };
        var plan = merged.IsEmpty ? joined.Plan : new Project([.. joined.Plan.Output, .. merged], joined.Plan);
        return new(
            plan,
            [.. shown, .. joined.Columns.Where(column => !leftKeys.Contains(column) && !rightKeys.Contains(column))])
        {
            Hidden = [.. hidden, .. joined.Hidden],
        };

        Seq<ColumnRef> Keys(Resolved side, string which) => names.Map(name =>
            side.Columns.FirstOrDefault(column => environment.SameName(column.Name, name)) ?? throw new FramesException(
                "UNRESOLVED_USING_COLUMN_FOR_JOIN",
                $"The {which} side of the join has no column "
                + $"{Names.Quote(name)}.{Suggestions.Nearest(name, side.Columns.Select(column => column.Name))}"));
    }

    private static void RequireOneSidedSubqueries(Expression condition, Plan left, Plan right)
    {
        foreach (var subquery in condition.Nodes().OfType<Subquery>())
        {
            var read = SubqueryResolver.ColumnsRead(subquery).ToList();
            if (SubqueryResolver.OuterColumns(subquery.Plan).Any() && read.Any(left.OutputSet.Contains)
                && read.Any(right.OutputSet.Contains))
            {
                throw SubqueryResolver.Unsupported(
                    "UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION",
                    "A subquery in ON can read only one side of the join.");
            }
        }
    }
}
