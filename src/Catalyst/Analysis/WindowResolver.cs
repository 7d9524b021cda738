using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves a call with OVER, and its frame.</summary>
internal static class WindowResolver
{
    public static Expression Resolve(CallSyntax call, Scope scope)
    {
        if (scope is not { Calls: { } calls, AllowsWindows: true })
        {
            throw new FramesException(
                scope.Clause == Clause.AggregateFilter
                    ? "INVALID_AGGREGATE_FILTER.CONTAINS_WINDOW_FUNCTION"
                    : "UNSUPPORTED_EXPR_FOR_OPERATOR",
                $"The window function {call.Name[^1]} can only stand in SELECT or ORDER BY, outside aggregates. "
                + $"Use a subquery.");
        }

        var window = Definition(call.Over!, scope.Environment);
        var inner = scope with
        {
            PreferredAliases = null,
            Aliases = name =>
            (scope.PreferredAliases ?? scope.Aliases)?.Invoke(name) is { } alias ? calls.Inline(alias) : null
        };
        var function = CallResolver.Bind(call, inner);
        var partitionBy = window.PartitionBy.Map(inner.Resolve);
        var orderBy = window.OrderBy.Map(order => (SortOrder)inner.Resolve(order));
        if (partitionBy.FirstOrDefault(key => !TypeCoercion.IsOrderable(key.Type)) is { } unordered)
        {
            throw new FramesException(
                "EXPRESSION_TYPE_IS_NOT_ORDERABLE",
                $"A window cannot be partitioned by a value of the type {unordered.Type.Sql}.");
        }

        if (!function.Contains(node => node is AggregateCall or AnalyticCall))
        {
            throw new FramesException(
                "UNSUPPORTED_EXPR_FOR_WINDOW",
                $"{call.Name[^1]} is no aggregate or window function, so it cannot have OVER.");
        }

        return function.TransformUp(node =>
        {
            if (node is not (AggregateCall or AnalyticCall))
            {
                return node;
            }

            var frame = FrameOf(node, window, call);
            var over = new WindowCall(
                node,
                frame.IsRange,
                Edge(frame, frame.Lower, orderBy, scope),
                Edge(frame, frame.Upper, orderBy, scope));
            RequireOrdered(frame, scope);
            return calls.AddWindow(
                over, partitionBy.Map(CollationCoercion.Key), orderBy, Name(node, partitionBy, orderBy, frame, scope));
        });
    }

    private static WindowSyntax Definition(WindowSyntax window, QueryEnvironment environment)
    {
        for (var steps = 0; window.Name is { } name; steps++)
        {
            window = steps <= environment.Windows.Count && environment.Windows.TryGetValue(name, out var named)
                ? named
                : throw new FramesException(
                    "MISSING_WINDOW_SPECIFICATION", $"No WINDOW clause defines {Names.Quote(name)}.");
        }

        return window;
    }

    /// <summary>The frame that was written, if the function may have it, or else the default.</summary>
    private static FrameSyntax FrameOf(Expression function, WindowSyntax window, CallSyntax call)
    {
        var (start, current, end) = (new FrameBound(-1), new FrameBound(0), new FrameBound(1));
        var isWhole = window.Frame is null || (window.Frame.Lower, window.Frame.Upper) == (start, end);
        var needsWholePartition = !call.WithinGroup.IsEmpty || call.SimpleName is "median";
        return function switch
        {
            AggregateCall when needsWholePartition && !(isWhole && window.OrderBy.IsEmpty) => throw new FramesException(
                "INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC",
                $"The window of {call.SimpleName} cannot have ORDER BY or a frame."),
            AggregateCall { IsDistinct: true } =>
                throw new FramesException(
                    "DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", "An aggregate over a window cannot be DISTINCT."),
            AggregateCall when call.Filter is not null =>
                throw new FramesException(
                    "UNSUPPORTED_FEATURE.WINDOW_FILTER",
                    "An aggregate over a window cannot have FILTER. Use CASE in its argument."),
            AnalyticCall analytic when window.OrderBy.IsEmpty =>
                throw new FramesException(
                    "WINDOW_FUNCTION_NEEDS_ORDER", $"The window of {analytic.Name} needs ORDER BY."),
            AnalyticCall { Kind: not AnalyticKind.NthValue } analytic =>
                window.Frame is null || (analytic.Kind < AnalyticKind.Lag
                    && window.Frame == new FrameSyntax(analytic.Kind == AnalyticKind.CumeDist, start, current))
                    ? new(analytic.Kind == AnalyticKind.CumeDist, start, current)
                    : throw new FramesException(
                        "WINDOW_FUNCTION_AND_FRAME_MISMATCH", $"{analytic.Name} cannot have this frame."),
            _ when window.Frame is { IsRange: true } && !isWhole && window.OrderBy.IsEmpty =>
                throw Mismatch("RANGE_FRAME_WITHOUT_ORDER", "A RANGE frame needs ORDER BY."),
            _ => window.Frame ?? (window.OrderBy.IsEmpty ? new(false, start, end) : new(true, start, current)),
        };
    }

