namespace Frames.Sql;

/// <summary>
/// An aggregate function that is written in C#. Tasks each reduce some rows of a group, and their states are then
/// merged. The state must be of a type that can be put in columns, since it may move to another task or to disk.
/// </summary>
/// <typeparam name="TInput">The type of one row's value. A tuple or record takes several arguments.</typeparam>
/// <typeparam name="TState">What is known of some rows.</typeparam>
/// <typeparam name="TResult">The type of the result.</typeparam>
public abstract class Aggregator<TInput, TState, TResult>
{
    /// <summary>A new state, of no rows.</summary>
    public abstract TState Zero();

    /// <summary>Adds a row to a state. It may change that state and return it.</summary>
    public abstract TState Reduce(TState state, TInput input);

    /// <summary>Adds the state of later rows to a state. It may change the first and return it.</summary>
    public abstract TState Merge(TState state, TState other);

    /// <summary>The result for a state, which it must not change.</summary>
    public abstract TResult Finish(TState state);
}
