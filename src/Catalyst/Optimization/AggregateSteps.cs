using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Optimization;

/// <summary>Splits any aggregate in two, so that a rule can run one aggregation on top of another.</summary>
internal static class AggregateSteps
{
    /// <summary>A call that gives the state where this one gives the result.</summary>
    public static AggregateCall ToState(this AggregateCall call)
    {
        var function = call.Function;
        return call with
        {
            Function = new($"{function.Name}_state", function.StateType, function.StateType, arena =>
                new GivesStates(function.CreateAccumulator(arena)))
            {
                Variant = function,
            },
        };
    }

    /// <summary>A call that gives this one's result from the states in a column.</summary>
    public static AggregateCall FromStates(this AggregateCall call, ColumnRef states, Expression? filter = null)
    {
        var function = call.Function;
        var merging = function with
        {
            Name = $"{function.Name}_merge",
            Variant = function,
            CreateAccumulator = arena => new TakesStates(function.CreateAccumulator(arena)),
        };
        return new(merging, [states], Filter: filter);
    }

    /// <summary>The result for no rows.</summary>
    public static Literal OfNoRows(this AggregateCall call)
    {
        using var arena = new Arena();
        var accumulator = call.Function.CreateAccumulator(arena);
        accumulator.Resize(1);
        return new(accumulator.Results(0, 1, arena).GetValue(0), call.Type);
    }

    private class Forwarding(Accumulator inner) : Accumulator
    {
        protected Accumulator Inner => inner;

        public override long ManagedBytes => inner.ManagedBytes;

        public override void Resize(int groups) => inner.Resize(groups);

        public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch) =>
            inner.Update(arguments, groups, scratch);

        public override void Merge(ColumnVector states, GroupIds groups, Arena scratch) =>
            inner.Merge(states, groups, scratch);

        public override ColumnVector States(int start, int count, Arena arena) => inner.States(start, count, arena);

        public override ColumnVector Results(int start, int count, Arena arena) => inner.Results(start, count, arena);
    }

    private sealed class GivesStates(Accumulator inner) : Forwarding(inner)
    {
        public override ColumnVector Results(int start, int count, Arena arena) => States(start, count, arena);
    }

    private sealed class TakesStates(Accumulator inner) : Forwarding(inner)
    {
        public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch) =>
            Merge(arguments[0], groups, scratch);

        public override ColumnVector ResultOf(IEnumerable<ColumnVector> states, Arena arena) =>
            Inner.ResultOf(states, arena);
    }
}
