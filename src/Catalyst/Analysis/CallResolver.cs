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

/// <summary>Resolves calls by name, and hands the aggregates and windows among them to their SELECT.</summary>
internal static class CallResolver
{
    public static readonly Setting<bool> ParameterlessCount =
        Setting.Boolean("spark.sql.legacy.allowParameterlessCount", false, "Whether count() is 0, and not an error.");

    public static readonly Setting<bool> CountTableStar = Setting.Boolean(
        "spark.sql.legacy.allowStarWithSingleTableIdentifierInCount",
        false,
        "Whether count(t.*) counts rows with no null, and is not an error.");

    public static bool IsCastName(string? name) =>
        name is "boolean" or "tinyint" or "smallint" or "int" or "bigint" or "float"
            or "double" or "decimal" or "date" or "timestamp" or "binary" or "string";

    public static Expression Resolve(CallSyntax call, Scope scope) => ResolveWithGenerators(call, scope) switch
    {
        Generator generator => throw new FramesException(
            scope.Clause == Clause.Select
                ? "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS"
                : "UNSUPPORTED_GENERATOR.OUTSIDE_SELECT",
            $"{generator.Name} makes rows, so it must be a whole item of a SELECT list, "
            + $"or stand in FROM or LATERAL VIEW."),
        var value => value,
    };

    /// <summary>Resolves a call in a place where it may be a generator.</summary>
    public static Expression ResolveWithGenerators(CallSyntax call, Scope scope)
    {
        if (call.SimpleName is "grouping" or "grouping_id")
        {
            return Grouping(call, scope);
        }

        if (SqlFunctionResolver.Find(call, scope.Environment) is { } function)
        {
            return SqlFunctionResolver.ResolveScalar(function, call, scope);
        }

        if (call.Over is not null)
        {
            return WindowResolver.Resolve(call, scope);
        }

        // What an aggregate reads is resolved against the input rows, where the aliases of the SELECT list do not
        // exist.
        var isAggregate = FunctionRegistry.IsAggregate(BuiltInName(call));
        var inner = !isAggregate ? scope : scope with
        {
            Clause = Clause.AggregateArgument,
            AllowsAggregates = false,
            AllowsWindows = false,
            PreferredAliases = null,
            Aliases = name => RefuseAlias(name, scope),
        };
        return Bind(call, inner) switch
        {
            AnalyticCall analytic => throw new FramesException(
                "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", $"{analytic.Name} needs an OVER clause."),
            var bound when isAggregate =>
                bound.TransformUp(node => node is AggregateCall aggregate ? Collect(aggregate, scope) : node),
            var bound => bound,
        };
    }

    /// <summary>Resolves the arguments and clauses of a call of a built-in function, and binds it.</summary>
    public static Expression Bind(CallSyntax call, Scope scope)
    {
        var name = BuiltInName(call);
        var (positional, named) = SplitArguments(call);
        var arguments = name switch
        {
            "count" => CountArguments(call, positional, scope),
            "struct" =>
                [.. positional.SelectMany(item =>
                    StarExpansion.Expand(item, scope)?.Map(field => (Expression)field) ?? [Field(item, scope)])],
            _ => ResolveArguments(positional, scope),
        };
        var request = new FunctionRequest(name, arguments)
        {
            NamedArguments = named.Map(argument => (argument.Name, scope.Resolve(argument.Operands[0]))),
            IsDistinct = call.IsDistinct,
            IgnoreNulls = call.IgnoreNulls,
            WithinGroup = call.WithinGroup.Map(order => order with { Child = scope.Resolve(order.Child) }),
            Filter = call.Filter is { } filter ? AggregateFilter(filter, scope) : null,
        };
        return FunctionRegistry.Bind(request, scope.Binding);
    }

    public static Seq<Expression> ResolveArguments(Seq<Expression> arguments, Scope scope) =>
        [.. arguments.SelectMany(argument => argument switch
        {
            Star => StarExpansion.Expand(argument, scope)!.Value.Map(column => column.Unaliased()),
            LambdaSyntax lambda =>
                [new UnboundLambda(lambda.Parameters.Count, types => BindLambda(lambda, types, scope))],
            _ => [scope.Resolve(argument)],
        })];

    public static (Seq<Expression> Positional, Seq<NamedArgument> Named) SplitArguments(CallSyntax call)
    {
        var count = call.Operands.TakeWhile(argument => argument is not NamedArgument).Count();
        return (call.Operands[..count], call.Operands[count..].Map(argument => argument as NamedArgument
            ?? throw new FramesException(
                "UNEXPECTED_POSITIONAL_ARGUMENT", "After an argument with a name, all must have names.")));
    }

    /// <summary>The name of the built-in function that a call means. It throws if there is none.</summary>
    private static string BuiltInName(CallSyntax call) =>
        call.SimpleName is { } name && FunctionRegistry.Find(name) is not null
            ? name
            : throw new FramesException(
                "UNRESOLVED_ROUTINE",
                $"There is no function {Names.Quote(call.Name)}.{Suggestions.Nearest(call.Name[^1], FunctionRegistry.Names)}");

    /// <summary>An argument of <c>struct</c>, whose alias or last name becomes that of its field.</summary>
    private static Expression Field(Expression item, Scope scope) => (item, scope.Resolve(item)) switch
    {
        (Aliased aliased, var value) => new Alias(value, aliased.Names[0]),
        (ColumnName, ColumnRef column) => column,
        (ColumnName name, var value) => new Alias(value, name.Parts[^1]),

        // The column that stands for an aggregate or window does not name a field.
        (_, ColumnRef column) when scope.Calls?.Produces(column) == true => new Coalesce([column]),
        var (_, value) => value,
    };

