using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>The arguments of one call of a SQL function, by the place of their parameters.</summary>
internal sealed record FunctionArguments(SqlFunction Function, Seq<Expression> Values)
{
    /// <summary>Resolves a call's arguments, orders them, fills in defaults and casts each to its parameter.</summary>
    public static FunctionArguments Of(CallSyntax call, SqlFunction function, Scope scope)
    {
        var (positional, named) = CallResolver.SplitArguments(call);
        var (parameters, given) = (function.Parameters, CallResolver.ResolveArguments(positional, scope));
        var lacksSome = named.IsEmpty && parameters.Skip(given.Count).Any(parameter => parameter.Default is null);
        if (lacksSome || given.Count > parameters.Count)
        {
            throw new FramesException(
                "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
                $"{function.Title} has {parameters.Count} parameters, but got {given.Count} arguments.");
        }

        var values = parameters.Select((_, i) => given.ElementAtOrDefault(i)).ToArray();
        foreach (var argument in named)
        {
            var place = PlaceOf(argument.Name, function, scope.Environment) ?? throw new FramesException(
                "UNRECOGNIZED_PARAMETER_NAME", $"{function.Title} has no parameter {argument.Name}.");
            values[place] = values[place] is null ? scope.Resolve(argument.Operands[0]) : throw new FramesException(
                "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT", $"{function.Title} was given {argument.Name} twice.");
        }

        return new(function, [.. parameters.Zip(values, Fit)]);

        Expression Fit(ColumnSyntax parameter, Expression? value) => value switch
        {
            null => SqlFunctionResolver.DefaultOf(parameter, function, scope.Environment),
            UnboundLambda => throw new FramesException(
                "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION", $"{function.Title} takes no lambda."),
            _ => scope.Binding.ImplicitCast(value, parameter.Type!),
        };
    }

    /// <summary>The argument that a name starts with, which the function's name may precede, or null.</summary>
    public Expression? Find(Seq<string> name, QueryEnvironment environment)
    {
        var at = name.Count > 1 && environment.SameName(name[0], Function.Name[^1]) ? 1 : 0;
        if (PlaceOf(name[at], Function, environment) is not { } place)
        {
            return null;
        }

        // To a subquery in the body, the caller's columns are outer ones.
        var value = environment.Outer?.Import(Values[place]) ?? Values[place];
        return environment.ReadFields(value, name[(at + 1)..]);
    }

    private static int? PlaceOf(string name, SqlFunction function, QueryEnvironment environment) =>
        environment.PlaceOf(name, function.Parameters.Select(parameter => parameter.Name));
}
