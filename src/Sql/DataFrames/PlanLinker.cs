using Frames.Catalyst.Expressions;
using Frames.Catalyst.Optimization;
using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Rows;

namespace Frames.Sql;

/// <summary>
/// Readies a DataFrame's plan for the optimizer: puts cached rows in the place of what they were computed from, and
/// optimizes the inputs of the nodes that run the user's code, which the optimizer does not look into.
/// </summary>
internal sealed class PlanLinker(PersistedFrames persisted, FramesConf conf, CancellationToken cancellation)
{
    private readonly Dictionary<PlanDefinition, PlanDefinition> _linked = [];

    public Plan Link(Plan plan) => plan.TransformUp(node => node switch
    {
        PlanReference use when persisted.Read(use.Definition, cancellation) is { } rows =>
            Scan.Of(rows) with { Columns = use.Columns },
        PlanReference use => Link(use.Definition) is var definition && definition != use.Definition
            ? use with { Definition = definition }
            : use,
        OpaqueRelation { Input: { } input } opaque => opaque with { Input = new Optimizer(conf).Optimize(Link(input)) },
        _ => node.MapExpressions(expression => expression.TransformUp(Link)),
    });

    private Expression Link(Expression node) =>
        node is Subquery subquery && Link(subquery.Plan) is var plan && !ReferenceEquals(plan, subquery.Plan)
            ? subquery with { Plan = plan }
            : node;

    private PlanDefinition Link(PlanDefinition definition)
    {
        if (!_linked.TryGetValue(definition, out var linked))
        {
            var plan = Link(definition.Plan);
            linked = _linked[definition] = ReferenceEquals(plan, definition.Plan)
                ? definition
                : new(definition.Name, plan);
        }

        return linked;
    }
}
