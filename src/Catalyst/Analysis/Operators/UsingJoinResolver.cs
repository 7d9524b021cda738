using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Operators;

/// <summary>
/// Resolves a join on columns of the same name. Each pair shows as one column, before all others. What is not shown
/// can still be read through the name of its table.
/// </summary>
internal static class UsingJoinResolver
{
    public static Resolved Resolve(JoinSyntax join, Resolved left, Resolved right, QueryEnvironment environment)
    {
        var (type, binding) = (join.Type, environment.Binding);
        var names =
            join.IsNatural ? [.. NamesOf(left).Intersect(NamesOf(right), environment.NameComparer)] : join.Using;
        var leftKeys = names.Map(name => Key(name, left, "left", environment));
        var rightKeys = names.Map(name => Key(name, right, "right", environment));
        var condition = Predicates.AllOf(leftKeys.Zip(rightKeys, (first, second) => binding.Call("=", first, second)));
        var joined = JoinResolver.Join(type, left, right, condition);
        var others = joined.Columns.Where(column => !leftKeys.Contains(column) && !rightKeys.Contains(column)).ToSeq();

        leftKeys = JoinResolver.Pad(leftKeys, type.PadsLeft());
        rightKeys = JoinResolver.Pad(rightKeys, type.PadsRight());
        if (type != JoinType.FullOuter)
        {
            return type == JoinType.RightOuter
                ? Result(joined.Plan, rightKeys, leftKeys)
                : Result(joined.Plan, leftKeys, type.IsExistence() ? [] : rightKeys);
        }

        var merged = leftKeys.Zip(rightKeys, (first, second) =>
            new Alias(binding.Call("coalesce", first, second), first.Name)).ToSeq();
        var plan = new Project([.. joined.Plan.Output, .. merged], joined.Plan);
        return Result(plan, merged.Map(key => key.ToColumn()), [.. leftKeys, .. rightKeys]);

        Resolved Result(Plan plan, Seq<ColumnRef> shown, Seq<ColumnRef> hidden) =>
            new(plan, [.. shown, .. others]) { Hidden = [.. hidden, .. joined.Hidden] };
    }

    private static IEnumerable<string> NamesOf(Resolved side) => side.Columns.Select(column => column.Name);

    private static ColumnRef Key(string name, Resolved side, string which, QueryEnvironment environment) =>
        side.Columns.FirstOrDefault(column => environment.SameName(column.Name, name)) ?? throw new FramesException(
            "UNRESOLVED_USING_COLUMN_FOR_JOIN",
            $"The {which} side has no column {Names.Quote(name)}.{Suggestions.Nearest(name, NamesOf(side))}");
}
