using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>Puts the body of a function that is written in SQL in the place of a call.</summary>
internal static class SqlFunctionResolver
{
    /// <summary>The function that a call names, unless that is a built-in one.</summary>
    public static SqlFunction? Find(CallSyntax call, QueryEnvironment environment)
    {
        if (call.SimpleName is { } name && FunctionRegistry.Find(name) is not null)
        {
            return null;
        }

        var function = environment.Analyzer.Catalog.FindFunction(call.Name, environment.Names);
        if (function is { IsTemporary: true })
        {
            environment.Analyzer.TemporaryObjects.Add(function.Name[0]);
        }

        return function;
    }

    public static Expression ResolveScalar(SqlFunction function, CallSyntax call, Scope scope)
    {
        if (function.ReturnsTable)
        {
            throw new FramesException(
                "NOT_A_SCALAR_FUNCTION", $"{function.Title} returns a table, so belongs in FROM.");
        }

        var arguments = FunctionArguments.Of(call, function, scope);
        var value = ScalarBody(arguments, scope.Environment, scope.LambdaVariables);
        var written = arguments.Values.Take(call.Operands.Count).Select(scope.Binding.NameOf).ToSeq();
        return value with { Spelling = _ => $"{string.Join('.', function.Name)}({written})" };
    }

    public static Resolved ResolveTable(SqlFunction function, CallSyntax call, QueryEnvironment environment)
    {
        if (!function.ReturnsTable)
        {
            throw new FramesException("NOT_A_TABLE_FUNCTION", $"{function.Title} returns one value, and no table.");
        }

        var arguments =
            FunctionArguments.Of(call, function, new Scope(environment, Resolved.OneRow, Clause.Standalone));
        return TableBody(arguments, environment).Named(function.Name);
    }

    /// <summary>Resolves a new function for unknown arguments, which checks it, and gives its result columns.</summary>
    public static Seq<ColumnSyntax> InferResults(SqlFunction function, QueryEnvironment environment)
    {
        environment = environment with { IsDefining = true };
        foreach (var parameter in function.Parameters.Where(parameter => parameter.Default is not null))
        {
            DefaultOf(parameter, function, environment);
        }

        var unknown =
            function.Parameters.Select(parameter => new OuterRef(new ColumnRef(parameter.Name, parameter.Type!)));
        var arguments = new FunctionArguments(function, [.. unknown]);
        return function.ReturnsTable
            ? TableBody(arguments, environment).Columns.Map(column => new ColumnSyntax(column.Name, column.Type))
            : [new ColumnSyntax("result", ScalarBody(arguments, environment, []).Type)];
    }

    public static Expression DefaultOf(ColumnSyntax parameter, SqlFunction function, QueryEnvironment caller)
    {
        var text = parameter.Default ?? throw new FramesException(
            "REQUIRED_PARAMETER_NOT_FOUND", $"{function.Title} needs a value for {parameter.Name}.");
        var environment = Enter(function, caller);
        var value = environment.ResolveStandalone(environment.Reader.ReadExpression(text));
        return environment.Binding.ExplicitCast(value, parameter.Type!);
    }

    private static QueryEnvironment Enter(SqlFunction function, QueryEnvironment caller) => caller.Enter(
        function.Body, function.Title, function.IsTemporary || caller.IsDefining, "CYCLIC_FUNCTION_REFERENCE");

    private static Expression ScalarBody(
        FunctionArguments arguments, QueryEnvironment caller, Seq<LambdaVariable> around)
    {
        var function = arguments.Function;
        var environment = Enter(function, caller) with { Arguments = arguments };
        var body = WithoutSelect(environment.Reader.ReadExpression(function.Body.Text));

        // The variables of the caller's lambdas keep their slots, but the body must not see their names.
        var hidden = around.Map(variable => variable with { Name = "" });
        var value = new Scope(environment, Resolved.OneRow, Clause.Standalone) { LambdaVariables = hidden }
            .Resolve(body);
        return environment.Binding.ExplicitCast(value, function.Results is [var result] ? result.Type! : value.Type);
    }

    /// <summary><c>SELECT x + 1</c> is just <c>x + 1</c>, which may stand where a subquery may not.</summary>
    private static Expression WithoutSelect(Expression body)
    {
        var query = body is SubquerySyntax { Kind: SubqueryKind.Scalar } subquery ? subquery.Query : null;
        return query is Select { Items: [var only], Input: LocalRelation, GroupBy: null, Having: null }
            && !only.Contains(node => node is CallSyntax { Over: not null } || CallResolver.IsAggregate(node))
            ? only
            : body;
    }

    private static Resolved TableBody(FunctionArguments arguments, QueryEnvironment caller)
    {
        var (function, results) = (arguments.Function, arguments.Function.Results);
        var environment = Enter(function, caller) with { Arguments = arguments };
        var query = environment.Resolve(environment.Reader.ReadQuery(function.Body.Text));
        if (results.IsEmpty)
        {
            return query;
        }

        if (results.Count != query.Columns.Count)
        {
            throw new FramesException(
                "USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH",
                $"{function.Title} declares {results.Count} columns, but its query has {query.Columns.Count}.");
        }

        return query
            .Named([], results.Map(result => result.Name))
            .MapColumns((column, i) => environment.Binding.ImplicitCast(column, results[i].Type!));
    }
}
