using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Functions;

/// <summary>Matches a request to one of a function's overloads, casts the arguments, and checks the clauses.</summary>
internal static class FunctionBinder
{
    public static Expression Bind(Function[] overloads, FunctionRequest request, BindingContext context)
    {
        var arguments = request.NamedArguments.IsEmpty ? request.Arguments : PlaceNamed(overloads[0], request);
        var function = Choose(overloads, arguments, request, context);
        Refuse(request.IgnoreNulls is not null && !function.Clauses.HasFlag(Clauses.NullTreatment), "IGNORE NULLS");
        Refuse(!request.WithinGroup.IsEmpty && !function.Clauses.HasFlag(Clauses.WithinGroup), "WITHIN GROUP");

        arguments = Coerce(function.Signature, arguments, request, context);
        var call = new FunctionCall(function, request, arguments, context);
        var bound = function.Bind(call);
        Refuse(request.IsDistinct && bound is not AggregateCall, "DISTINCT");
        Refuse(request.Filter is not null && bound is not AggregateCall, "FILTER");
        return bound.WithSpelling(call);

        void Refuse(bool isUsed, string clause)
        {
            if (isUsed)
            {
                throw Error(request, "INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", $"does not take {clause}");
            }
        }
    }

    private static Function Choose(
        Function[] overloads, Seq<Expression> arguments, FunctionRequest request, BindingContext context)
    {
        var candidates = Array.FindAll(overloads, overload => overload.Signature.Takes(arguments.Count));
        if (candidates.Length == 0)
        {
            var arities = string.Join(", or ", overloads.Select(overload => overload.Signature.Arity).Distinct());
            var wanted = arities == "1" ? "1 argument" : $"{arities} arguments";
            throw Error(request, "WRONG_NUM_ARGS.WITHOUT_SUGGESTION", $"takes {wanted}, not {arguments.Count}");
        }

        return candidates.Length == 1 ? candidates[0]
            : FirstThat((parameter, type) => type is NullType || parameter.Accepts(type))
            ?? FirstThat((parameter, type) => parameter.Target(type, context) is not null)
            ?? candidates[0];

        Function? FirstThat(Func<Parameter, DataType, bool> takes) => Array.Find(
            candidates,
            overload =>
                arguments.Index().All(argument => takes(overload.Signature[argument.Index], argument.Item.Type)));
    }

    private static Seq<Expression> Coerce(
        Signature signature, Seq<Expression> given, FunctionRequest request, BindingContext context)
    {
        var arguments = signature.WithDefaults(given).Span.ToArray();
        var texts = new List<int>();
        for (var i = 0; i < arguments.Length; i++)
        {
            var (parameter, argument) = (signature[i], arguments[i]);
            if (argument is UnboundLambda && !parameter.IsLambda)
            {
                throw Error(
                    request,
                    "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
                    $"takes no lambda as {parameter.Name}");
            }

            var target = parameter.Target(argument.Type, context) ?? throw Error(
                request, "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
                $"needs {parameter.Expected} as {parameter.Name}, but {argument} is {argument.Type.Sql}");
            arguments[i] = parameter.IsConstant && !argument.IsFoldable
                ? throw Error(request, "DATATYPE_MISMATCH.NON_FOLDABLE_INPUT", $"needs a constant as {parameter.Name}")
                : context.ImplicitCast(argument, target);
            if (target is StringType && parameter.Types[0].Name is not ("any" or "lambda" or "orderable"))
            {
                texts.Add(i);
            }
        }

        var unified = context.UnifyCollations([.. texts.Select(i => arguments[i])]);
        for (var i = 0; i < texts.Count; i++)
        {
            arguments[texts[i]] = unified[i];
        }

        return new(arguments);
    }

    private static Seq<Expression> PlaceNamed(Function function, FunctionRequest request)
    {
        if (!function.Clauses.HasFlag(Clauses.Names))
        {
            throw Error(request, "NAMED_PARAMETERS_NOT_SUPPORTED", "does not take arguments by name");
        }

        var parameters = function.Signature.Parameters;
        var placed = new Expression?[Math.Max(parameters.Length, request.Arguments.Count)];
        request.Arguments.Span.CopyTo(placed!);
        foreach (var (name, value) in request.NamedArguments)
        {
            var index = Array.FindIndex(parameters, each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (index < 0)
            {
                throw Error(request, "UNRECOGNIZED_PARAMETER_NAME", $"has no parameter {name}");
            }

            placed[index] = placed[index] is null
                ? value
                : throw Error(request, "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT", $"was given {name} twice");
        }

        return [.. placed.Select((value, i) => value ?? parameters[i].Default ?? throw Missing(parameters[i]))];

        FramesException Missing(Parameter parameter) =>
            Error(request, "REQUIRED_PARAMETER_NOT_FOUND", $"needs a value for {parameter.Name}");
    }

    private static FramesException Error(FunctionRequest request, string errorClass, string predicate) =>
        new(errorClass, $"The function {request.Name} {predicate}.");
}
