namespace Frames.Catalyst.Analysis.Scopes;

/// <summary>The scope in which a subquery stands, with the columns of it that the subquery has used so far.</summary>
internal sealed class OuterQuery(Scope scope)
{
    public Scope Scope { get; } = scope;

    /// <summary>How often a column was read. Its growth shows whether a part of the subquery is correlated.</summary>
    public int Uses { get; private set; }

    /// <summary>
    /// What a name means in the outer query, or null. From HAVING and ORDER BY, aliases are in reach.
    /// </summary>
    public Expression? Find(Seq<string> name) =>
        (Scope.FindColumn(name) ?? Scope.PreferredAliases?.Invoke(name)) is { } column ? Import(column) : null;

    /// <summary>An expression of the outer query, as the subquery reads it.</summary>
    public Expression Import(Expression expression) => expression.TransformUp(node =>
    {
        if (node is not ColumnRef column)
        {
            return node;
        }

        Uses++;
        return new OuterRef(column);
    });
}
