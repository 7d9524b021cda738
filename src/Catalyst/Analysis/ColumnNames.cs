using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Catalyst.Trees;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Names the columns that a query leaves unnamed, as Spark does.</summary>
internal static class ColumnNames
{
    /// <summary>The text of an expression, with no column ids and no implicit casts.</summary>
    public static string NameOf(this BindingContext binding, Expression expression)
    {
        StackGuard.Check();
        return expression switch
        {
            Literal literal => ValueText.OfLiteral(literal, () => binding.Zone),
            OuterRef outer => $"outer({string.Join('.', [.. outer.Column.Qualifier, outer.Column.Name])})",
            LambdaVariable => "namedlambdavariable()",
            Lambda lambda => $"lambdafunction({binding.NameOf(lambda.Child)}, {lambda.Parameters.Map(binding.NameOf)})",
            _ => expression.Format(expression.Children.Map(binding.NameOf)),
        };
    }

    /// <summary>Makes a column of an item of a SELECT list. A name, and a cast of one, keep that name.</summary>
    public static NamedExpression AsColumn(this BindingContext binding, Expression syntax, Expression value) =>
        (syntax, value) switch
        {
            (Aliased { Names: [var name] }, _) => new Alias(value, name),
            (Aliased, _) =>
                throw new FramesException(
                    "MULTI_ALIAS_WITHOUT_GENERATOR",
                    "Only a generator can have several aliases.")
                { Position = syntax.Position },
            (_, Alias alias) => alias,
            (ColumnName or ColumnRef, ColumnRef column) => column,
            _ => new Alias(value, WrittenName(syntax) ?? binding.NameOf(value)),
        };

    private static string? WrittenName(Expression syntax) => syntax switch
    {
        ColumnName { Parts: [var name] } when name.StartsWith("current_", StringComparison.OrdinalIgnoreCase) => null,
        ColumnName column => column.Parts[^1],
        CastSyntax { Operands: [ColumnName column] } => WrittenName(column),
        CallSyntax { Operands: [ColumnName column] } call when CallResolver.IsCastName(call.SimpleName) =>
            WrittenName(column),
        _ => null,
    };
}
