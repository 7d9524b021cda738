using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves the pipe operators that are more than a clause of SELECT.</summary>
internal static class PipeResolver
{
    /// <summary>A dropped or replaced column can still be read through the name of its table.</summary>
    public static Resolved Drop(Select drop, QueryEnvironment environment)
    {
        var input = environment.Resolve(drop.Input);
        var kept = StarExpansion.Expand(drop.Items[0], new Scope(environment, input, Clause.Select))!.Value.Map(
            column => column.ToColumn());
        return input with { Columns = kept, Hidden = [.. input.Columns.Except(kept), .. input.Hidden] };
    }

    public static Resolved Replace(ReplaceColumn replace, QueryEnvironment environment)
    {
        var input = environment.Resolve(replace.Input);
        var old = new ColumnIndex(input.Columns, environment).FindColumn(replace.Column.Parts)?.Column
            ?? throw Suggestions.UnresolvedColumn(replace.Column.Parts, input.Columns);
        var extended = environment.Resolve(new Select(
            [.. input.Columns, .. input.Hidden, new Aliased(replace.Value, [old.Name])],
            [input])
        { PipeOperator = "SET" });
        return new(extended.Plan, input.Columns.Map(column =>
            column == old ? extended.Columns[^1] : column))
        { Hidden = [old, .. input.Hidden] };
    }

    public static Resolved Aggregate(PipeAggregate aggregate, QueryEnvironment environment)
    {
        var input = environment.Resolve(aggregate.Input);
        var keys = aggregate.Keys.Map(key => key switch
        {
            Literal { Value: int place, Type: IntegerType } => place >= 1 && place <= input.Columns.Count
                ? input.Columns[place - 1]
                : throw new FramesException(
                    "GROUP_BY_POS_OUT_OF_RANGE",
                    $"GROUP BY {place} is outside the input, which has {input.Columns.Count} columns."),
            CallSyntax { SimpleName: "rollup" or "cube" } => throw new FramesException(
                "UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE", "|> AGGREGATE has no ROLLUP or CUBE."),
            _ => key,
        });
        if (aggregate.Aggregates.FirstOrDefault(item => !item.Contains(IsAggregate)) is { } plain)
        {
            throw new FramesException(
                "PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION",
                $"{plain} holds no aggregate.")
            { Position = plain.Position };
        }

        var select = new Select(
            [.. keys, .. aggregate.Aggregates],
            [input])
        { GroupBy = keys.IsEmpty ? null : new GroupBy(keys.Map(Unambiguous)) };
        return environment.Resolve(select);

        static bool IsAggregate(Expression node) =>
            node is CallSyntax { SimpleName: { } name, Over: null } && FunctionRegistry.IsAggregate(name);

        // A key that holds a subquery or chance must be the very expression that the list has, so it goes by its alias.
        Expression Unambiguous(Expression key) =>
            key is Aliased aliased && aliased.Child.Contains(node => node is SubquerySyntax)
                ? new ColumnName(aliased.Names)
                : key;
    }
}
