using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Trees;

/// <summary>Runs batches of rules over a plan.</summary>
/// <param name="verify">
/// Given under test: it is called with the plans before and after each rule that changed something, and a batch that
/// does not settle is then an error. Otherwise such a batch just stops, since every step leaves a correct plan.
/// </param>
internal sealed class RuleRunner(Action<Rule, Plan, Plan>? verify = null)
{
    private const int MostRounds = 50;

    public Plan Run(Plan plan, params IEnumerable<RuleBatch> batches) => batches.Aggregate(plan, RunBatch);

    private Plan RunBatch(Plan plan, RuleBatch batch)
    {
        // A repeating batch is done once every rule has seen the latest plan.
        var rules = batch.Rules;
        var unchanged = 0;
        for (var step = 0; step < rules.Count * (batch.Repeats ? MostRounds : 1) && unchanged < rules.Count; step++)
        {
            var rule = rules[step % rules.Count];
            var next = rule.Apply(plan);
            if (ReferenceEquals(next, plan))
            {
                unchanged++;
                continue;
            }

            verify?.Invoke(rule, plan, next);
            (plan, unchanged) = (next, 0);
        }

        return verify is not null && batch.Repeats && unchanged < rules.Count
            ? throw new InvalidOperationException($"The batch '{batch.Name}' does not settle:\n{plan}")
            : plan;
    }
}
