using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Sql.Commands;

namespace Frames.Sql;

/// <summary>The operations that combine two DataFrames: joins and set operations.</summary>
/// <remarks>
/// The type of a join is <c>inner</c>, <c>cross</c>, <c>left</c>, <c>right</c>, <c>full</c>, <c>semi</c> or
/// <c>anti</c>, or one of Spark's other spellings, such as <c>left_outer</c>.
/// </remarks>
public static class DataFrameJoins
{
    /// <summary>Joins on a condition. Take its columns from each side, as in <c>a["id"] == b["id"]</c>.</summary>
    public static DataFrame Join(this DataFrame left, DataFrame right, Column condition, string joinType = "inner")
    {
        var (other, lineage) = Beside(left, right);
        return left.Derive(
            context => new JoinSyntax(TypeOf(joinType), [left.Query, other])
            {
                Condition = left.Lineage == right.Lineage
                    ? SelfJoinCondition(condition.Build(new(context.Reader, left.Lineage)), left.Query, other)
                    : context.Build(condition),
            },
            lineage);
    }

    /// <summary>Joins on a column that both sides have, which the result has once.</summary>
    public static DataFrame Join(this DataFrame left, DataFrame right, string column, string joinType = "inner") =>
        left.Join(right, new[] { column }, joinType);

    /// <summary>Joins on columns that both sides have, which the result has once.</summary>
    public static DataFrame Join(this DataFrame left, DataFrame right, string[] columns, string joinType = "inner") =>
        Combine(left, right, sides => new JoinSyntax(TypeOf(joinType), sides) { Using = [.. columns] });

    /// <summary>Pairs each row with every row of another DataFrame.</summary>
    public static DataFrame CrossJoin(this DataFrame left, DataFrame right) =>
        Combine(left, right, sides => new JoinSyntax(JoinType.Inner, sides));

    /// <summary>The rows of both, with columns matched by position. As in Spark, equal rows all stay.</summary>
    public static DataFrame Union(this DataFrame left, DataFrame right) => left.Apply(SetOperator.Union, true, right);

    /// <summary>The rows of both, with columns matched by name.</summary>
    /// <param name="left">The side whose columns come first.</param>
    /// <param name="right">The other side.</param>
    /// <param name="allowMissingColumns">Whether a column that one side lacks is null there, and not an error.</param>
    public static DataFrame UnionByName(this DataFrame left, DataFrame right, bool allowMissingColumns = false)
    {
        var comparer = new StatementRun(left.Session).Environment.NameComparer;
        var names = left.Columns.Union(right.Columns, comparer).ToList();
        return Arrange(left).Union(Arrange(right));

        DataFrame Arrange(DataFrame side) => side.Select([.. names.Select(name =>
            allowMissingColumns && !side.Columns.Contains(name, comparer)
                ? Functions.Lit(null).As(name)
                : new Column(new ColumnName([name])))]);
    }

    /// <summary>The different rows that both have.</summary>
    public static DataFrame Intersect(this DataFrame left, DataFrame right) =>
        left.Apply(SetOperator.Intersect, false, right);

    /// <summary>The rows that both have, each as often as the side with fewer has it.</summary>
    public static DataFrame IntersectAll(this DataFrame left, DataFrame right) =>
        left.Apply(SetOperator.Intersect, true, right);

    /// <summary>The different rows that only the left side has.</summary>
    public static DataFrame Except(this DataFrame left, DataFrame right) =>
        left.Apply(SetOperator.Except, false, right);

    /// <summary>The rows of the left side, less one for each equal row of the right.</summary>
    public static DataFrame ExceptAll(this DataFrame left, DataFrame right) =>
        left.Apply(SetOperator.Except, true, right);

    /// <summary>The right side, under new ids if it shares any with the left, and the lineage of both.</summary>
    internal static (Resolved Right, Lineage Lineage) Beside(DataFrame left, DataFrame right)
    {
        ArgumentNullException.ThrowIfNull(right);
        if (left.Session != right.Session)
        {
            throw new FramesException("MIXED_SESSIONS", "DataFrames of different sessions cannot be combined.");
        }

        if (!left.Lineage.Overlaps(right.Lineage))
        {
            return (right.Query, left.Lineage.With(right.Lineage, null));
        }

        var copy = DeepStack.Run(right.Query.Copy);
        return (copy, left.Lineage.With(right.Lineage, right.Query.IdsIn(copy)));
    }

    private static DataFrame Combine(DataFrame left, DataFrame right, Func<Seq<Plan>, Plan> build)
    {
        var (other, lineage) = Beside(left, right);
        return left.Derive(_ => build([left.Query, other]), lineage);
    }

    private static DataFrame Apply(this DataFrame left, SetOperator operation, bool isAll, DataFrame right)
    {
        var (other, _) = Beside(left, right);

        // The result's columns are the left side's, so nothing of the right needs to be found again.
        return left.Derive(
            _ => new SetOperation(operation, isAll, [left.Query, other]), left.Lineage.With(right.Lineage, null));
    }

    /// <summary>As in Spark, <c>a["id"] == a["id"]</c> compares the two sides. Any other use is ambiguous.</summary>
    private static Expression SelfJoinCondition(Expression condition, Resolved left, Resolved right) => condition switch
    {
        Operation { Name: "=" or "<=>", Operands: [ColumnRef first, ColumnRef second] } equality when first == second =>
            equality with
            {
                Operands = [first, second with { Id = left.IdsIn(right).GetValueOrDefault(second.Id, second.Id) }]
            },
        ColumnRef column => throw Lineage.Ambiguous(column),
        _ => condition.MapChildren(part => SelfJoinCondition(part, left, right)),
    };

    private static JoinType TypeOf(string name) =>
        name.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant() switch
        {
            "inner" or "cross" => JoinType.Inner,
            "left" or "leftouter" => JoinType.LeftOuter,
            "right" or "rightouter" => JoinType.RightOuter,
            "full" or "outer" or "fullouter" => JoinType.FullOuter,
            "semi" or "leftsemi" => JoinType.LeftSemi,
            "anti" or "leftanti" => JoinType.LeftAnti,
            _ => throw new FramesException(
                "UNSUPPORTED_JOIN_TYPE",
                $"There is no join '{name}'. Use inner, cross, left, right, full, semi or anti."),
        };
}
