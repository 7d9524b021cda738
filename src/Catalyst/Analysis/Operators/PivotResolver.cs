using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Analysis.Selects;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Operators;

/// <summary>Lowers PIVOT to one aggregation, with a filtered copy of each aggregate for each value.</summary>
internal sealed class PivotResolver
{
    private readonly SelectCalls _written = new();
    private readonly SelectCalls _filtered = new();
    private readonly Scope _scope;

    private PivotResolver(Resolved input, QueryEnvironment environment) =>
        _scope = new Scope(environment, input, Clause.Select) { Calls = _written, AllowsAggregates = true };

    private BindingContext Binding => _scope.Binding;

    private Scope KeyScope => _scope with { Clause = Clause.GroupBy, AllowsAggregates = false };

    public static Resolved Resolve(Pivot pivot, QueryEnvironment environment) =>
        new PivotResolver(environment.Resolve(pivot.Input), environment).Resolve(pivot);

    private Resolved Resolve(Pivot pivot)
    {
        var key = Key(pivot.Columns);
        var results = pivot.Aggregates.Map(Result);
        var areNumbers = results.All(result => result.Type is NumericType or BooleanType);
        var cells = new List<Alias>();
        foreach (var syntax in pivot.Values)
        {
            var (value, label) = Value(syntax, key.Type);
            var matches = Binding.Call("<=>", key, value);
            cells.AddRange(results.Select(result =>
                new Alias(
                    Cell(result.Unaliased(), matches, areNumbers),
                    results.Count == 1 ? label : $"{label}_{result.Name}")));
        }

        var read = _written.Aggregates.SelectMany(Correlations.ColumnsRead).Concat(key.References);
        var groupBy = pivot.GroupBy?.Map(syntax => Binding.AsColumn(syntax, KeyScope.Resolve(syntax)))
            ?? [.. _scope.Input.Columns.Except(read)];
        var (plan, keys) = Grouping.Aggregate(_scope.Input.Plan, [.. groupBy], [.. _filtered.Aggregates], Binding);
        return new(new Project([.. keys, .. cells], plan));
    }

    private Expression Key(Seq<Expression> written)
    {
        var columns = written.Map(KeyScope.Resolve);
        var key = columns is [var only] ? only : Binding.Call("struct", columns);
        return TypeCoercion.IsOrderable(key.Type)
            ? key
            : throw new FramesException("INCOMPARABLE_PIVOT_COLUMN", $"PIVOT cannot compare values of {key.Type.Sql}.");
    }

    private NamedExpression Result(Expression syntax)
    {
        var result = Binding.AsColumn(syntax, _scope.Resolve(syntax));
        return _written.GroupingMarks.Count == 0 && Correlations.ColumnsRead(result).All(_written.Produces)
            ? result
            : throw new FramesException(
                "AGGREGATE_EXPRESSION_REQUIRED_FOR_PIVOT", $"PIVOT needs an aggregate, and {result.Name} is none.");
    }

    private (Expression Value, string Label) Value(Expression syntax, DataType type)
    {
        var value = QueryEnvironment.ValueOf(_scope.Resolve(syntax)) ?? throw new FramesException(
            "NON_LITERAL_PIVOT_VALUES", "The values of PIVOT must be constants.").At(syntax);
        if (!_scope.Environment.CanCast(value.Type, type))
        {
            throw new FramesException(
                "PIVOT_VALUE_DATA_TYPE_MISMATCH",
                $"A value of PIVOT is {value.Type.Sql}, but its column is {type.Sql}.");
        }

        var label = (syntax as Aliased)?.Names[0]
            ?? ConstantEvaluator.Evaluate(Binding.ExplicitCast(value, DataTypes.String));
        return (Binding.ImplicitCast(value, type), label as string ?? "null");
    }

    /// <summary>
    /// A result over the rows that match. As in Spark, if all results are numbers, even a count of no rows is null.
    /// </summary>
    private Expression Cell(Expression result, Expression matches, bool areNumbers)
    {
        var cell = result.TransformUp(node => node is ColumnRef column ? Restrict(CallOf(column)) : node);
        if (!areNumbers)
        {
            return cell;
        }

        var hasRows = Binding.Call(">", Restrict((AggregateCall)Binding.Call("count")), Literal.Of(0L));
        return CaseWhen.If(hasRows, cell, Literal.Null(cell.Type));

        ColumnRef Restrict(AggregateCall call) => _filtered.AddAggregate(
            call with { Filter = call.Filter is null ? matches : new And(call.Filter, matches) }, call.Function.Name);
    }

    private AggregateCall CallOf(ColumnRef column) =>
        (AggregateCall)_written.Aggregates.Single(alias => alias.Id == column.Id).Child;
}
