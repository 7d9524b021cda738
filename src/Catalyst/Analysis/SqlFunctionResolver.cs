using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>The arguments of one call of a SQL function, as its body sees them.</summary>
/// <param name="Function">The function.</param>
/// <param name="Values">The value of each parameter.</param>
/// <param name="Outer">
/// The outer query of the call. Under any other, the body reads its arguments from a subquery.
/// </param>
internal sealed record FunctionArguments(SqlFunction Function, Seq<Expression> Values, OuterQuery? Outer)
{
    public Expression? Find(Seq<string> name, QueryEnvironment environment)
    {
        var at = name.Count > 1 && environment.SameName(name[0], Function.Name[^1]) ? 1 : 0;
        var index = Function.Parameters.ToList().FindIndex(parameter => environment.SameName(parameter.Name, name[at]));
        if (index < 0)
        {
            return null;
        }

        var value = environment.Outer == Outer ? Values[index] : environment.Outer!.Import(Values[index]);
        return name[(at + 1)..].Aggregate(value, (parent, field) =>
            environment.Binding.Extract(parent, Literal.Of(field), environment.IsCaseSensitive));
    }
}

/// <summary>Puts the body of a function that is written in SQL in the place of a call.</summary>
internal static class SqlFunctionResolver
{
    /// <summary>The function that a call names, unless that is a built-in one.</summary>
    public static SqlFunction? Find(CallSyntax call, QueryEnvironment environment)
    {
        var function = call.SimpleName is { } name && FunctionRegistry.Find(name) is not null
            ? null
            : environment.Analyzer.Catalog.FindFunction(call.Name, environment.Names);
        if (function is { Name: [var temporary] })
        {
            environment.Analyzer.TemporaryObjects.Add(temporary);
        }

        return function;
    }

    public static Expression ResolveScalar(SqlFunction function, CallSyntax call, Scope scope)
    {
        if (function.ReturnsTable)
        {
            throw new FramesException(
                "NOT_A_SCALAR_FUNCTION", $"{Names.Quote(function.Name)} returns a table, so it belongs in FROM.");
        }

        var arguments = Arguments(function, call, scope);
        var value = ScalarBody(function, arguments, scope.Environment, scope.LambdaVariables);

        // A cast to its own type that only gives the call its name in the output.
        var name = $"{string.Join('.', function.Name)}({arguments.Take(call.Operands.Count).Select(scope.Binding.NameOf).ToSeq()})";
        return scope.Binding.ExplicitCast(value, value.Type) is Call cast
            ? cast with { Function = cast.Function with { Notation = _ => name } }
            : value;
    }

    public static Resolved ResolveTable(SqlFunction function, CallSyntax call, QueryEnvironment environment) =>
        function.ReturnsTable
            ? TableBody(
                function,
                Arguments(function, call, new Scope(environment, Resolved.OneRow, Clause.Standalone)),
                environment).Named(function.Name)
            : throw new FramesException(
                "NOT_A_TABLE_FUNCTION", $"{Names.Quote(function.Name)} returns one value, so it cannot stand in FROM.");

    /// <summary>
    /// Resolves a function's body for unknown arguments, which checks it, and gives its result columns.
    /// </summary>
    public static Seq<ColumnSyntax> InferResults(SqlFunction function, QueryEnvironment environment)
    {
        environment = environment with { IsDefining = true };
        var arguments = function.Parameters.Map<Expression>(parameter =>
            new OuterRef(new ColumnRef(parameter.Name, parameter.Type!)));
        foreach (var parameter in function.Parameters.Where(parameter => parameter.Default is not null))
        {
            Default(function, parameter, environment);
        }

        return function.ReturnsTable
            ? TableBody(function, arguments, environment).Columns.Map(column =>
                new ColumnSyntax(column.Name, column.Type))
            : [new ColumnSyntax("result", ScalarBody(function, arguments, environment, []).Type)];
    }

    private static QueryEnvironment Enter(SqlFunction function, Seq<Expression> arguments, QueryEnvironment caller) =>
        caller.Enter(
            function.Body,
            Names.Quote(function.Name),
            function.Name.Count == 1 || caller.IsDefining,
            "CYCLIC_FUNCTION_REFERENCE") with
        {
            Arguments = new(function, arguments, null),
        };

