using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Makes one union of nested ones, and drops inputs that have no rows.</summary>
internal sealed class CombineUnions : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        Union([], _) => node.Emptied(),
        Union([var only], var columns) => only.Renamed(columns),
        Union union when union.Inputs.Any(input => input is Union or LocalRelation { Rows.IsEmpty: true }) => union with
        {
            Inputs =
            [
                .. union.Inputs.SelectMany(input =>
                    input is Union or LocalRelation { Rows.IsEmpty: true } ? input.Children : [input])
            ],
        },
        _ => node,
    });
}