    private static Expression Edge(FrameSyntax frame, FrameBound bound, Seq<SortOrder> orderBy, Scope scope)
    {
        if (bound.Offset is null)
        {
            return bound.Direction == 0 ? FrameEdge.CurrentRow : FrameEdge.Unbounded;
        }

        var offset = Offset(bound, scope);
        if (!frame.IsRange)
        {
            return offset is { Type: IntegerType, Value: int rows }
                ? Literal.Of(rows * bound.Direction)
                : throw Mismatch(
                    "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
                    $"The offset of a ROWS frame must be an INT, not {offset.Type.Sql}.");
        }

        if (orderBy is not [var key])
        {
            throw Mismatch("RANGE_FRAME_MULTI_ORDER", "A RANGE frame with an offset needs exactly one ORDER BY key.");
        }

        var binding = scope.Binding;
        var distance = (key.Type, offset.Type) switch
        {
            (NumericType, NumericType or StringType or BooleanType) or (AnsiIntervalType, AnsiIntervalType)
                when CastRules.CanCast(offset.Type, key.Type, CastMode.Legacy) =>
                binding.ImplicitCast(offset, key.Type),
            (DateType, IntegerType or YearMonthIntervalType or DayTimeIntervalType { End: IntervalField.Day })
                or (TimestampType or TimestampNtzType, AnsiIntervalType or CalendarIntervalType) => offset,
            _ => throw Mismatch(
                "RANGE_FRAME_INVALID_TYPE",
                $"A RANGE frame over {key.Type.Sql} cannot have an offset of {offset.Type.Sql}."),
        };
        return binding.ImplicitCast(
            binding.Call(bound.Direction > 0 == key.Ascending ? "+" : "-", key.Child, distance), key.Type);
    }

    private static Literal Offset(FrameBound bound, Scope scope) =>
        scope.Resolve(bound.Offset!) is { IsFoldable: true } offset
            ? new(ConstantEvaluator.Evaluate(offset), offset.Type)
            : throw new FramesException(
                "INVALID_SQL_SYNTAX.INVALID_WINDOW_BOUND", "The offset of a frame must be a constant.");

    private static void RequireOrdered(FrameSyntax frame, Scope scope)
    {
        if (frame.Lower == new FrameBound(1) || frame.Upper == new FrameBound(-1))
        {
            throw Mismatch(
                "SPECIFIED_WINDOW_FRAME_INVALID_BOUND",
                "A frame cannot start at UNBOUNDED FOLLOWING or end at UNBOUNDED PRECEDING.");
        }

        if (frame is { Lower.Offset: not null, Upper.Offset: not null }
            && ConstantEvaluator.Evaluate(scope.Binding.Call(">", Signed(frame.Lower), Signed(frame.Upper))) is true)
        {
            throw Mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "A frame cannot start after its end.");
        }

        Expression Signed(FrameBound bound) =>
            bound.Direction < 0 ? scope.Binding.Call("-", Offset(bound, scope)) : Offset(bound, scope);
    }

    private static string Name(
        Expression function, Seq<Expression> partitionBy, Seq<SortOrder> orderBy, FrameSyntax frame, Scope scope)
    {
        var binding = scope.Binding;
        var name = function is AnalyticCall { Kind: >= AnalyticKind.Rank and <= AnalyticKind.PercentRank } rank
            ? $"{rank.Name.ToUpperInvariant()}()"
            : binding.NameOf(function);
        return $"{name} OVER ("
            + (partitionBy.IsEmpty ? "" : $"PARTITION BY {partitionBy.Map(binding.NameOf)} ")
            + (orderBy.IsEmpty ? "" : $"ORDER BY {orderBy.Map(binding.NameOf)} ")
            + $"{(frame.IsRange ? "RANGE" : "ROWS")} BETWEEN {Text(frame.Lower)} AND {Text(frame.Upper)})";

        string Text(FrameBound bound) => bound.Direction == 0
            ? "CURRENT ROW"
            : $"{(bound.Offset is null ? "UNBOUNDED" : binding.NameOf(Offset(bound, scope)))} "
            + $"{(bound.Direction < 0 ? "PRECEDING" : "FOLLOWING")}";
    }

    private static FramesException Mismatch(string subclass, string message) =>
        new($"DATATYPE_MISMATCH.{subclass}", message);
}
