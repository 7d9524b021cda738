using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Removes nodes that change nothing, and those that are known to give no rows.</summary>
internal sealed class RemoveIdleNodes : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        Filter(Literal { Value: true }, var child) => child,
        Filter(Literal, _) or Limit(0, _, _) => node.Emptied(),
        Project(var columns, var child) when columns.SequenceEqual(child.Output) => child,
        Window({ IsEmpty: true }, _, _, var child) => child,
        Join join when join.Children.Any(side => side is Sort) =>
            join.MapChildren(side => side is Sort sort ? sort.Child : side),
        Join(JoinType.Inner or JoinType.LeftSemi, _, _, Literal { Value: not true }) => node.Emptied(),
        UnaryPlan(LocalRelation { Rows.IsEmpty: true }) and not Aggregate { Keys.IsEmpty: true } => node.Emptied(),
        _ => node,
    });
}
