using Frames.Catalyst.Functions.Documents;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Parses a JSON text once for all the calls in one operator that look into it.</summary>
internal sealed class ShareJsonParsing : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node =>
        node is Project or Filter or Aggregate && SharedTexts(node) is { Count: > 0 } shared
            ? node.MapExpressions(expression => Share(expression, shared))
            : node);

    private static HashSet<Expression> SharedTexts(Plan node) =>
    [
        .. node.Expressions.SelectMany(expression => expression.Nodes()).OfType<Call>().Where(JsonTexts.Parses)
            .Distinct().CountBy(call => call.Arguments[0])
            .Where(text => text.Value > 1 && text.Key.IsDeterministic && !text.Key.IsFoldable).Select(text => text.Key),
    ];

    private static Expression Share(Expression expression, HashSet<Expression> shared) =>
        expression.TransformDown(part =>
            part is Call call && JsonTexts.Parses(call) && shared.Contains(call.Arguments[0])
                ? call with { Arguments = [JsonTexts.Parsed(call.Arguments[0]), .. call.Arguments[1..]] }
                : part);
}
