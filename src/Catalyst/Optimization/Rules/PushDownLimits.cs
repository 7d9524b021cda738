using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Moves a limit below projections, so that it meets the sort with which it makes a top-k.</summary>
internal sealed class PushDownLimits : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformDown(node => node switch
    {
        Limit(_, _, Project project) limit when project.Columns.All(column => column.IsDeterministic) =>
            project with { Child = limit with { Child = project.Child } },
        _ => node,
    });
}
