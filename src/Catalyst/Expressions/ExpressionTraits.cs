namespace Frames.Catalyst.Expressions;

/// <summary>What rules and evaluators may assume about an expression.</summary>
internal static class ExpressionTraits
{
    /// <summary>
    /// Whether it calls no function, so that running it on rows that do not count costs little and cannot fail.
    /// </summary>
    public static bool IsCheapAndSafe(this Expression expression) =>
        !expression.Contains(node => node is Call or Subquery);

    public static bool HasSubquery(this Expression expression) => expression.Contains(node => node is Subquery);

    /// <summary>Replaces columns by the expressions that a map has for them.</summary>
    public static Expression Substitute(this Expression expression, IReadOnlyDictionary<ColumnId, Expression> values) =>
        expression.TransformUp(node => node is ColumnRef column ? values.GetValueOrDefault(column.Id, node) : node);

    /// <summary>The expression behind each alias, by the id that the alias introduces.</summary>
    public static Dictionary<ColumnId, Expression> Definitions(this IEnumerable<NamedExpression> columns) =>
        columns.OfType<Alias>().DistinctBy(alias => alias.Id).ToDictionary(alias => alias.Id, alias => alias.Child);

    /// <summary>Maps each column to the expression at the same position.</summary>
    public static Dictionary<ColumnId, Expression> MapTo(
        this IEnumerable<ColumnRef> columns, IEnumerable<Expression> values) =>
        columns.Zip(values).DistinctBy(pair => pair.First.Id).ToDictionary(pair => pair.First.Id, pair => pair.Second);

    /// <summary>
    /// Gives a value the name and id of a column, so that whatever read the column now reads the value.
    /// </summary>
    public static NamedExpression As(this Expression value, NamedExpression column) =>
        value is ColumnRef same && same.Id == column.Id ? same : new Alias(value, column.Name, column.Id);
}
