using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves VALUES, and computes its rows.</summary>
internal static class InlineTableResolver
{
    public static Resolved Resolve(InlineTable table, QueryEnvironment environment)
    {
        var rows = ResolveRows(table, environment);
        var binding = environment.Binding;
        var columns = Enumerable.Range(0, rows[0].Count).Select(i =>
        {
            var values = binding.UnifyCollations(rows.Map(row => row[i]));
            var type = binding.CommonType(values.Select(value => value.Type).Distinct(), promoteStrings: false)
                ?? throw new FramesException(
                    "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
                    $"The values in column {i + 1} of VALUES have no common type.");
            return new ColumnRef(NameOf(table, i), type, values.Any(value => value.Nullable));
        }).ToSeq();
        return new(Evaluate(columns, rows, (value, i) => binding.ImplicitCast(value, columns[i].Type)));
    }

    /// <summary>The values of each row, which all have the same length.</summary>
    public static Seq<Seq<Expression>> ResolveRows(InlineTable table, QueryEnvironment environment)
    {
        var scope = new Scope(environment, Resolved.OneRow, Clause.Values);
        return table.Rows.Map(row => row.Count == table.Rows[0].Count ? row.Map(Constant) : throw new FramesException(
            "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
            $"The first row of VALUES has {table.Rows[0].Count} values, but another has {row.Count}."));

        Expression Constant(Expression syntax) =>
            scope.Resolve(syntax) is var value
                && !value.Contains(node => node is OuterRef or Subquery or Call { Function.IsDeterministic: false })
                ? value
                : throw new FramesException(
                    "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
                    "VALUES can only hold constants.")
                { Position = syntax.Position };
    }

    /// <summary>Computes rows, each value through a conversion to its column.</summary>
    public static LocalRelation Evaluate(
        Seq<ColumnRef> columns, Seq<Seq<Expression>> rows, Func<Expression, int, Expression> convert)
    {
        var values =
            rows.Map(row => row.Select((value, i) => ConstantEvaluator.Evaluate(convert(Fold(value), i))).ToArray());
        return new(
            [.. columns.Select((column, i) =>
                column.WithNullable(column.Nullable || values.Any(row => row[i] is null)))],
            values);
    }

    private static Literal Fold(Expression value)
    {
        try
        {
            return value as Literal ?? new Literal(ConstantEvaluator.Evaluate(value), value.Type);
        }
        catch (FramesException cause)
        {
            throw new FramesException(
                "INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION",
                $"A value in VALUES cannot be computed: {cause.Message}",
                cause);
        }
    }

    private static string NameOf(InlineTable table, int column) =>
        table.Rows[0][column] is Aliased aliased ? aliased.Names[0] : FormattableString.Invariant($"col{column + 1}");
}
