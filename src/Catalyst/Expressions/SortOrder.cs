namespace Frames.Catalyst.Expressions;

/// <summary>One key of a sort.</summary>
internal sealed record SortOrder(Expression Child, bool Ascending = true, bool NullsFirst = true)
    : UnaryExpression(Child)
{
    public override DataType Type => Child.Type;

    public override bool IsFoldable => false;

    public override string Format(Seq<string> children) =>
        $"{children[0]} {(Ascending ? "ASC" : "DESC")} NULLS {(NullsFirst ? "FIRST" : "LAST")}";
}
