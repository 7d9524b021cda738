using System.Runtime.InteropServices;
using Frames.Columnar.Aggregation;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;

namespace Frames.Sql.Udfs;

/// <summary>
/// Keeps the states of an <see cref="Aggregator{TInput, TState, TResult}"/> as objects, and exchanges them as columns.
/// </summary>
internal sealed class AggregatorAccumulator<TInput, TState, TResult>(
    string name, Aggregator<TInput, TState, TResult> aggregator)
    : Accumulator
{
    private const int SampledStates = 16;

    private readonly List<TState> _states = [];
    private readonly Codec<TState> _codec = CodecFactory.For<TState>();

    /// <summary>Goes by the encoded size of a few states, since that of an object cannot be asked for.</summary>
    public override long ManagedBytes
    {
        get
        {
            var step = Math.Max(1, _states.Count / SampledStates);
            TState[] sample = [.. Enumerable.Range(0, _states.Count / step).Select(i => _states[i * step])];
            using var arena = new Arena();
            return 2 * step * (BytesOf(_codec.WriteColumn(sample, name, arena)) + (32L * sample.Length));
        }
    }

    public override void Resize(int groups)
    {
        while (_states.Count < groups)
        {
            _states.Add(UserCode.Run(name, aggregator.Zero));
        }
    }

    /// <summary>A null that the input's type cannot hold is skipped, as SQL's aggregates skip nulls.</summary>
    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch) =>
        Add(arguments[0], CodecFactory.For<TInput>(), groups, scratch, aggregator.Reduce);

    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch) =>
        Add(states, _codec, groups, scratch, aggregator.Merge);

    public override ColumnVector States(int start, int count, Arena arena) =>
        _codec.WriteColumn(CollectionsMarshal.AsSpan(_states).Slice(start, count).ToArray(), name, arena);

    public override ColumnVector Results(int start, int count, Arena arena)
    {
        var results = UserCode.Run(name, () => _states.Slice(start, count).Select(aggregator.Finish).ToArray());
        return CodecFactory.For<TResult>().WriteColumn(results, name, arena);
    }

    private static long BytesOf(ColumnVector vector) =>
        ((long)vector.Length * vector.Physical.Width()) + vector.Children.Sum(BytesOf);

    private void Add<T>(
        ColumnVector vector, Codec<T> codec, GroupIds groups, Arena scratch, Func<TState, T, TState> add)
    {
        var values = new T[vector.Length];
        UserCode.Run(name, () =>
        {
            codec.Read(vector, values, name, scratch);
            var skipsNulls = vector.MayHaveNulls && !codec.CanBeNull;
            for (var row = 0; row < groups.RowCount; row++)
            {
                if (!skipsNulls || !vector.IsNull(row))
                {
                    _states[groups[row]] = add(_states[groups[row]], values[row]);
                }
            }

            return values;
        });
    }
}
