using System.Linq.Expressions;
using System.Reflection;
using Frames.Catalyst.Trees;

namespace Frames.Sql.Translation;

/// <summary>
/// Replaces the parts of a lambda that read none of its parameters by their values, so that captured variables become
/// constants of the plan. A call that may give another result each time is left to run for each row.
/// </summary>
internal sealed class ConstantFolder : ExpressionVisitor
{
    private bool _varies;

    public static Expression Fold(Expression expression) => new ConstantFolder().Visit(expression)!;

    public override Expression? Visit(Expression? node)
    {
        if (node is null)
        {
            return null;
        }

        StackGuard.Check();
        var before = _varies;
        _varies = false;
        var visited = base.Visit(node);
        var varies = _varies || !IsRepeatable(node);
        _varies = before || varies;
        return varies || visited is ConstantExpression || node.Type.IsByRefLike ? visited : Evaluate(visited);
    }

    /// <summary>The <c>new</c> of an initializer must stay one, so only its arguments are folded.</summary>
    protected override Expression VisitListInit(ListInitExpression node) =>
        node.Update(
            node.NewExpression.Update(Visit(node.NewExpression.Arguments)), Visit(node.Initializers, VisitElementInit));

    protected override Expression VisitMemberInit(MemberInitExpression node) =>
        node.Update(
            node.NewExpression.Update(Visit(node.NewExpression.Arguments)), Visit(node.Bindings, VisitMemberBinding));

    private static bool IsRepeatable(Expression node) => node switch
    {
        ParameterExpression or LambdaExpression or InvocationExpression or MemberInitExpression => false,
        MethodCallExpression call => IsPure(call.Method.DeclaringType!),
        NewExpression created => IsPure(created.Type),
        _ => true,
    };

    private static bool IsPure(Type type) =>
        type.Namespace == nameof(System) && type != typeof(Guid)
            && (type.IsValueType || type == typeof(string) || type == typeof(Math));

    /// <summary>A part that throws may be in a branch that no row takes, so it stays as it is.</summary>
    private static Expression Evaluate(Expression node)
    {
        try
        {
            var value = node
                is MemberExpression { Member: FieldInfo field, Expression: ConstantExpression { Value: { } owner } }
                ? field.GetValue(owner)
                : Expression.Lambda(node).Compile(preferInterpretation: true).DynamicInvoke();
            return Expression.Constant(value, node.Type);
        }
        catch (Exception cause) when (cause is TargetInvocationException or ArgumentException or NotSupportedException)
        {
            return node;
        }
    }
}
