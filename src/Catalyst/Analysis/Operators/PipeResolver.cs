using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Operators;

/// <summary>
/// Resolves the pipe operators that are more than a clause of SELECT. A column that one of them drops or replaces can
/// still be read through the name of its table.
/// </summary>
internal static class PipeResolver
{
    public static Resolved Resolve(AddColumnsSyntax add, QueryEnvironment environment) =>
        add.Items.FirstOrDefault(item => item is Star) is { } star
            ? throw new FramesException("INVALID_USAGE_OF_STAR_OR_REGEX", "EXTEND cannot take a *.").At(star)
            : Extend(environment.Resolve(add.Input), add.Items, environment);

    public static Resolved Resolve(DropColumnsSyntax drop, QueryEnvironment environment)
    {
        var input = environment.Resolve(drop.Input);
        var dropped = drop.Columns.Map(name => Column(name, input, environment));
        return input with
        {
            Columns = [.. input.Columns.Where(column => !dropped.Contains(column))],
            Hidden = [.. dropped, .. input.Hidden],
        };
    }

    public static Resolved Resolve(ReplaceColumn replace, QueryEnvironment environment)
    {
        var input = environment.Resolve(replace.Input);
        var old = Column(replace.Column, input, environment);
        var extended = Extend(input, [new Aliased(replace.Value, [old.Name])], environment);
        return extended with
        {
            Columns = input.Columns.Map(column => column == old ? extended.Columns[^1] : column),
            Hidden = [old, .. input.Hidden],
        };
    }

    public static Resolved Resolve(PipeAggregate aggregate, QueryEnvironment environment)
    {
        if (aggregate.Aggregates.FirstOrDefault(item => !item.Contains(CallResolver.IsAggregate)) is { } plain)
        {
            throw new FramesException(
                "PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION",
                $"{plain} holds no aggregate.").At(plain);
        }

        var input = environment.Resolve(aggregate.Input);
        var keys = aggregate.Keys.Map(key => Key(key, input));
        var groupBy = keys.IsEmpty ? null : new GroupBy(keys);
        return environment.Resolve(new Select([.. keys, .. aggregate.Aggregates], [input]) { GroupBy = groupBy });
    }

    private static Resolved Extend(Resolved input, Seq<Expression> items, QueryEnvironment environment)
    {
        var select = new Select([.. input.Hidden, .. input.Columns, .. items], [input]) { IsPipeStep = true };
        var extended = environment.Resolve(select);
        return extended with { Columns = extended.Columns[input.Hidden.Count..], Hidden = input.Hidden };
    }

    private static ColumnRef Column(ColumnName name, Resolved input, QueryEnvironment environment) =>
        new ColumnIndex(input.Columns, environment).FindColumn(name.Parts)?.Column
            ?? throw Suggestions.UnresolvedColumn(name.Parts, input.Columns).At(name);

    /// <summary>Here a number is a place in the input, and not in the result.</summary>
    private static Expression Key(Expression key, Resolved input) => key switch
    {
        Literal { Value: int place, Type: IntegerType } =>
            input.Columns.ElementAtOrDefault(place - 1) ?? throw new FramesException(
                "GROUP_BY_POS_OUT_OF_RANGE",
                $"GROUP BY {place} is outside the input, which has {input.Columns.Count} columns."),
        CallSyntax { SimpleName: "rollup" or "cube" } => throw new FramesException(
            "UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE", "|> AGGREGATE has no ROLLUP or CUBE."),
        _ => key,
    };
}
