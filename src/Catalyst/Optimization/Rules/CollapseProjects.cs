using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Merges stacked projections, unless that would compute something twice or nest expressions deeply.</summary>
internal sealed class CollapseProjects : Rule
{
    private const int LargestInlined = 50;

    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        Project(var outer, Project(var inner, var child))
            when inner.Definitions() is var values && CanInline(values, outer) =>
            new Project(outer.Map(column => column.Unaliased().Substitute(values).As(column)), child),
        _ => node,
    });

    private static bool CanInline(Dictionary<ColumnId, Expression> values, IEnumerable<Expression> users) =>
        !users.Any(user => user.Contains(part => part is Lambda or Subquery))
        && users.SelectMany(user => user.References).CountBy(column => column.Id)
            .All(use => values.GetValueOrDefault(use.Key) switch
            {
                null or ColumnRef or Literal => true,
                var value => use.Value == 1 && value.IsDeterministic && !value.HasSubquery()
                    && value.Nodes().Count() <= LargestInlined,
            });
}
