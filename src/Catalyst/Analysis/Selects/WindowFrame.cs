using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Selects;

/// <summary>
/// Checks a window's frame against its order, and gives its edges in the form of <see cref="WindowCall"/>.
/// </summary>
internal sealed class WindowFrame(FrameSyntax frame, Seq<SortOrder> order, Scope scope)
{
    private BindingContext Binding => scope.Binding;

    public WindowCall Over(Expression function)
    {
        if (frame is { IsRange: true, IsWhole: false } && order.IsEmpty)
        {
            throw Mismatch("RANGE_FRAME_WITHOUT_ORDER", "A RANGE frame needs ORDER BY.");
        }

        if (frame.Lower == FrameBound.End || frame.Upper == FrameBound.Start)
        {
            throw Mismatch(
                "SPECIFIED_WINDOW_FRAME_INVALID_BOUND",
                "A frame cannot start at UNBOUNDED FOLLOWING, or end at UNBOUNDED PRECEDING.");
        }

        var call = new WindowCall(function, frame.IsRange, Edge(frame.Lower), Edge(frame.Upper));
        var hasOffsets = frame.Lower.Offset is not null && frame.Upper.Offset is not null;
        return hasOffsets
            && ConstantEvaluator.Evaluate(Binding.Call(">", Signed(frame.Lower), Signed(frame.Upper))) is true
            ? throw Mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "A frame cannot start after its end.")
            : call;
    }

    public override string ToString() =>
        $"{(frame.IsRange ? "RANGE" : "ROWS")} BETWEEN {Text(frame.Lower)} AND {Text(frame.Upper)}";

    private static FramesException Mismatch(string subclass, string message) =>
        new($"DATATYPE_MISMATCH.{subclass}", message);

    private Expression Edge(FrameBound bound)
    {
        if (bound.Offset is null)
        {
            return bound == FrameBound.CurrentRow ? FrameEdge.CurrentRow : FrameEdge.Unbounded;
        }

        var offset = Offset(bound);
        if (frame.IsRange)
        {
            return RangeEdge(offset, bound.Direction);
        }

        return offset is { Type: IntegerType, Value: int rows and > int.MinValue }
            ? Literal.Of(rows * bound.Direction)
            : throw Mismatch("SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE", "The offset of a ROWS frame must be an INT.");
    }

    /// <summary>The value that the sort key has at an edge.</summary>
    private Expression RangeEdge(Literal offset, int direction)
    {
        if (order is not [var key])
        {
            throw Mismatch("RANGE_FRAME_MULTI_ORDER", "A RANGE frame with an offset needs exactly one ORDER BY key.");
        }

        var distance = (key.Type, offset.Type) switch
        {
            (NumericType, NumericType or StringType or BooleanType) => Binding.ImplicitCast(offset, key.Type),
            (AnsiIntervalType, _) when key.Type.GetType() == offset.Type.GetType() => offset,
            (DateType, IntegerType or YearMonthIntervalType or DayTimeIntervalType { End: IntervalField.Day }) =>
                offset,
            (TimestampType or TimestampNtzType, AnsiIntervalType or CalendarIntervalType) => offset,
            _ => throw Mismatch(
                "RANGE_FRAME_INVALID_TYPE",
                $"A RANGE frame over {key.Type.Sql} cannot have an offset of {offset.Type.Sql}."),
        };
        var adds = (direction > 0) == key.Ascending;
        return Binding.ImplicitCast(Binding.Call(adds ? "+" : "-", key.Child, distance), key.Type);
    }

    private Literal Offset(FrameBound bound) => QueryEnvironment.ValueOf(scope.Resolve(bound.Offset!))
        ?? throw new FramesException("INVALID_SQL_SYNTAX.INVALID_WINDOW_BOUND", "A frame's offset must be a constant.");

    private Expression Signed(FrameBound bound) =>
        bound.Direction < 0 ? Binding.Call("-", Offset(bound)) : Offset(bound);

    private string Text(FrameBound bound)
    {
        var distance = bound.Offset is null ? "UNBOUNDED" : Binding.NameOf(Offset(bound));
        return bound.Direction switch
        {
            < 0 => $"{distance} PRECEDING",
            > 0 => $"{distance} FOLLOWING",
            _ => "CURRENT ROW",
        };
    }
}
