using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Applies <see cref="ConstantFolding"/>, <see cref="LogicLaws"/> and <see cref="CastUnwrapping"/>.</summary>
internal sealed class SimplifyExpressions : Rule
{
    // A null-aware join needs its one equality, whatever is known about it.
    public override Plan Apply(Plan plan) =>
        plan.TransformUp(node => node is Join { IsNullAware: true } ? node : node.MapExpressions(Simplify));

    public static Expression Simplify(Expression expression) => expression switch
    {
        LeafExpression or ColumnRef => expression,
        And or Or => LogicLaws.SimplifyChain(expression, Simplify),
        _ => SimplifyNode(expression.MapChildren(Simplify)),
    };

    private static Expression SimplifyNode(Expression expression) => expression switch
    {
        Call or Comparison or In or Not or IsNull or IsNotNull
            when expression.Children.All(child => child is Literal) && expression.IsFoldable
            => ConstantFolding.Fold(expression),
        Comparison { Kind: not ComparisonKind.NullSafeEqual } or Call { Function.PropagatesNulls: true }
            when expression.Children.Any(child => child is Literal { Value: null })
            => Literal.Null(expression.Type),
        Comparison(var kind, Literal constant, var value) =>
            SimplifyNode(new Comparison(kind.Mirror(), value, constant)),
        Comparison or In => CastUnwrapping.Unwrap(expression),
        Not(var operand) => LogicLaws.Negate(operand) ?? expression,
        CaseWhen branches => LogicLaws.SimplifyCase(branches),
        Coalesce candidates => LogicLaws.SimplifyCoalesce(candidates),
        _ => expression,
    };
}
