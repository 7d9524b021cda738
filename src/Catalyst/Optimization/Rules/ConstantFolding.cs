using Frames.Catalyst.Evaluation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Computes expressions whose operands are all literals.</summary>
internal static class ConstantFolding
{
    /// <summary>
    /// The value as a literal. An error counts only if some row reaches the expression, so a call that fails becomes
    /// one that raises the same error at once, and is not tried again.
    /// </summary>
    public static Expression Fold(Expression constant)
    {
        try
        {
            return constant is Call { Function.Variant: Failure }
                ? constant
                : new Literal(ConstantEvaluator.Evaluate(constant), constant.Type);
        }
        catch (FramesException error) when (constant is Call call)
        {
            var failure = new Failure(error.ErrorClass, error.Message[$"[{error.ErrorClass}] ".Length..]);
            var raising = call.Function with { Variant = failure, CreateKernel = () => failure.Raise };
            return call with { Function = raising };
        }
    }

    private sealed record Failure(string ErrorClass, string Message)
    {
        public ColumnVector Raise(KernelCall _) => throw new FramesException(ErrorClass, Message);
    }
}
