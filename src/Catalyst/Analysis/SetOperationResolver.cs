using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves UNION, and lowers INTERSECT and EXCEPT to joins.</summary>
internal static class SetOperationResolver
{
    public static Resolved Resolve(SetOperation operation, QueryEnvironment environment) =>
        Combine(operation, operation.Inputs.Map(environment.Resolve), environment.Binding);

    public static Resolved Combine(SetOperation operation, Seq<Resolved> inputs, BindingContext binding)
    {
        if (operation.Operator != SetOperator.Union)
        {
            return inputs.Aggregate((left, right) =>
                Match(operation, Widen([left, right], operation, binding), binding));
        }

        var union = new Resolved(Union.Of(Widen(inputs, operation, binding).Map(input => input.ToPlan())));
        union = union with
        {
            Columns =
            [.. union.Columns.Zip(inputs[0].Columns, (column, first) => column with { Qualifier = first.Qualifier })]
        };
        return operation.IsAll ? union : Grouping.Distinct(union, binding);
    }

    public static void RequireComparable(Seq<ColumnRef> columns)
    {
        if (columns.FirstOrDefault(column =>
            column.Type.Contains(type => type is MapType or VariantType)) is { } column)
        {
            throw new FramesException(
                column.Type.Contains(type => type is MapType)
                    ? "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE"
                    : "UNSUPPORTED_FEATURE.SET_OPERATION_ON_VARIANT_TYPE",
                $"DISTINCT and set operations cannot compare {Names.Quote(column.Name)}, which is {column.Type.Sql}.");
        }
    }

    /// <summary>Casts the columns of all inputs to their common types.</summary>
    private static Seq<Resolved> Widen(Seq<Resolved> inputs, SetOperation operation, BindingContext binding)
    {
        var (name, count) = (operation.Operator.ToString().ToUpperInvariant(), inputs[0].Columns.Count);
        if (inputs.FirstOrDefault(input => input.Columns.Count != count) is { } other)
        {
            throw new FramesException(
                "NUM_COLUMNS_MISMATCH",
                $"The first input of {name} has {count} columns, but another has {other.Columns.Count}.");
        }

        var types = Enumerable.Range(0, count)
            .Select(i => inputs.Select(input => input.Columns[i].Type).Aggregate((left, right) =>
                binding.WiderType(left, right)
                    ?? (TypeCoercion.SameType(left, right, ignoreNames: true) ? left : throw new FramesException(
                    "INCOMPATIBLE_COLUMN_TYPE",
                    $"Column {i + 1} of {name} has the types {left.Sql} and {right.Sql}, which have no common type."))))
            .ToSeq();
        return inputs.Map(input => input.MapColumns((column, i) => binding.ImplicitCast(column, types[i])));
    }

    /// <summary>With ALL, equal rows are numbered on each side, so that each is matched at most once.</summary>
    private static Resolved Match(SetOperation operation, Seq<Resolved> sides, BindingContext binding)
    {
        RequireComparable(sides[0].Columns);
        var (left, right) = (Numbered(sides[0]), Numbered(sides[1]));
        var condition =
            Predicates.AllOf(left.Columns.Zip(right.Columns, (first, second) => binding.Call("<=>", first, second)));
        var type = operation.Operator == SetOperator.Intersect ? JoinType.LeftSemi : JoinType.LeftAnti;
        var matched = new Resolved(new Join(type, left.Plan, right.Plan, condition), sides[0].Columns);
        return operation.IsAll ? matched : Grouping.Distinct(matched, binding);

        Resolved Numbered(Resolved side)
        {
            if (!operation.IsAll)
            {
                return side;
            }

            var number = new Alias(
                new WindowCall(
                    new AnalyticCall(AnalyticKind.RowNumber, []), false, FrameEdge.Unbounded, FrameEdge.CurrentRow),
                "occurrence");
            return new(
                new Window([number], [.. side.Columns.Distinct().Select(CollationCoercion.Key)], [], side.Plan),
                [.. side.Columns, number.ToColumn()]);
        }
    }
}
