using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Sql.Commands;

/// <summary>Replaces the keyword DEFAULT in the outermost VALUES or SELECT list of an INSERT or assignment.</summary>
internal static class DefaultValues
{
    public static Plan Fill(Plan query, Func<int, Expression> defaultOf)
    {
        return query switch
        {
            InlineTable values => values with { Rows = values.Rows.Map(Row) },
            Select select => select with { Items = Row(select.Items) },
            With or TableAlias or OrderBy or LimitSyntax => query.MapChildren(input => Fill(input, defaultOf)),
            _ => query,
        };

        Seq<Expression> Row(Seq<Expression> items) => [.. items.Select((item, i) => IsDefault(item) ? defaultOf(i)
            : !item.Contains(IsDefault) ? item
            : throw new FramesException(
                "DEFAULT_PLACEMENT_INVALID",
                "DEFAULT must be a whole value, and not a part of one.") { Position = item.Position })];
    }

    private static bool IsDefault(Expression item) =>
        item is ColumnName { Parts: [var name], IsQuoted: false }
            && name.Equals("default", StringComparison.OrdinalIgnoreCase);
}
