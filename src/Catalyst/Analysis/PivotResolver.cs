using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Lowers PIVOT to filtered aggregates, and UNPIVOT to an expansion.</summary>
internal static class PivotResolver
{
    public static Resolved Resolve(Pivot pivot, QueryEnvironment environment)
    {
        var input = environment.Resolve(pivot.Input);
        var binding = environment.Binding;
        var (written, filtered) = (new SelectCalls(), new SelectCalls());
        var scope = new Scope(environment, input, Clause.Select) { Calls = written, AllowsAggregates = true };
        var columns = pivot.Columns.Map(name => scope.Resolve(new ColumnName([name])));
        var key = columns is [var only] ? only : binding.Call("struct", columns);
        if (!TypeCoercion.IsOrderable(key.Type))
        {
            throw new FramesException(
                "INCOMPARABLE_PIVOT_COLUMN", $"PIVOT cannot compare values of the type {key.Type.Sql}.");
        }

        var results = pivot.Aggregates.Map(syntax => binding.AsColumn(syntax, scope.Resolve(syntax)));
        if (results.FirstOrDefault(result => !result.References.All(written.Produces)) is { } plain)
        {
            throw new FramesException(
                "AGGREGATE_EXPRESSION_REQUIRED_FOR_PIVOT", $"PIVOT needs an aggregate, and {plain.Name} is none.");
        }

        var callOf = written.Aggregates.ToDictionary(alias => alias.ToColumn(), alias => (AggregateCall)alias.Child);
        var cells = pivot.Values.SelectMany(syntax =>
        {
            var (value, label) = Value(syntax, key.Type, scope);
            return results.Select(result =>
                new Alias(
                    Cell(result.Unaliased(), binding.Call("<=>", key, value)),
                    results.Count == 1 ? label : $"{label}_{result.Name}"));
        }).ToSeq();
        var keys = input.Columns.Except(
            [.. key.References, .. written.Aggregates.SelectMany(alias => alias.References)]).ToSeq();
        var (plan, groups) = Grouping.Aggregate(input.Plan, [.. keys], [.. filtered.Aggregates], binding);
        return new(new Project([.. groups, .. cells], plan));

        // As in Spark, a number for a value that has no rows is null, even a count.
        Expression Cell(Expression result, Expression matches)
        {
            var cell = result.TransformUp(node =>
                node is ColumnRef column && callOf.TryGetValue(column, out var call) ? Restrict(call) : node);
            return cell.Type is NumericType or BooleanType
                ? CaseWhen.If(
                    binding.Call(">", Restrict((AggregateCall)binding.Call("count")), Literal.Of(0L)),
                    cell,
                    Literal.Null(cell.Type))
                : cell;

            ColumnRef Restrict(AggregateCall call) =>
                filtered.AddAggregate(
                    call with { Filter = call.Filter is null ? matches : new And(call.Filter, matches) },
                    call.Function.Name);
        }
    }

    public static Resolved Resolve(Unpivot unpivot, QueryEnvironment environment)
    {
        var input = environment.Resolve(unpivot.Input);
        var binding = environment.Binding;
        var scope = new Scope(environment, input, Clause.Standalone);
        var groups = unpivot.Groups.Map(group => group.Columns.Count == unpivot.ValueNames.Count
            ? group.Columns.Map(column => scope.Resolve(column) as ColumnRef
                ?? throw new FramesException("UNPIVOT_REQUIRES_ATTRIBUTES", "UNPIVOT takes only the names of columns."))
            : throw new FramesException(
                "UNPIVOT_VALUE_SIZE_MISMATCH", $"Each group of UNPIVOT needs {unpivot.ValueNames.Count} columns."));
        var values = unpivot.ValueNames.Select((name, i) =>
            new ColumnRef(name, binding.CommonType(groups.Select(group => group[i].Type), promoteStrings: false)
                ?? throw new FramesException(
                    "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
                    $"The columns for {Names.Quote(name)} have no common type."))).ToSeq();
        var kept = input.Columns.Except(groups.SelectMany(group => group)).ToSeq();
        var rows = groups.Select((group, i) => (Seq<Expression>)
        [
            .. kept,
            Literal.Of(unpivot.Groups[i].Label ?? string.Join('_', group.Select(column => column.Name))),
            .. group.Zip(values, (column, value) => binding.ImplicitCast(column, value.Type)),
        ]);
        var expand = new Expand(
            [.. rows],
            [.. kept.Select(column => column.WithNewId()), new(unpivot.LabelName, DataTypes.String, nullable: false),
                .. values],
            input.Plan);
        return new(unpivot.IncludeNulls
            ? expand
            : new Filter(Predicates.AnyOf(values.Select(value => new IsNotNull(value))), expand));
    }

    private static (Literal Value, string Label) Value(Expression syntax, DataType type, Scope scope)
    {
        var binding = scope.Binding;
        var value = scope.Resolve(syntax) is { IsFoldable: true } constant ? constant : null;
        if (value is null)
        {
            throw new FramesException(
                "NON_LITERAL_PIVOT_VALUES", $"The values of PIVOT must be constants, and {syntax} is none.");
        }

        return scope.Environment.CanCast(value.Type, type)
            ? (new(ConstantEvaluator.Evaluate(binding.ImplicitCast(value, type)), type),
                syntax is Aliased aliased
                    ? aliased.Names[0]
                    : ConstantEvaluator.Evaluate(binding.ExplicitCast(value, DataTypes.String)) as string ?? "null")
            : throw new FramesException(
                "PIVOT_VALUE_DATA_TYPE_MISMATCH",
                $"A value of PIVOT is {value.Type.Sql}, but its column is {type.Sql}.");
    }
}
