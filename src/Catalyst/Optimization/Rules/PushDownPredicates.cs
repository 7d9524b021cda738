using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>
/// Carries each conjunct of each filter down as far as it can go, in one pass. On the way it turns outer joins into
/// inner ones where a predicate rejects their padding, and adds the predicates that a join's condition implies.
/// A predicate from further down stays ahead of one from above, which it may be guarding.
/// </summary>
internal sealed class PushDownPredicates : Rule
{
    /// <summary>A predicate does not pass a projection that would make it larger than this.</summary>
    private const int LargestSubstituted = 200;

    public override Plan Apply(Plan plan) => Push(plan, []);

    private static Plan Push(Plan plan, List<Expression> predicates)
    {
        StackGuard.Check();
        return plan switch
        {
            Filter(var condition, var child) when condition.IsDeterministic =>
                Push(child, [.. condition.Conjuncts().Union(predicates)]),
            Filter(var condition, var child) => KeepRandom(condition.Conjuncts(), child).Where(predicates),
            Project project when project.Columns.All(column => column.IsDeterministic) =>
                Through(project, predicates, project.Columns.Definitions(), IsNotParsedIn(project)),
            Aggregate { Keys.IsEmpty: false } aggregate => Through(
                aggregate, predicates, aggregate.Keys.Definitions(), aggregate.Output[..aggregate.Keys.Count].Contains),
            Window window => Through(window, predicates, [], column => window.PartitionBy.Contains(column)),
            Generate generate => Through(generate, predicates, [], generate.Child.OutputSet.Contains),
            Sort or Repartition => plan.MapChildren(child => Push(child, predicates)),
            Union union =>
                union.MapChildren(input => Push(input, Restate(predicates, union.Columns.MapTo(input.Output)))),
            Join join => PushIntoJoin(Tighten(join, predicates), predicates),
            _ => plan.MapChildren(child => Push(child, [])).Where(predicates),
        };
    }

    /// <summary>
    /// Below its projection, a predicate would parse a document once more. Only a join is worth that.
    /// </summary>
    private static Func<ColumnRef, bool> IsNotParsedIn(Project project)
    {
        var parsed = project.Columns.Definitions()
            .Where(column => column.Value
                is Call { Function.Name: "from_json" or "from_csv" or "from_xml" or "parse_json" or "try_parse_json" })
            .Select(column => column.Key).ToHashSet();
        return parsed.Count == 0 || project.Child.Nodes().Any(node => node is Join)
            ? _ => true
            : column => !parsed.Contains(column.Id);
    }

    /// <summary>Only the conjuncts before the first random one may move.</summary>
    private static Plan KeepRandom(List<Expression> conjuncts, Plan child) =>
        Push(child, [.. conjuncts.TakeWhile(conjunct => conjunct.IsDeterministic)])
            .Where(conjuncts.SkipWhile(conjunct => conjunct.IsDeterministic));

    private static List<Expression> Restate(List<Expression> predicates, Dictionary<ColumnId, Expression> values) =>
        predicates.ConvertAll(predicate => SimplifyExpressions.Simplify(predicate.Substitute(values)));

    private static Plan Through(
        UnaryPlan node,
        List<Expression> predicates,
        Dictionary<ColumnId, Expression> values,
        Func<ColumnRef, bool> passes)
    {
        bool CanPass(Expression predicate) => predicate.References.All(passes) && IsWorthRestating(predicate, values);

        var canPass = predicates.ToLookup(CanPass);
        var weakened = canPass[false].Select(predicate => PredicateInference.Restrict(predicate, CanPass));
        var below = Restate([.. canPass[true], .. weakened.OfType<Expression>()], values);
        return (node with { Child = Push(node.Child, below) }).Where(canPass[false]);
    }

    private static bool IsWorthRestating(Expression predicate, Dictionary<ColumnId, Expression> values)
    {
        var computed = predicate.References.Select(column => values.GetValueOrDefault(column.Id))
            .Where(value => value is not (null or ColumnRef)).ToList();
        return computed.TrueForAll(value => value!.IsDeterministic)
            && computed.SelectMany(value => value!.Nodes()).Take(LargestSubstituted + 1).Count() <= LargestSubstituted;
    }

    /// <summary>A side is no longer padded if a predicate above drops every row in which it is.</summary>
    private static Join Tighten(Join join, List<Expression> predicates)
    {
        if (join.Type is not (JoinType.LeftOuter or JoinType.RightOuter or JoinType.FullOuter))
        {
            return join;
        }

        bool StaysPadded(Plan side) =>
            !predicates.Exists(predicate => PredicateInference.RejectsNulls(predicate, side.OutputSet));
        var padsLeft = join.Type.PadsLeft() && StaysPadded(join.Left);
        var padsRight = join.Type.PadsRight() && StaysPadded(join.Right);
        return join with
        {
            Type = (padsLeft, padsRight) switch
            {
                (true, true) => JoinType.FullOuter,
                (true, false) => JoinType.RightOuter,
                (false, true) => JoinType.LeftOuter,
                _ => JoinType.Inner,
            },
        };
    }

    private static Plan PushIntoJoin(Join join, List<Expression> above)
    {
        var own = join.Condition.Conjuncts();
        if (join.Type == JoinType.Inner && join.Condition.IsDeterministic)
        {
            (own, above) = ([.. own.Union(above)], []);
        }

        // From above, a predicate may enter a side that is never padded. From the condition, it may enter a side whose
        // rows count only when they match.
        var left = new Side(
            join.Left,
            TakesFromAbove: !join.Type.PadsLeft(),
            TakesFromCondition: join.Type is JoinType.Inner or JoinType.LeftSemi or JoinType.RightOuter);
        var right = new Side(
            join.Right,
            TakesFromAbove: join.Type is JoinType.Inner or JoinType.RightOuter,
            TakesFromCondition: !join.Type.PadsLeft() && !join.IsNullAware);
        var implied = join.IsNullAware
            ? []
            : PredicateInference.AcrossEqualities(own, [.. own, .. left.FromAbove(above), .. right.FromAbove(above)]);
        var (toLeft, toRight) = (left.Take(own, above, implied), right.Take(own, above, implied));
        var condition =
            Predicates.AllOf(own.Where(predicate => !left.TakesOwn(predicate) && !right.TakesOwn(predicate)));
        return (join with { Left = Push(join.Left, toLeft), Right = Push(join.Right, toRight), Condition = condition })
            .Where(above.Except(left.FromAbove(above)).Except(right.FromAbove(above)));
    }

    private sealed record Side(Plan Plan, bool TakesFromAbove, bool TakesFromCondition)
    {
        public IEnumerable<Expression> FromAbove(List<Expression> above) =>
            above.Where(predicate => TakesFromAbove && Plan.Provides(predicate));

        public bool TakesOwn(Expression predicate) =>
            TakesFromCondition && predicate.IsDeterministic && Plan.Provides(predicate);

        public List<Expression> Take(List<Expression> own, List<Expression> above, List<Expression> implied) =>
        [
            .. own.Concat(implied).Concat(own.Select(Weaken).OfType<Expression>()).Where(TakesOwn)
                .Union(FromAbove([.. above, .. above.Select(Weaken).OfType<Expression>()])),
        ];

        private Expression? Weaken(Expression predicate) =>
            Plan.Provides(predicate) ? null : PredicateInference.Restrict(predicate, Plan.Provides);
    }
}
