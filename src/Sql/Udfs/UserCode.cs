using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Sql.Codecs;

namespace Frames.Sql.Udfs;

/// <summary>Makes SQL functions of the user's C# code.</summary>
internal static class UserCode
{
    /// <summary>Runs the user's code. What it throws becomes the cause of an error that names the function.</summary>
    public static T Run<T>(string function, Func<T> code)
    {
        try
        {
            return code();
        }
        catch (Exception cause) when (cause is not (OperationCanceledException or FramesException
            or OutOfMemoryException))
        {
            throw new FramesException(
                "FAILED_EXECUTE_UDF", $"{function} threw {cause.GetType().Name}: {cause.Message}", cause);
        }
    }

    public static HostFunction Scalar(RowFunction function, bool isDeterministic)
    {
        var (type, parameters) = (CodecFactory.For(function.Result).Type, function.Parameters.Map(CodecFactory.For));
        return new(function.Name, IsAggregate: false, (arguments, binding) => new Call(
            new ScalarFunction(function.Name, type, () => function.Run)
            {
                Nulls = NullRule.Custom,
                Variant = function,
                IsDeterministic = isDeterministic,
                RunsForEachRow = function.MayVary || arguments.All(argument => argument.IsFoldable),
            },
            Conform(function.Name, arguments, parameters, binding)));
    }

    /// <summary>The arguments, in the types that the codecs of the parameters read.</summary>
    public static Seq<Expression> Conform(
        string function, Seq<Expression> arguments, Seq<Codec> parameters, BindingContext binding)
    {
        if (arguments.Count != parameters.Count)
        {
            throw new FramesException(
                "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
                $"{function} takes {parameters.Count} arguments, not {arguments.Count}.");
        }

        // A lambda that converts the elements of an argument comes after those that the call stands in.
        var depth = arguments.SelectMany(argument => argument.Nodes()).OfType<LambdaVariable>()
            .Select(variable => variable.Slot + 1);
        var (conformance, slots) = (new Conformance(binding), depth.DefaultIfEmpty().Max());
        return
        [
            .. arguments.Select((argument, i) =>
                conformance.Value(argument, parameters[i], $"argument {i + 1} of {function}", slots))
        ];
    }
}
