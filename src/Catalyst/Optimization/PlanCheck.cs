using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization;

/// <summary>What every optimizer rule must preserve.</summary>
internal static class PlanCheck
{
    public static void Verify(Rule rule, Plan before, Plan after)
    {
        var fault = before.Output != after.Output
            ? "changed the output"
            : after.Nodes().Select(FaultOf).FirstOrDefault(found => found is not null);
        if (fault is not null)
        {
            throw new InvalidOperationException($"{rule.Name} {fault}.\nBefore:\n{before}\nAfter:\n{after}");
        }
    }

    private static string? FaultOf(Plan node)
    {
        var available = node.Children.SelectMany(child => child.Output).Select(column => column.Id).ToHashSet();
        if (node.Expressions.SelectMany(expression => expression.References)
            .FirstOrDefault(column => !available.Contains(column.Id)) is { } missing)
        {
            return $"left {missing} without a source";
        }

        return node switch
        {
            Join join when join.Left.OutputSet.Overlaps(join.Right.OutputSet) =>
                "gave both sides of a join the same column",
            Union union when union.Inputs.Any(input => input.Output.Count != union.Output.Count) =>
                "made a union's inputs differ in width",
            _ when node.Expressions.Any(e => e.Children.Any(child => child.Contains(part => part is Alias))) =>
                "left an alias inside an expression",
            _ => null,
        };
    }
}