    private static Expression ScalarBody(
        SqlFunction function, Seq<Expression> arguments, QueryEnvironment caller, Seq<LambdaVariable> lambdaVariables)
    {
        var environment = Enter(function, arguments, caller);
        var body = environment.Reader.ReadExpression(function.Body.Text);

        // The caller's lambda variables keep their slots, but the body must not see their names.
        var scope = new Scope(
            environment,
            Resolved.OneRow,
            Clause.Standalone)
        { LambdaVariables = lambdaVariables.Map(variable => variable with { Name = "" }) };
        var value = scope.Resolve(body is SubquerySyntax
        {
            Kind: SubqueryKind.Scalar, Query: Select
            {
                Items: [var only],
                Input: LocalRelation,
                GroupBy: null,
                Having: null
            },
        }
            && !only.Contains(node => node is CallSyntax { SimpleName: { } name } call
                && (call.Over is not null || FunctionRegistry.IsAggregate(name))) ? only : body);
        return function.Results is [var result] ? environment.Binding.ExplicitCast(value, result.Type!) : value;
    }

    private static Resolved TableBody(SqlFunction function, Seq<Expression> arguments, QueryEnvironment caller)
    {
        var environment = Enter(function, arguments, caller);
        var query = environment.Resolve(environment.Reader.ReadQuery(function.Body.Text));
        var results = function.Results;
        return results.IsEmpty ? query
            : results.Count == query.Columns.Count
                ? query.Named([], results.Map(result => result.Name))
                    .MapColumns((column, i) => column.Type == results[i].Type
                        ? column
                        : environment.Binding.ExplicitCast(column, results[i].Type!))
                : throw new FramesException(
                    "USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH",
                    $"{Names.Quote(function.Name)} declares {results.Count} columns, "
                    + $"but its query has {query.Columns.Count}.");
    }

    private static Seq<Expression> Arguments(SqlFunction function, CallSyntax call, Scope scope)
    {
        var (positional, named) = CallResolver.SplitArguments(call);
        var (parameters, title) = (function.Parameters, Names.Quote(function.Name));
        var values = CallResolver.ResolveArguments(positional, scope).ToList<Expression?>();
        if (values.Count > parameters.Count
            || (named.IsEmpty && parameters.Skip(values.Count).Any(parameter => parameter.Default is null)))
        {
            throw new FramesException(
                "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
                $"{title} has {parameters.Count} parameters, but got {values.Count} arguments.");
        }

        values.AddRange(new Expression?[parameters.Count - values.Count]);
        foreach (var argument in named)
        {
            var index = parameters.ToList()
                .FindIndex(parameter => scope.Environment.SameName(parameter.Name, argument.Name));
            values[Math.Max(
                index,
                0)] = index < 0
                    ? throw new FramesException(
                        "UNRECOGNIZED_PARAMETER_NAME", $"{title} has no parameter {argument.Name}.")
                    : values[index] is null ? scope.Resolve(argument.Operands[0])
                    : throw new FramesException(
                        "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT", $"{title} was given {argument.Name} twice.");
        }

        return [.. parameters.Select((parameter, i) =>
            values[i] is not { } value ? Default(function, parameter, scope.Environment)
                : scope.Environment.CanCast(value.Type, parameter.Type!)
                    ? scope.Binding.ImplicitCast(value, parameter.Type!)
                    : throw new FramesException(
                        "DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION",
                        $"{parameter.Name} of {title} is {parameter.Type!.Sql}, and cannot take {value.Type.Sql}."))];
    }

    private static Expression Default(SqlFunction function, ColumnSyntax parameter, QueryEnvironment caller)
    {
        var environment = Enter(function, [], caller) with { Arguments = null };
        var text = parameter.Default
            ?? throw new FramesException(
                "REQUIRED_PARAMETER_NOT_FOUND", $"{Names.Quote(function.Name)} needs a value for {parameter.Name}.");
        return environment.Binding.ExplicitCast(
            environment.ResolveStandalone(environment.Reader.ReadExpression(text)), parameter.Type!);
    }
}
