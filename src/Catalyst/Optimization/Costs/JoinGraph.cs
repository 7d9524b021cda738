using System.Numerics;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Optimization.Costs;

/// <summary>
/// The inputs of a tree of joins, and the predicates between them. A set of inputs is a bit mask. The right side of a
/// semi, anti, mark or left outer join is an input too: it may be attached to any set that has what its condition
/// reads.
/// </summary>
internal sealed class JoinGraph
{
    public const int MostInputs = 60;

    private readonly Input[] _inputs;
    private readonly Dictionary<ColumnRef, ulong> _sourceOf = [];
    private readonly Link[] _links;
    private readonly Member[][] _classes;
    private readonly ulong[] _neighbours;
    private readonly Dictionary<ulong, double> _rows = [];

    /// <param name="inputs">Each input, with the join that attaches it if that is not an inner one.</param>
    /// <param name="predicates">The conjuncts of all inner joins and filters.</param>
    /// <param name="estimator">Knows the inputs' sizes.</param>
    public JoinGraph(List<(Plan Plan, Join? Attachment)> inputs, List<Expression> predicates, Estimator estimator)
    {
        Dictionary<ColumnRef, Estimate> estimates = [];
        foreach (var (index, (plan, attachment)) in inputs.Index())
        {
            foreach (var column in attachment?.Marker is { } marker ? [.. plan.Output, marker] : plan.Output)
            {
                _sourceOf[column] = 1UL << index;
                estimates[column] = column.Equals(attachment?.Marker) ? new(2, _ => null) : estimator.Of(plan);
            }
        }

        var all = new Estimate(double.MaxValue, column => estimates[column][column]);
        _inputs = [.. inputs.Select((_, i) => Describe(inputs, i, estimator))];

        // An outer join can make a column null after the fact, so its columns join no class.
        var attached = _inputs.Select((input, i) => input.Attachment is null ? 0 : 1UL << i).Aggregate((a, b) => a | b);
        var isClassed = predicates.ToLookup(p =>
            EqualColumns.IsEquality(p) && BitOperations.PopCount(Sources(p)) == 2 && (Sources(p) & attached) == 0);
        _classes =
        [
            .. new EqualColumns(isClassed[true]).Classes.Select(columns =>
                columns.Select(c => new Member(c, _sourceOf[c], all[c])).ToArray())
        ];
        _links = [.. isClassed[false].Select(p => new Link(p, Sources(p), Selectivity.Of(p, all)))];
        var keyLinks = _links.Where(link =>
            link.Predicate is Comparison { Kind: ComparisonKind.Equal or ComparisonKind.NullSafeEqual });
        var groups = _classes.Select(members => members.Aggregate(0UL, (mask, member) => mask | member.Source))
            .Concat(keyLinks.Select(link => link.Sources))
            .ToList();
        _neighbours =
            [.. _inputs.Select((_, i) => groups.Where(group => (group >> i & 1) != 0).Aggregate(0UL, (a, b) => a | b))];
    }

    public int Count => _inputs.Length;

    /// <summary>
    /// Whether two sets can be joined, in this order. An attached input comes in alone, and on the right.
    /// </summary>
    public bool CanJoin(ulong left, ulong right) =>
        AttachmentOf(left) is null && (AttachmentOf(right) is not { } input || (input.Requires & ~left) == 0);

    /// <summary>Whether joining two sets would have keys.</summary>
    public bool AreLinked(ulong left, ulong right) =>
        AttachmentOf(right) is not null || Members(right).Any(i => (_neighbours[i] & left) != 0);

    /// <summary>The rows of a set, which do not depend on the order of its joins.</summary>
    public double Rows(ulong set)
    {
        if (!_rows.TryGetValue(set, out var rows))
        {
            _rows[set] = rows = BitOperations.IsPow2(set) ? _inputs[BitOperations.Log2(set)].Rows : ComputeRows(set);
        }

        return rows;
    }

    /// <summary>The bytes in a row of a set, if it keeps all columns of its inputs.</summary>
    public double RowBytes(ulong set)
    {
        var bytes = 0;
        for (; set != 0; set &= set - 1)
        {
            bytes += _inputs[BitOperations.TrailingZeroCount(set)].RowBytes;
        }

        return bytes;
    }

    /// <summary>One input, with the predicates that need no other.</summary>
    public Plan Leaf(int index)
    {
        var set = 1UL << index;
        var equalities = _classes.Select(members => Array.FindAll(members, member => member.Source == set))
            .SelectMany(own => own.Skip(1).Select(member => Comparison.Equal(own[0].Column, member.Column)));
        var own = _links.Where(link => link.Sources == set || (link.Sources == 0 && index == 0))
            .Select(link => link.Predicate);
        return _inputs[index].Attachment is null
            ? _inputs[index].Plan.Where(equalities.Concat(own))
            : _inputs[index].Plan;
    }

