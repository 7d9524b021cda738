using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Analysis.Scopes;

/// <summary>Names the columns that a query leaves unnamed, as Spark does.</summary>
internal static class ColumnNames
{
    /// <summary>The text of an expression, with no column ids and no implicit casts.</summary>
    public static string NameOf(this BindingContext binding, Expression expression)
    {
        StackGuard.Check();
        return expression switch
        {
            { Spelling: { } spell } => spell(binding.NameOf),
            Literal literal => ValueText.OfLiteral(literal, () => binding.Zone),
            OuterRef outer => $"outer({string.Join('.', [.. outer.Column.Qualifier, outer.Column.Name])})",
            LambdaVariable => "namedlambdavariable()",
            Lambda lambda => $"lambdafunction({binding.NameOf(lambda.Child)}, {lambda.Parameters.Map(binding.NameOf)})",
            _ => expression.Format(expression.Children.Map(binding.NameOf)),
        };
    }

    /// <summary>Makes a column of an item of a SELECT list, given as it was written and as it was resolved.</summary>
    public static NamedExpression AsColumn(this BindingContext binding, Expression syntax, Expression value) =>
        (syntax, value) switch
        {
            (Aliased { Names: [var name] }, _) => new Alias(value, name),
            (Aliased, _) => throw new FramesException(
                "MULTI_ALIAS_WITHOUT_GENERATOR", "Only a generator can have several aliases.").At(syntax),
            (_, Alias alias) => alias,
            (ColumnName or ColumnRef, ColumnRef column) => column,
            _ => new Alias(value, WrittenName(syntax) ?? binding.NameOf(value)),
        };

    /// <summary>A name, and a cast of one, keep that name. One like <c>current_date</c> is shown as a call.</summary>
    private static string? WrittenName(Expression syntax) => syntax switch
    {
        ColumnName { Parts: [var name] } when name.StartsWith("current_", StringComparison.OrdinalIgnoreCase) => null,
        ColumnName column => column.Parts[^1],
        CastSyntax { Operands: [ColumnName column] } => WrittenName(column),
        CallSyntax { Operands: [ColumnName column] } call when IsCast(call.SimpleName) => WrittenName(column),
        _ => null,
    };

    private static bool IsCast(string? function) => function is "boolean" or "tinyint" or "smallint" or "int"
        or "bigint" or "float" or "double" or "decimal" or "date" or "timestamp" or "binary" or "string";
}
