using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>For functions that become an expression in which their first argument stands more than once.</summary>
internal static class SharedOperands
{
    /// <summary>Copies of a larger argument would double the size of the plan with each nested call.</summary>
    private const int LargestCopied = 200;

    /// <summary>
    /// Builds the expression. If the first argument is random or large, the arguments are computed once and passed to
    /// it as a lambda's parameters. That lambda reads nothing else, so its slots may hide those of any around it.
    /// </summary>
    public static Expression Sharing(this FunctionCall call, Func<FunctionCall, Expression> build)
    {
        if (call[0].IsDeterministic && !call[0].Nodes().Skip(LargestCopied).Any())
        {
            return build(call);
        }

        var parameters = call.Arguments.Select((value, i) => new LambdaVariable($"p{i}", value.Type, i)).ToSeq();
        var body = build(call.With([.. call.Arguments.Select((value, i) => value is Literal ? value : parameters[i])]));
        return call.With([.. call.Arguments, new Lambda(parameters, body)])
            .Returning(body.Type)
            .Written(parts => $"{call.Name}({parts[..^1]})")
            .SeeingNulls()
            .Kernel(input =>
                input.Lambdas[0](input.Arena, Selection.Range(0, input.RowCount, input.Arena), input.Arguments));
    }
}
