using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>Computes an expression that reads no column, by running the usual kernels on one row.</summary>
internal static class ConstantEvaluator
{
    /// <summary>The result, as one of the <see cref="BoxedValues"/>.</summary>
    public static object? Evaluate(Expression expression)
    {
        if (expression is Literal literal)
        {
            return literal.Value;
        }

        using var arena = new Arena();
        using var compiler = new ExpressionCompiler([], new());
        return compiler.Compile(expression).Evaluate(new Batch(1), arena).GetValue(0);
    }
}
