using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Sends each kind of query node to its resolver, and resolves the simplest kinds itself.</summary>
internal static class QueryResolver
{
    public static Resolved Resolve(Plan query, QueryEnvironment environment) => query switch
    {
        Resolved resolved => resolved,
        TableName table => TableResolver.Resolve(table, environment),
        FilePath files =>
            new(environment.Analyzer.Catalog.OpenFiles(null, files.Path, files.Options, environment.Conf)!),
        InlineTable values => InlineTableResolver.Resolve(values, environment),
        TableFunction function => TableFunctionResolver.Resolve(function, environment),
        TableAlias alias => Alias(alias, environment),
        Select { PipeOperator: "DROP" } drop => PipeResolver.Drop(drop, environment),
        Select select => SelectResolver.Resolve(select, null, environment),
        Where where => Filter(where, environment),
        OrderBy orderBy => SortResolver.Resolve(orderBy, environment),
        DistributeBy distribute =>
            HintResolver.Repartition(environment.Resolve(distribute.Input), distribute.Keys, null, environment),
        LimitSyntax limit => Limit(limit, environment),
        JoinSyntax join => JoinResolver.Resolve(join, environment),
        SetOperation operation => SetOperationResolver.Resolve(operation, environment),
        With with => CteResolver.Resolve(with, environment),
        WithWindows windows => (environment with { Windows = windows.Windows }).Resolve(windows.Input),
        Hinted hint => HintResolver.Resolve(hint, environment),
        LateralView view => GeneratorResolver.Resolve(view, environment),
        SampleSyntax sample => Sample(sample, environment),
        Pivot pivot => PivotResolver.Resolve(pivot, environment),
        Unpivot unpivot => PivotResolver.Resolve(unpivot, environment),
        PipeBoundary boundary => environment.Resolve(boundary.Input),
        ReplaceColumn replace => PipeResolver.Replace(replace, environment),
        PipeAggregate aggregate => PipeResolver.Aggregate(aggregate, environment),
        _ => new(query),
    };

    private static Resolved Alias(TableAlias alias, QueryEnvironment environment)
    {
        var input = environment.Resolve(alias.Input);
        return alias.Columns.IsEmpty || alias.Columns.Count == input.Columns.Count
            ? HintResolver.Mark(input.Named([alias.Name], alias.Columns), alias.Name, environment)
            : throw new FramesException(
                alias.Input is TableFunction ? "NUM_TABLE_VALUE_ALIASES_MISMATCH" : "ASSIGNMENT_ARITY_MISMATCH",
                $"{Names.Quote(alias.Name)} has {input.Columns.Count} columns, "
                + $"but {alias.Columns.Count} names are given.");
    }

    private static Resolved Filter(Where where, QueryEnvironment environment)
    {
        var input = environment.Resolve(where.Input);
        return input with
        {
            Plan = new Filter(new Scope(environment, input, Clause.Where).ResolveCondition(where.Condition), input.Plan)
        };
    }

    private static Resolved Limit(LimitSyntax limit, QueryEnvironment environment)
    {
        var input = environment.Resolve(limit.Input);
        var (count, offset) = (Rows(limit.Count, "LIMIT"), Rows(limit.Offset, "OFFSET"));
        return input with
        {
            Plan = count is null && offset is null
                ? CteResolver.WithoutRowLimit(input.Plan)
                : new Limit(count, offset ?? 0, input.Plan),
        };

        int? Rows(Expression? amount, string clause) => amount is null ? null : environment.Fold(amount) switch
        {
            { Value: int rows and >= 0, Type: IntegerType } => rows,
            var other => throw new FramesException(
                "INVALID_LIMIT_LIKE_EXPRESSION."
                    + (other is null ? "IS_UNFOLDABLE"
                        : other.Type is not IntegerType ? "DATA_TYPE"
                        : other.Value is null ? "IS_NULL"
                        : "IS_NEGATIVE"),
                $"{clause} needs a constant INT that is not negative.")
            { Position = amount.Position },
        };
    }

    private static Resolved Sample(SampleSyntax sample, QueryEnvironment environment)
    {
        var input = environment.Resolve(sample.Input);
        return input with
        {
            Plan = new Sample(
            0, sample.Fraction, WithReplacement: false, sample.Seed ?? Random.Shared.NextInt64(), input.Plan)
        };
    }
}
