using System.Collections.Immutable;
using Frames.Core.Execution;

namespace Frames.Core;

/// <summary>
/// A variable that tasks add to and the driver reads. A task's additions count only if it succeeds, and in an action
/// once for each partition. A transformation that is computed again for a later job adds again.
/// </summary>
/// <typeparam name="T">What is added.</typeparam>
/// <typeparam name="TResult">What the additions come to.</typeparam>
public sealed class Accumulator<T, TResult> : ISharedVariable
{
    private readonly Func<TResult> _zero;
    private readonly Func<TResult, T, TResult> _add;
    private readonly Func<TResult, TResult, TResult> _merge;
    private readonly Lock _lock = new();
    private readonly int _id;

    [NonSerialized]
    private TResult _value;

    internal Accumulator(
        int id, Func<TResult> zero, Func<TResult, T, TResult> add, Func<TResult, TResult, TResult> merge)
    {
        (_id, _zero, _add, _merge) = (id, zero, add, merge);
        _value = zero();
    }

    /// <summary>The result so far. Only the driver may read it.</summary>
    public TResult Value
    {
        get
        {
            if (TaskContext.Current is not null)
            {
                throw new FramesException(
                    "ACCUMULATOR_READ_IN_TASK", "A task may add to an accumulator, but not read it.");
            }

            lock (_lock)
            {
                return _value;
            }
        }
    }

    int ISharedVariable.Id => _id;

    /// <summary>Adds a value, in a task or on the driver.</summary>
    public void Add(T value)
    {
        if (TaskContext.Current is not { } task)
        {
            Change(current => _add(current, value));
            return;
        }

        var updates = task.AccumulatorUpdates ??= [];
        if (!updates.TryGetValue(_id, out var update))
        {
            updates[_id] = update = new Update(this);
        }

        ((Update)update).Add(value);
    }

    /// <summary>Sets the result back to zero.</summary>
    public void Reset() => Change(_ => _zero());

    private void Change(Func<TResult, TResult> change)
    {
        lock (_lock)
        {
            _value = change(_value);
        }
    }

    private sealed class Update(Accumulator<T, TResult> owner) : IAccumulatorUpdate
    {
        [NonSerialized]
        private Accumulator<T, TResult> _owner = owner;

        private readonly int _ownerId = owner._id;
        private TResult _value = owner._zero();

        public void Add(T value) => _value = _owner._add(_value, value);

        public void Apply() => _owner.Change(current => _owner._merge(current, _value));

        public IAccumulatorUpdate Rejoin(Func<int, ISharedVariable> find)
        {
            _owner = (Accumulator<T, TResult>)find(_ownerId);
            return this;
        }
    }
}

/// <summary>Creates the variables that the driver and its tasks share.</summary>
public static class SharedVariables
{
    /// <summary>A sum of integers. It throws on overflow.</summary>
    public static Accumulator<long, long> LongAccumulator(this FramesContext context) =>
        context.Accumulator<long, long>(() => 0, (a, b) => checked(a + b), (a, b) => checked(a + b));

    /// <summary>A sum of floating-point numbers.</summary>
    public static Accumulator<double, double> DoubleAccumulator(this FramesContext context) =>
        context.Accumulator<double, double>(() => 0, (a, b) => a + b, (a, b) => a + b);

    /// <summary>A list of all that was added. Tasks appear in the order in which they finished.</summary>
    public static Accumulator<T, ImmutableList<T>> CollectionAccumulator<T>(this FramesContext context) =>
        context.Accumulator<T, ImmutableList<T>>(() => [], (list, item) => list.Add(item), (a, b) => a.AddRange(b));

    /// <summary>An accumulator of your own.</summary>
    /// <param name="context">The context whose tasks add to it.</param>
    /// <param name="zero">Makes an empty result. Each task starts from a new one.</param>
    /// <param name="add">Adds a value to a result, which it may change.</param>
    /// <param name="merge">Merges a task's result into the driver's. It should not depend on their order.</param>
    public static Accumulator<T, TResult> Accumulator<T, TResult>(
        this FramesContext context,
        Func<TResult> zero,
        Func<TResult, T, TResult> add,
        Func<TResult, TResult, TResult> merge) => new(context.NextId(), zero, add, merge);

    /// <summary>Shares a value that many tasks read and none changes. Each process holds it once.</summary>
    public static Broadcast<T> Broadcast<T>(this FramesContext context, T value) => new(context, value, isKept: true);
}
