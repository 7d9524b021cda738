using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Relations;

/// <summary>Resolves VALUES, and computes its rows.</summary>
internal static class InlineTableResolver
{
    public static Resolved Resolve(InlineTable table, QueryEnvironment environment)
    {
        var width = table.Rows[0].Count;
        if (table.Rows.Select(row => row.Count).FirstOrDefault(count => count != width, width) is var other
            && other != width)
        {
            throw new FramesException(
                "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
                $"The first row of VALUES has {width} values, but another has {other}.");
        }

        var scope = new Scope(environment, Resolved.OneRow, Clause.Values);
        var rows = table.Rows.Map(_ => new object?[width]);
        var columns = new List<ColumnRef>();
        for (var i = 0; i < width; i++)
        {
            var values = Unify(table.Rows.Map(row => Constant(row[i], scope)), i, environment.Binding);
            foreach (var (row, value) in rows.Zip(values))
            {
                row[i] = Evaluate(value);
            }

            var name = table.Rows[0][i] is Aliased aliased ? aliased.Names[0] : $"col{i + 1}";
            columns.Add(new ColumnRef(name, values[0].Type, rows.Any(row => row[i] is null)));
        }

        return new(new LocalRelation([.. columns], rows));
    }

    public static FramesException NotConstant() =>
        new("INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE", "VALUES can only hold constants.");

    private static Expression Constant(Expression syntax, Scope scope)
    {
        var value = scope.Resolve(syntax);
        var isConstant = value.IsDeterministic && !value.Contains(node => node is OuterRef or Subquery);
        return isConstant ? value : throw NotConstant().At(syntax);
    }

    private static Seq<Expression> Unify(Seq<Expression> values, int column, BindingContext binding)
    {
        values = binding.UnifyCollations(values);
        var type = binding.CommonType(values.Select(value => value.Type).Distinct(), promoteStrings: false)
            ?? throw new FramesException(
                "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
                $"The values in column {column + 1} of VALUES have no common type.");
        return values.Map(value => binding.ImplicitCast(value, type));
    }

    private static object? Evaluate(Expression value)
    {
        try
        {
            return ConstantEvaluator.Evaluate(value);
        }
        catch (FramesException cause)
        {
            throw new FramesException(
                "INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION",
                $"A value in VALUES cannot be computed: {cause.Message}",
                cause);
        }
    }
}