    private static Seq<Expression> CountArguments(CallSyntax call, Seq<Expression> arguments, Scope scope) =>
        arguments switch
        {
            [Star { Target: [], Except: [] } or Literal { Value: 1 }] when !call.IsDistinct => [],
            [] when scope.Environment.Conf.Get(ParameterlessCount) => [Literal.Null(DataTypes.Null)],
            [] => throw new FramesException(
                "WRONG_NUM_ARGS.WITH_SUGGESTION", "count needs an argument. Write count(*) to count rows."),
            [Star { Target: [var table] }]
                when !scope.Environment.Conf.Get(CountTableStar) && scope.FindColumn([table]) is null =>
                throw new FramesException(
                    "INVALID_USAGE_OF_STAR_OR_REGEX",
                    $"count({table}.*) is unclear. Write count(*), or name the columns."),
            _ => ResolveArguments(arguments, scope),
        };

    private static Lambda BindLambda(LambdaSyntax lambda, Seq<DataType> types, Scope scope)
    {
        if (types.Count != lambda.Parameters.Count)
        {
            throw new FramesException(
                "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
                $"This lambda needs {types.Count} parameters, not {lambda.Parameters.Count}.");
        }

        if (lambda.Parameters.Distinct(scope.Environment.NameComparer).Count() < types.Count)
        {
            throw new FramesException(
                "INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES", "The parameters of a lambda need different names.");
        }

        var parameters = lambda.Parameters.Select((name, i) =>
            new LambdaVariable(name, types[i], scope.LambdaVariables.Count + i)).ToSeq();
        return new(
            parameters,
            (scope with { LambdaVariables = [.. scope.LambdaVariables, .. parameters] }).Resolve(lambda.Operands[0]));
    }

    private static Expression AggregateFilter(Expression filter, Scope scope) =>
        (scope with { Clause = Clause.AggregateFilter, AllowsAggregates = false, AllowsWindows = false })
            .Resolve(filter) switch
        {
            { Type: not BooleanType } =>
                throw new FramesException("INVALID_AGGREGATE_FILTER.NOT_BOOLEAN", "FILTER needs a BOOLEAN condition."),
            { IsDeterministic: false } => throw new FramesException(
                "INVALID_AGGREGATE_FILTER.NON_DETERMINISTIC", "FILTER cannot depend on chance."),
            var condition => condition,
        };

    private static Expression? RefuseAlias(Seq<string> name, Scope scope) =>
        scope.Clause == Clause.Select && scope.Aliases?.Invoke(name) is not null
            ? throw new FramesException(
                "UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_AGGREGATE_FUNC",
                $"An aggregate cannot read the alias {Names.Quote(name)} of its own SELECT.")
            : scope.PreferredAliases?.Invoke(name) is { } alias ? scope.Calls?.Inline(alias) : null;

    private static ColumnRef Grouping(CallSyntax call, Scope scope)
    {
        if (call.SimpleName == "grouping" && call.Operands.Count != 1)
        {
            throw new FramesException("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "grouping takes one argument.");
        }

        var keys = call.Operands.Map(
            (scope with { PreferredAliases = null, Aliases = scope.PreferredAliases ?? scope.Aliases }).Resolve);
        return scope is { Calls: { } calls, AllowsAggregates: true }
            ? calls.AddGroupingMark(
                keys.Map(calls.Inline),
                call.SimpleName == "grouping_id",
                $"{call.SimpleName}({keys.Map(scope.Binding.NameOf)})")
            : throw GroupingSets.MarkWithoutSets();
    }

    /// <summary>Gives an aggregate to the query whose rows it reads, and returns the column of its result.</summary>
    private static Expression Collect(AggregateCall call, Scope scope)
    {
        if (call.Contains(node => node is OuterRef))
        {
            return SubqueryResolver.CollectOuterAggregate(call, scope);
        }

        var name = scope.Binding.NameOf(call);
        return scope.Clause switch
        {
            _ when call.References.Any(column => scope.Calls?.Produces(column) == true) => throw Nested(),
            _ when scope is { Calls: { } calls, AllowsAggregates: true } => calls.AddAggregate(call, name),
            Clause.AggregateArgument => throw Nested(),
            Clause.AggregateFilter => throw new FramesException(
                "INVALID_AGGREGATE_FILTER.CONTAINS_AGGREGATE", $"FILTER cannot hold the aggregate {name}."),
            Clause.Where => throw new FramesException(
                "INVALID_WHERE_CONDITION", $"WHERE cannot hold the aggregate {name}. Use HAVING."),
            Clause.GroupBy =>
                throw new FramesException("GROUP_BY_AGGREGATE", $"GROUP BY cannot hold the aggregate {name}."),
            Clause.Values =>
                throw new FramesException(
                    "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
                    $"VALUES cannot hold the aggregate {name}."),
            Clause.Select => throw new FramesException(
                "PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION",
                $"This pipe operator cannot hold the aggregate {name}. Use |> AGGREGATE."),
            _ => throw new FramesException("UNSUPPORTED_EXPR_FOR_OPERATOR", $"The aggregate {name} cannot stand here."),
        };

        static FramesException Nested() =>
            new(
                "NESTED_AGGREGATE_FUNCTION",
                "An aggregate cannot be the argument of another. Put the inner one in a subquery.");
    }
}
