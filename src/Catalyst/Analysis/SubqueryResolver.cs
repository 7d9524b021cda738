using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves subqueries in expressions, and refuses the correlations that Spark refuses.</summary>
internal static class SubqueryResolver
{
    public static Expression Resolve(SubquerySyntax subquery, Scope scope)
    {
        var outer = new OuterQuery(scope);
        var query = (scope.Environment with { Outer = outer, NestedQuery = subquery.Query }).Resolve(subquery.Query);
        if (!scope.LambdaVariables.IsEmpty)
        {
            throw Unsupported("HIGHER_ORDER_FUNCTION", "A lambda cannot hold a subquery.");
        }

        if (scope.Clause is Clause.OrderBy or Clause.Join && subquery.Kind == SubqueryKind.Scalar
            && outer.Uses.Count > 0)
        {
            throw Unsupported(
                "UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY",
                "A correlated scalar subquery cannot stand in ORDER BY or ON.");
        }

        if (scope.Clause is Clause.OrderBy && subquery.Kind != SubqueryKind.Scalar)
        {
            throw Unsupported(
                "UNSUPPORTED_IN_EXISTS_SUBQUERY",
                "ORDER BY cannot hold IN or EXISTS with a subquery. Select it, and sort by its alias.");
        }

        Subquery resolved = subquery.Kind switch
        {
            SubqueryKind.Exists => new Exists(query.ToPlan()),
            SubqueryKind.In => In(subquery.Operands[0], query, scope),
            SubqueryKind.Table => throw new FramesException(
                "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", "No function takes a TABLE argument."),
            _ => query.Columns.Count == 1 ? new ScalarSubquery(query.ToPlan()) : throw new FramesException(
                "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN",
                $"A subquery that is used as a value must have one column, not {query.Columns.Count}."),
        };
        scope.Calls?.WrittenAs.TryAdd(resolved.Plan, subquery.Query);
        return resolved;
    }

    /// <summary>
    /// An aggregate of only outer columns, in a condition of a subquery in HAVING, belongs to the outer query.
    /// </summary>
    public static Expression CollectOuterAggregate(AggregateCall call, Scope scope)
    {
        if (call.References.Any())
        {
            throw Unsupported(
                "AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES",
                "An aggregate cannot read columns of both a subquery and the query around it.");
        }

        if (scope
            is not
            {
                Clause: Clause.Where or Clause.Having,
                Environment.Outer: { Scope: { Clause: Clause.Having, Calls: { } calls } } outer
            })
        {
            throw Unsupported(
                "CORRELATED_REFERENCE",
                "An aggregate of outer columns can only stand in the condition of a subquery in HAVING.");
        }

        var lifted = (AggregateCall)call.TransformUp(node => node is OuterRef reference ? reference.Column : node);
        return outer.Import(calls.AddAggregate(lifted, scope.Binding.NameOf(lifted)));
    }

    /// <summary>
    /// Throws if expressions, which belong to an operator that cannot be decorrelated, read an outer column.
    /// </summary>
    public static void RequireUncorrelated(IEnumerable<Expression> expressions, string place)
    {
        if (expressions.SelectMany(expression => expression.Nodes()).OfType<OuterRef>()
            .FirstOrDefault() is { } reference)
        {
            throw Unsupported(
                "CORRELATED_REFERENCE",
                $"{place} in a subquery cannot read {Names.Quote(reference.Column.Name)} of the query around it.");
        }
    }

    /// <summary>The columns that an expression reads, with those that its subqueries read from outside.</summary>
    public static IEnumerable<ColumnRef> ColumnsRead(Expression expression) =>
        expression.Nodes().SelectMany(node => node switch
        {
            ColumnRef column => [column],
            Subquery subquery => OuterColumns(subquery.Plan),
            _ => [],
        });

    public static IEnumerable<ColumnRef> OuterColumns(Plan plan) =>
        plan.Nodes()
            .SelectMany(node => node.Expressions)
            .SelectMany(expression => expression.Nodes())
            .OfType<OuterRef>()
            .Select(outer => outer.Column);

    /// <summary>Replaces the columns that a subquery reads from outside.</summary>
    public static Subquery MapOuterColumns(Subquery subquery, Func<ColumnRef, ColumnRef> map) => subquery with
    {
        Plan = subquery.Plan.TransformExpressions(node =>
            node is OuterRef outer && map(outer.Column) is var column && column != outer.Column
                ? new OuterRef(column)
                : node),
    };

    public static FramesException Unsupported(string subclass, string message) =>
        new($"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.{subclass}", message);

    private static InSubquery In(Expression left, Resolved query, Scope scope)
    {
        var values = (left is CallSyntax { SimpleName: "struct" } row
            && (query.Columns.Count > 1 || query.Columns[0].Type is not StructType)
            ? row.Operands
            : [left]).Map(scope.Resolve);
        if (values.Count != query.Columns.Count)
        {
            throw new FramesException(
                "DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH",
                $"IN has {values.Count} values on its left, but the subquery has {query.Columns.Count} columns.");
        }

        var binding = scope.Binding;
        var pairs = values.Zip(query.Columns, (value, column) =>
        {
            var both = binding.UnifyCollations([value, column]);
            var type = binding.WiderType(both[0].Type, both[1].Type)
                ?? (TypeCoercion.SameType(value.Type, column.Type, ignoreNames: true) ? value.Type : null)
                ?? throw new FramesException(
                    "DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH",
                    $"IN cannot compare {value.Type.Sql} with the subquery's {column.Type.Sql}.");
            ComparisonCoercion.RequireOrderable(type, "IN");
            return both.Map(side => CollationCoercion.Key(binding.ImplicitCast(side, type)));
        }).ToSeq();
        return new InSubquery(pairs.Map(pair => pair[0]), query.MapColumns((_, i) => pairs[i][1]).ToPlan());
    }
}
