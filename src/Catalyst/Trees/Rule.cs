using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Trees;

/// <summary>A rewrite of a plan. Where it has nothing to do, it returns the very same object.</summary>
internal abstract class Rule
{
    public string Name => GetType().Name;

    public abstract Plan Apply(Plan plan);
}

/// <summary>Rules that run in turn: once, or again and again until none of them changes the plan.</summary>
internal sealed record RuleBatch(string Name, bool Repeats, Seq<Rule> Rules)
{
    public static RuleBatch Once(string name, params Seq<Rule> rules) => new(name, false, rules);

    public static RuleBatch UntilStable(string name, params Seq<Rule> rules) => new(name, true, rules);
}