    /// <summary>Joins two sets' plans on all the predicates that first become possible.</summary>
    public Plan Join(ulong leftSet, Plan left, ulong rightSet, Plan right)
    {
        var attachment = AttachmentOf(rightSet)?.Attachment;
        var due = _links.Where(link => (link.Sources & ~(leftSet | rightSet)) == 0 && (link.Sources & rightSet) != 0
            && (attachment is not null || (link.Sources & leftSet) != 0)).Select(link => link.Predicate);
        if (attachment is not null)
        {
            return (attachment with { Left = left, Right = right }).Where(due);
        }

        var equalities =
            from members in _classes
            let a = members.Where(member => (member.Source & leftSet) != 0).MinBy(member => member.Estimate.Distinct)
            let b = members.Where(member => (member.Source & rightSet) != 0).MinBy(member => member.Estimate.Distinct)
            where a is not null && b is not null
            select Comparison.Equal(a.Column, b.Column);
        return new Join(JoinType.Inner, left, right, Predicates.AllOf(equalities.Concat(due)));
    }

    private static IEnumerable<int> Members(ulong set)
    {
        for (; set != 0; set &= set - 1)
        {
            yield return BitOperations.TrailingZeroCount(set);
        }
    }

    private ulong Sources(Expression predicate) =>
        predicate.References.Aggregate(0UL, (mask, column) => mask | _sourceOf[column]);

    private Input? AttachmentOf(ulong set) =>
        BitOperations.IsPow2(set) && _inputs[BitOperations.Log2(set)] is { Attachment: not null } input ? input : null;

    private Input Describe(List<(Plan Plan, Join? Attachment)> inputs, int index, Estimator estimator)
    {
        var (plan, attachment) = inputs[index];
        var rows = estimator.Of(plan).Rows;
        if (attachment is null)
        {
            return new(plan, null, 0, rows, rows);
        }

        // Its effect is judged on the one input that it reads, if there is just one, since the rest has no order yet.
        var requires = Sources(attachment.Condition) & ~(1UL << index);
        var left = BitOperations.IsPow2(requires) && inputs[BitOperations.Log2(requires)] is (var only, null)
            ? only
            : attachment.Left;
        return new(
            plan,
            attachment,
            requires,
            rows,
            estimator.Of(attachment with { Left = left, Right = plan }).Rows / estimator.Of(left).Rows);
    }

    private double ComputeRows(ulong set)
    {
        var rows = 1.0;
        var joined = 0UL;
        foreach (var index in Members(set))
        {
            // The keys that tie the input to one earlier input count together.
            List<(Member Own, Member Other)> keys = [];
            foreach (var members in _classes)
            {
                if (Array.Find(members, member => member.Source == 1UL << index) is { } own
                    && members.Where(member => (member.Source & joined) != 0)
                        .MinBy(member => member.Estimate.Distinct) is { } other)
                {
                    keys.Add((own, other));
                }
            }

            rows *= _inputs[index].Factor / Combinations(keys, joined);
            joined |= 1UL << index;
        }

        foreach (var link in _links)
        {
            rows *= (link.Sources & ~set) == 0 && !BitOperations.IsPow2(link.Sources) ? link.Share : 1;
        }

        return Math.Max(1, rows);
    }

    private double Combinations(List<(Member Own, Member Other)> keys, ulong joined)
    {
        var independent = keys.Aggregate(1.0, (product, key) =>
            product * Math.Max(key.Own.Estimate.Distinct, key.Other.Estimate.Distinct));
        return keys.Count < 2
            ? independent
            : independent * Members(joined).Min(index => Dependence(keys, 1UL << index));
    }

    /// <summary>
    /// How many fewer combinations the keys that an input shares with a partner have, than if they were independent.
    /// </summary>
    private double Dependence(List<(Member Own, Member Other)> keys, ulong partner)
    {
        List<(ColumnEstimate Left, ColumnEstimate Right)> shared =
        [
            .. from key in keys
               let members = Array.Find(_classes, members => members.Contains(key.Own))!
               let other = Array.Find(members, member => member.Source == partner)
               where other is not null
               select (key.Own.Estimate, other.Estimate),
        ];
        return Estimator.KeyCombinations(shared)
            / shared.Aggregate(1.0, (product, key) => product * Math.Max(key.Left.Distinct, key.Right.Distinct));
    }

    /// <summary>
    /// An input. <paramref name="Factor"/> is what it multiplies a set's rows by, before any key is counted.
    /// </summary>
    private sealed record Input(Plan Plan, Join? Attachment, ulong Requires, double Rows, double Factor)
    {
        public int RowBytes { get; } = Estimator.RowBytes(Plan.Output.Map(column => column.Type));
    }

    private sealed record Member(ColumnRef Column, ulong Source, ColumnEstimate Estimate);

    private sealed record Link(Expression Predicate, ulong Sources, double Share);
}
