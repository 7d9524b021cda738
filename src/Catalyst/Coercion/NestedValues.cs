using Frames.Catalyst.Functions;

namespace Frames.Catalyst.Coercion;

/// <summary>Builds expressions that make an array, map or struct again from changed parts. Null stays null.</summary>
internal static class NestedValues
{
    /// <summary>Changes one part of a collection, given the number of lambda parameters around it.</summary>
    public delegate Expression PartChange(Expression part, int depth);

    public static Expression WithElements(
        this BindingContext context, Expression array, int depth, PartChange change) =>
        context.Each("transform", array, parameters: 1, part: 0, depth, change);

    public static Expression WithKeys(this BindingContext context, Expression map, int depth, PartChange change) =>
        context.Each("transform_keys", map, parameters: 2, part: 0, depth, change);

    public static Expression WithValues(this BindingContext context, Expression map, int depth, PartChange change) =>
        context.Each("transform_values", map, parameters: 2, part: 1, depth, change);

    public static Expression WithFields(this BindingContext context, Expression row, IEnumerable<Alias> fields)
    {
        var built = context.Call("struct", [.. fields]);
        return CaseWhen.If(new IsNotNull(row), built, Literal.Null(built.Type));
    }

    private static Expression Each(
        this BindingContext context,
        string function,
        Expression collection,
        int parameters,
        int part,
        int depth,
        PartChange change) =>
        context.Call(function, collection, new UnboundLambda(parameters, types =>
        {
            var variables = types.Select((type, i) => new LambdaVariable("x", type, depth + i)).ToSeq();
            return new Lambda(variables, change(variables[part], depth + parameters));
        }));
}
